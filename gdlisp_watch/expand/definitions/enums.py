"""The entries of an enum, at the top level or in a class."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.rewrite import Rewriter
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


def expand_entries(expander: Context, enum: str, entries: dict[str, Entry], whole: Span) -> list[t.EnumEntry]:
    earlier = _EarlierEntries(expander, enum)
    for key, (name, written, span) in entries.items():
        value = expander.expression(written, Scope()) if written else None
        value = value if isinstance(value, t.Literal) else earlier.copy(value)
        earlier.entries.append(t.EnumEntry(key, value, name_span=name.span, doc=expander.comments.above(span, whole)))
    return earlier.entries


class _EarlierEntries(Rewriter):
    """Gives `Enum:ENTRY` the value of that entry, since the enum cannot name itself until it is whole."""

    def __init__(self, expander: Context, enum: str) -> None:
        super().__init__()
        self._expander = expander
        self._enum = enum
        self.entries: list[t.EnumEntry] = []

    def expression(self, node: t.Expr, holder: object) -> t.Expr:
        if not isinstance(node, t.GetField) or not self._is_the_enum(node.owner):
            return self.with_parts_copied(node)
        names = [entry.name for entry in self.entries]
        if node.name not in names:
            hint = "an entry sees the entries above it"
            raise CompileError("defined-too-late", f"the entry `{node.name}` is not defined yet", node.span, hint)
        for count, entry in enumerate(reversed(self.entries[: names.index(node.name) + 1])):
            if entry.value:
                return t.Operation(node.span, "+", [entry.value, t.Literal(node.span, count)]) if count else entry.value
        return t.Literal(node.span, names.index(node.name))

    def _is_the_enum(self, node: t.Expr) -> bool:
        path, enclosing = self._expander.path, self._expander.enclosing_class
        if enclosing is None:
            return isinstance(node, t.Global) and node.name == (path, self._enum)
        return isinstance(node, t.GetField) and node.name == self._enum and enclosing.is_named_by(path, node.owner)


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
