"""What a hand-written script's words show without parsing it, for the questions that are put to every script."""

from __future__ import annotations

import re

STRING = r'''"""(?:\\.|.)*?(?:"""|\Z)|\'\'\'(?:\\.|.)*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?'''
_CLASS_NAME = rf"(?s){STRING}|#[^\n]*|\bclass_name(?:[ \t]|\\\n)+(\w+)"


def class_name_in(text: str) -> str | None:
    return next((match[1] for match in re.finditer(_CLASS_NAME, text) if match[1]), None)
