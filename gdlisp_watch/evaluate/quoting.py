"""Forms to the values that a macro sees, and back."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.evaluate.errors import EvaluationError, failure
from gdlisp_watch.evaluate.structs import GODOT_3_NAMES, Struct
from gdlisp_watch.evaluate.values import Cons, Dictionary, NodePath, Packed, StringName, Value, unzip_list
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span

MOST_DEPTH = 400
MOST_FORMS = 300_000
_CHARACTERS_PER_FORM = 100


def to_value(form: Form) -> Value:
    if type(form) is not ListForm:
        return form.value if type(form) is Atom else form
    value: Value = to_value(form.tail) if form.tail else None
    for item in reversed(form.items):
        value = Cons(item if type(item) is Symbol else to_value(item), value)
    if form.items:
        value.span = form.span
    return value


def to_form(value: Value, place: Callable[[Span | None], Span], major: int) -> Form:
    """`place` gives the span of each new form, from where its value was written, if anywhere."""
    room = MOST_FORMS

    def convert(value: Value, depth: int) -> Form:
        nonlocal room
        kind = type(value)
        room -= 1 + len(value) // _CHARACTERS_PER_FORM if kind is str else 1
        if room < 0:
            raise EvaluationError("macro-budget", f"its result is larger than {MOST_FORMS:,} forms")
        if kind is Symbol:
            return Symbol(str(value.name), place(value.span))
        if kind is int or kind is str or kind is bool or kind is float:
            return Atom(value, place(None))
        if value is None:
            return ListForm([], place(None))
        if depth >= MOST_DEPTH:
            raise failure(f"its result is nested more than {MOST_DEPTH} deep, or contains itself")
        if kind is not Cons:
            head, parts = constructor_call(value, major)
            return ListForm([Symbol(head, place(None)), *[convert(part, depth + 1) for part in parts]], place(None))
        parts, end = unzip_list(value)
        form = ListForm([convert(part, depth + 1) for part in parts], place(value.span))
        if end is not None:
            tail = convert(end, depth)
            if isinstance(tail, ListForm):
                form.items += tail.items
            else:
                form.tail = tail
        return form

    return convert(value, 0)


def constructor_call(value: Value, major: int) -> tuple[str, list[Value]]:
    """The function and the arguments that make a value which has no literal."""
    if type(value) is list:
        return "array", value
    if type(value) is Dictionary:
        return "dict", [part for pair in value.pairs() for part in pair]
    if isinstance(value, Struct):
        name = type(value).__name__
        return name if major == 4 else GODOT_3_NAMES.get(name, name), list(value.parts)
    if type(value) is Packed:
        return value.kind, [value.items]
    if type(value) is StringName:
        return "StringName", [str(value)]
    if type(value) is NodePath:
        return "NodePath", [value.text]
    hint = "code is made of lists, symbols and plain data; quote the code that makes this value"
    raise failure(f"its result holds {value.describe()}, which cannot be written as code", hint)
