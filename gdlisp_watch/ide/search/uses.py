"""What a search finds."""

from __future__ import annotations

from typing import Literal, NamedTuple

from gdlisp_watch.syntax.spans import Span


class Use(NamedTuple):
    span: Span
    spelling: Literal["lisp", "gdscript"] = "lisp"
    is_definition: bool = False
    obstacle: str = ""
    """Why it cannot be renamed, as the rest of a sentence that starts with its place."""
    is_sure: bool = True
    """If not, it only may be a use."""
