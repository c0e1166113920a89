"""`quote` and `quasiquote`."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.form_tables import SPECIAL_FORMS
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name

_SPLICES = ("unquote-spliced", "unquote-splicing")
_LEVELS = {"quasiquote": 1, "unquote": -1, **dict.fromkeys(_SPLICES, -1)}


@SPECIAL_FORMS.define("(quote form)")
def _quote(_: Context, form: ListForm, scope: Scope) -> t.Expr:
    return quoted(form.items[1])


def quoted(form: Form) -> t.Expr:
    if isinstance(form, Symbol):
        return t.QuotedSymbol(form.span, form.name)
    if isinstance(form, Atom):
        return t.Literal(form.span, form.value)
    if not form.items:
        return t.Literal(form.span, None)
    return t.MakeList(form.span, [quoted(item) for item in form.items], quoted(form.tail) if form.tail else None)


@SPECIAL_FORMS.define("(quasiquote form)")
def _quasiquote(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return _outside_a_list(_template(expander, form.items[1], scope, 1))


@SPECIAL_FORMS.define("(unquote form)", "(unquote-spliced form)", "(unquote-splicing form)")
def _stray_unquote(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    last = expander.last_diagnostic
    if last and last.code == "misplaced-unquote" and last.span.line == form.span.line:
        raise AlreadyReported
    if form.span.expansion or any(each.is_macro_body for each in scope.outward()):
        hint = "start the macro's template with a backquote, which a plain quote cannot stand in for"
    else:
        hint = "remove it: the items of a list or an array are separated by spaces alone"
    raise CompileError("misplaced-unquote", "this comma is not inside a quasiquote", form.span, hint)


def _template(expander: Context, form: Form, scope: Scope, level: int) -> t.Expr:
    if type(form) is not ListForm or not form.items:
        return quoted(form)
    items, head = form.items, head_name(form)
    if head in _LEVELS and len(items) == 2 and form.tail is None:
        level += _LEVELS[head]
        if level == 0:
            return _unquoted(expander, form, scope)
        return t.MakeList(form.span, [quoted(items[0]), _template(expander, items[1], scope, level)], None)
    tail: Form | None = form.tail
    # `(a . ,b)` reads as `(a unquote b)`.
    if len(items) > 2 and tail is None and type(marker := items[-2]) is Symbol and marker.name in _LEVELS:
        items, tail = items[:-2], ListForm(items[-2:], marker.span)
    parts = [_template(expander, item, scope, level) for item in items]
    return t.MakeList(form.span, parts, _outside_a_list(_template(expander, tail, scope, level)) if tail else None)


def _outside_a_list(value: t.Expr) -> t.Expr:
    if isinstance(value, t.Splice):
        raise CompileError("misplaced-unquote", "a splice needs a list around it", value.span, "use a plain comma")
    return value


def _unquoted(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    mark, operand = form.items
    if head_name(form) == "unquote":
        return expander.expression(operand, scope)
    is_comma_at = head_name(form) == "unquote-splicing" and mark.span.end_column - mark.span.column == len(",@")
    if is_comma_at and scope.has_self and (field := _as_field_of_self(expander, operand, scope)):
        return expander.expression(field, scope)
    return t.Splice(form.span, expander.expression(operand, scope))


def _as_field_of_self(expander: Context, form: Form, scope: Scope) -> Form | None:
    """Where there is a `self`, `,@name` keeps the meaning that it has in GDLisp 1.0: a comma, and then `@name`."""
    if type(form) is Symbol:
        if scope.find_value(form.name):
            message = f"here `,@{form.name}` inserts the field `@{form.name}`, and does not splice the variable"
            hint = f"write `,.{form.name}` to splice the variable, or `,self:{form.name}` for the field"
            expander.warn("comma-at-field", message, form.span, hint)
        return ListForm([Symbol("access-slot", form.span), Symbol("self", form.span), form], form.span)
    # `name:field` and `name:$Path` start where their owner does, unlike a list in parentheses.
    if type(form) is not ListForm or len(form.items) < 2:
        return None
    position = 1 if head_name(form) == "access-slot" else 0
    owner = form.items[position]
    field = _as_field_of_self(expander, owner, scope) if owner.span[:3] == form.span[:3] else None
    return field and ListForm([*form.items[:position], field, *form.items[position + 1 :]], form.span)
