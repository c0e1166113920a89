"""Places in a text, and changes to it. As in a `Span`, lines and columns count characters from 1."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gdlisp_watch.syntax.spans import Span


class Position(NamedTuple):
    line: int
    column: int


class Edit(NamedTuple):
    span: Span
    text: str


def start(span: Span) -> Position:
    return Position(span.line, span.column)


def end(span: Span) -> Position:
    return Position(span.end_line, span.end_column)


def between(file: str, first: Position, last: Position) -> Span:
    return Span(file, *first, *last)


def on_line(file: str, line: int, column: int, length: int = 0) -> Span:
    return Span(file, line, column, line, column + length)


def touches(span: Span, position: Position) -> bool:
    """A cursor at either end counts."""
    return span[1:3] <= position <= span[3:5]


def plain(span: Span) -> Span:
    """Without the macros that it came through."""
    return span._replace(expansion=None) if span.expansion else span


def text_at(lines: list[str], span: Span) -> str:
    """Empty unless the span is on one line."""
    is_there = span.line == span.end_line and 0 < span.line <= len(lines)
    return lines[span.line - 1][span.column - 1 : span.end_column - 1] if is_there else ""


def edited(text: str, edits: Iterable[Edit]) -> str:
    lines = text.split("\n")
    for (_, line, column, end_line, end_column, _), new in sorted(edits, key=lambda edit: edit.span[:5], reverse=True):
        lines[line - 1 : end_line] = [lines[line - 1][: column - 1] + new + lines[end_line - 1][end_column - 1 :]]
    return "\n".join(lines)
