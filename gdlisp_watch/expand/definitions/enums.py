"""The entries of an enum, at the top level or in a class."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import malformed, new_name
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span


class Entry(NamedTuple):
    name: Symbol
    value: Form | None
    span: Span


def parse_entries(expander: Context, forms: list[Form]) -> dict[str, Entry]:
    """By their names in GDScript."""
    entries: dict[str, Entry] = {}
    for form in forms:
        if type(form) is ListForm and (len(form.items) != 2 or form.tail):
            raise malformed(form, "an entry's name, or `(name value)`", "the entries have no list around them")
        name = new_name(form.items[0] if type(form) is ListForm else form, "an entry's name")
        if expander.member_name(name) in entries:
            raise CompileError("duplicate-name", f"this enum already has an entry `{name.name}`", name.span)
        entries[expander.member_name(name)] = Entry(name, form.items[1] if type(form) is ListForm else None, form.span)
    return entries


def expand_entries(expander: Context, entries: dict[str, Entry], whole: Span) -> list[t.EnumEntry]:
    return [
        t.EnumEntry(
            key,
            expander.expression(value, Scope()) if value else None,
            name_span=name.span,
            doc=expander.comments.above(span, whole),
        )
        for key, (name, value, span) in entries.items()
    ]


class Counter:
    """Gives the entries of an enum with no name their values, in order, as those of constants."""

    def __init__(self, expander: Context, reference: Callable[[Symbol], t.Expr]) -> None:
        self._expander = expander
        self._reference = reference
        self._next: int | Symbol = 0
        """A number, or the entry that the next one is one more than."""

    def constant(self, entry: Entry) -> tuple[t.Expr, t.Expr | None]:
        """The value, and a type if the value might otherwise be no integer."""
        span = entry.span
        if entry.value:
            value = self._expander.expression(entry.value, Scope())
        elif isinstance(self._next, int):
            value = t.Literal(span, self._next)
        else:
            value = t.Operation(span, "+", [self._reference(Symbol(self._next.name, span)), t.Literal(span, 1)])
        if not isinstance(value, t.Literal):
            self._next = entry.name
            return value, t.EngineValue(span, "type", "int")
        if type(value.value) is not int:
            raise CompileError("type-mismatch", "the value of an enum's entry is an integer", value.span)
        self._next = value.value + 1 if value.value < 2**63 - 1 else -(2**63)
        return value, None
