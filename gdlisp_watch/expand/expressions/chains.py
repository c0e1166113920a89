"""Forms that pass a value through steps."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS
from gdlisp_watch.expand.nodes import let
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name

_MOST_NESTED_UPDATES = 10
_SUBJECT = "it#doto"
"""No source can spell this name."""


@BUILT_IN_MACROS.define("(update place (function argument...))")
def _update(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    head, place, change = form.items
    if _nested_updates(place) >= _MOST_NESTED_UPDATES:
        message = f"an `update` repeats its place, and this one has {_MOST_NESTED_UPDATES} more nested in it"
        raise CompileError("too-deep", message, form.span, "bind the inner values with `let`")
    return expander.expression(ListForm([Symbol("set", head.span), place, _thread(place, change)], form.span), scope)


def _nested_updates(form: Form) -> int:
    inner = max(map(_nested_updates, form.items), default=0) if type(form) is ListForm else 0
    return inner + (head_name(form) == "update")


@BUILT_IN_MACROS.define("(-> value step...)", "(->> value step...)")
def _thread_steps(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    value = form.items[1]
    for step in form.items[2:]:
        value = _thread(value, step, last=True) if head_name(form) == "->>" else _step(expander, value, step, scope)
    return expander.expression(value, scope)


def _step(expander: Context, value: Form, step: Form, scope: Scope) -> Form:
    """It may be `(:method argument...)`."""
    if type(step) is ListForm and (head_name(step) or "").startswith(":") and not step.tail:
        head = symbol(step.items[0])
        if expander.find_function(head, scope) is None:
            name = Symbol(
                head.name[1:], head.span if head.span.expansion else head.span._replace(column=head.span.column + 1)
            )
            return ListForm(
                [ListForm([Symbol("access-slot", head.span), value, name], head.span), *step.items[1:]], step.span
            )
    return _thread(value, step)


def _thread(value: Form, step: Form, last: bool = False) -> Form:
    is_method = head_name(step) == "access-slot" and type(step) is ListForm and len(step.items) == 3
    items = [step] if type(step) is Symbol or is_method else items_of(step, "a function's name or a call")
    if not items:
        raise malformed(step, "a function's name or a call")
    return ListForm([*items, value] if last else [items[0], value, *items[1:]], step.span)


@BUILT_IN_MACROS.define("(as-> value name step...)")
def _thread_as(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    name = new_name(form.items[2]).name
    value = expander.expression(form.items[1], scope)
    inner = Scope(scope)
    bindings = []
    for step in form.items[3:]:
        bindings.append(t.Binding(t.Variable(name, span=form.items[2].span), value))
        inner.values[name] = bindings[-1].variable
        value = expander.expression(step, inner)
    return let(form.span, bindings, value)


@BUILT_IN_MACROS.define("(doto value step...)")
def _doto(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    binding = t.Binding(t.Variable(_SUBJECT), expander.expression(form.items[1], scope))
    inner = Scope(scope)
    inner.values[_SUBJECT] = binding.variable
    steps = [_step(expander, Symbol(_SUBJECT, form.items[1].span), step, scope) for step in form.items[2:]]
    body = t.Progn(form.span, [*expander.expressions(steps, inner), t.Local(form.span, binding.variable)])
    return t.Let(form.span, [binding], body)
