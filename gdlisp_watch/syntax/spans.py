"""Places in source text."""

from __future__ import annotations

from typing import NamedTuple


class Span(NamedTuple):
    """Lines and columns count characters from 1, and the end is exclusive.

    Code that a macro made has the place of the macro's call, and `expansion` says how it came about.
    """

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    expansion: Expansion | None = None


class Expansion(NamedTuple):
    macro: str
    call: Span
    template: Span | None
    """Where the macro's own source wrote this code, when it was quoted there."""


class Inlined(Expansion):
    """The code is that of the inline function `macro`, and `template` is its place there."""

    __slots__ = ()


def start_of(file: str) -> Span:
    return Span(file, 1, 1, 1, 1)
