"""The shape of each form, declared once as its usage line, and the small checks that forms share."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from gdlisp_watch.core.names import is_reserved
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.expand.advice.habits import typing_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol
from gdlisp_watch.syntax.printer import brief

Handler = TypeVar("Handler")

_WITH_TOO_MANY = {
    "if": "`progn` groups several forms, `when` takes a body, and `cond` more branches",
    "set": "it assigns one place",
    "defconst": "the value is one expression",
}


class AlreadyReported(Exception):
    """Gives up on a form that fails only because of an earlier error."""


class Shape(NamedTuple):
    """A usage line such as `(assert test [message])`: `[x]` is optional, and `x...` is any number."""

    usage: str
    name: str
    arity: Arity

    @classmethod
    def parse(cls, usage: str) -> Shape:
        flat, groups = usage[1:-1], 1
        while groups:
            flat, groups = re.subn(r"\([^()]*\)", "list", flat)
        name, *operands = flat.split()
        least = sum(not operand.endswith(("]", "...")) for operand in operands)
        return cls(usage, name, Arity(least, None if "..." in flat else len(operands)))

    def check(self, form: ListForm) -> None:
        count, (least, most) = len(form.items) - 1, self.arity
        if count < least or (most is not None and count > most):
            advice = _WITH_TOO_MANY.get(self.name) if count > least else None
            raise wrong_count(self.name, self.arity, form, f"write `{self.usage}`" + (f"; {advice}" if advice else ""))

    def explain(self, error: CompileError) -> CompileError:
        """Gives a malformed part the usage line as its hint, if it has no better one."""
        if error.diagnostic.code == "bad-form" and error.diagnostic.hint is None:
            error.diagnostic = error.diagnostic._replace(hint=f"write `{self.usage}`")
        return error


class FormTable(Generic[Handler]):
    """Forms by name. A handler is only called on a form that has the right number of operands."""

    def __init__(self) -> None:
        self.entries: dict[str, tuple[Shape, Handler]] = {}

    def define(self, *usages: str) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            for shape in map(Shape.parse, usages):
                self.entries[shape.name] = (shape, handler)
            return handler

        return register


def wrong_count(name: str, arity: Arity, form: ListForm, hint: str | None) -> CompileError:
    return CompileError("argument-count", f"`{name}` takes {arity}, but gets {len(form.items) - 1}", form.span, hint)


def malformed(form: Form, expected: str, hint: str | None = None) -> CompileError:
    return CompileError("bad-form", f"expected {expected}, but found `{brief(form)}`", form.span, hint)


def items_of(form: Form, expected: str, hint: str | None = None) -> list[Form]:
    if type(form) is not ListForm or form.tail is not None:
        raise malformed(form, expected, hint)
    return form.items


def symbol(form: Form, expected: str = "a name") -> Symbol:
    if type(form) is not Symbol:
        raise malformed(form, expected, typing_hint(form))
    return form


def new_name(form: Form, expected: str = "a name") -> Symbol:
    name = symbol(form, expected)
    if is_reserved(name.name):
        hint = "`self`, `super`, `GDLisp`, and names that start with `sys/` or `__gdlisp` cannot be defined"
        raise CompileError("reserved-name", f"`{name.name}` is a reserved name", name.span, hint)
    return name


def string(form: Form, expected: str) -> str:
    if type(form) is not Atom or not isinstance(form.value, str):
        raise malformed(form, expected)
    return form.value


def take_modifiers(forms: list[Form], words: tuple[str, ...]) -> tuple[dict[str, Symbol], list[Form]]:
    """The modifier words that `forms` starts with, and the forms after them."""
    found: dict[str, Symbol] = {}
    for form in forms:
        if type(form) is not Symbol or form.name not in words:
            break
        if form.name in found or {form.name, *found} >= {"public", "private"}:
            what = f"`{form.name}` is given twice" if form.name in found else "this is both `public` and `private`"
            raise CompileError("bad-modifier", what, form.span)
        found[form.name] = form
    return found, forms[len(found) :]
