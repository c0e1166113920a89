"""Places in source text."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    _Span: TypeAlias = "Span"
else:  # A named tuple compiles each annotation that is text, and every command would wait for the first.
    _Span = tuple


class Expansion(NamedTuple):
    macro: str
    call: _Span
    template: _Span | None
    """Where the macro's own source wrote this code, when it was quoted there."""


class Inlined(Expansion):
    """The code is that of the inline function `macro`, and `template` is its place there."""

    __slots__ = ()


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


def start_of(file: str) -> Span:
    return Span(file, 1, 1, 1, 1)
