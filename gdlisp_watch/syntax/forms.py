"""Forms: what the reader gives, and the expander takes."""

from __future__ import annotations

from typing import TypeAlias

from gdlisp_watch.syntax.spans import Span

Scalar: TypeAlias = bool | int | float | str | None


class Symbol:
    """A name. It is also the value that a macro sees, so that a name keeps its place through a macro.

    Symbols of one name are equal, wherever they stand.
    """

    __slots__ = ("name", "span")

    def __init__(self, name: str, span: Span) -> None:
        self.name = name
        self.span = span

    def __eq__(self, other: object) -> bool:
        return type(other) is Symbol and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)


class Atom:
    """A Boolean, a number or a string."""

    __slots__ = ("span", "value")

    def __init__(self, value: bool | int | float | str, span: Span) -> None:
        self.value = value
        self.span = span


class ListForm:
    """A list; with no items it is `()`. `tail` is the end of a dotted list, and is never itself a list."""

    __slots__ = ("items", "span", "tail")

    def __init__(self, items: list[Form], span: Span, tail: Symbol | Atom | None = None) -> None:
        self.items = items
        self.span = span
        self.tail = tail


class Unreadable(ListForm):
    """Stands for a top-level form with a syntax error. Its items are the names and strings in it, in no structure."""

    __slots__ = ()


Form: TypeAlias = Symbol | Atom | ListForm

NOWHERE = Span("", 0, 0, 0, 0)
"""The span of a symbol that a running macro made."""


def head_name(form: Form) -> str | None:
    """The name that a list starts with."""
    if type(form) is ListForm and form.items:
        head = form.items[0]
        if type(head) is Symbol:
            return head.name
    return None


def is_symbol(form: Form, name: str) -> bool:
    return type(form) is Symbol and form.name == name
