"""What a hand-written script's words show without parsing it, for the questions that are put to every script."""

from __future__ import annotations

import re

STRING = r'''"""(?:\\.|.)*?(?:"""|\Z)|\'\'\'(?:\\.|.)*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?'''
_CLASS_NAME = rf"(?s){STRING}|#[^\n]*|\bclass_name(?:[ \t]|\\\n)+(\w+)"
WAITS = "waits "
_WIDEST, _DEEPEST = 1000, 20


def class_name_in(text: str) -> str | None:
    if "class_name" not in text:
        return None
    return next((match[1] for match in re.finditer(_CLASS_NAME, text) if match[1]), None)


def methods_in(text: str) -> frozenset[str]:
    """The names of its functions. Each that may wait is there a second time, after `WAITS`."""
    return functions_in(text, r"func[ \t]+(\w+)", ("await", "yield"))


def functions_in(text: str, header: str, waiting: tuple[str, ...]) -> frozenset[str]:
    """A function is taken to last until the next one that starts no further to the right."""
    if not any(word in text for word in waiting):
        return frozenset(re.findall(header, text))
    found: set[str] = set()
    unended: list[tuple[int, str]] = []
    headers = list(re.finditer(header, text))
    for match, end in zip(headers, [*(each.start() for each in headers[1:]), len(text)], strict=False):
        column = match.start() - text.rfind("\n", max(0, match.start() - _WIDEST), match.start())
        unended = [*(each for each in unended[-_DEEPEST:] if each[0] < column), (column, match[1])]
        found.add(match[1])
        if any(word in text[match.end() : end] for word in waiting):
            found.update(WAITS + name for _, name in unended)
    return frozenset(found)
