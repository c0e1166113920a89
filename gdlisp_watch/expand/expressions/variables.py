"""Binding, reading and assigning variables and fields, and naming files."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.imports import check_loadable, existing_file
from gdlisp_watch.expand.engine_names import literal_name
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.nodes import is_failed, let
from gdlisp_watch.expand.scope import Scope, no_self
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, string, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_MOST_NESTED_UPDATES = 10


@SPECIAL_FORMS.define("(let (clause...) body...)")
@BUILT_IN_MACROS.define("(let* (clause...) body...)")
def _let(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    values_see = inner if head_name(form) == "let*" else scope
    bindings = []
    hint = "each clause has its own parentheses: `(let ((x 1) (y 2)) ...)`"
    scope.opening = inner
    for clause in items_of(form.items[1], "a list of clauses", hint):
        items = [] if type(clause) is Symbol else items_of(clause, "`(name value)`", hint)
        name, value = items[0] if items else clause, items[1:]
        variable = t.Variable(new_name(name, "the name of a variable").name, span=name.span)
        bindings.append(t.Binding(variable, expander.body(value, values_see, clause.span)))
        inner.values[variable.name] = variable
    scope.opening = None
    return let(form.span, bindings, expander.body(form.items[2:], inner, form.span))


@SPECIAL_FORMS.define("(access-slot object name)")
def _field(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    owner = expander.expression(form.items[1], scope)
    name = expander.member_name(form.items[2])
    if expander.kind_of(owner) == "enum":
        signature = expander.signature_of(owner)
        engine_entries = expander.api.enums[owner.name] if isinstance(owner, t.EngineValue) else {}
        entries = signature.entries if signature else list(engine_entries)
        if name not in entries:
            meant = nearest(name, entries)
            hint = f"did you mean `{meant}`?" if meant else f"its entries are {', '.join(entries[:12]) or 'none'}"
            message = f"the enum `{brief(form.items[1])}` has no entry `{brief(form.items[2])}`"
            raise CompileError("unknown-entry", message, form.items[2].span, hint)
        if engine_entries:
            return t.EngineValue(form.span, "constant", engine_entries[name])
    return t.GetField(form.span, owner, name, name_span=form.items[2].span)


@SPECIAL_FORMS.define("(set place value)")
def _set(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    _, place, value = form.items
    while type(place) is Symbol and isinstance(found := expander.find_value(place, scope), Macro):
        place = expander.run_macro(found, place, [])
    head = head_name(place)
    if type(place) is Symbol or head in ("access-slot", "literally"):
        return assign(expander, form.span, place, value, scope)
    if type(place) is not ListForm or head is None or place.tail:
        hint = "a place is a variable, `object:field`, or a call such as `(elt array 0)`"
        raise CompileError("bad-assignment", f"`{brief(place)}` cannot be assigned", place.span, hint)
    setter = Symbol(f"set-{head}", place.items[0].span)
    if expander.find_function(setter, scope) is None and not expander.names.is_doubted(setter.name):
        message = f"`({head} ...)` cannot be assigned, since there is no function `{setter.name}`"
        hint = f"write `(set pair:{head} ...)`" if head in ("car", "cdr") else f"define `({setter.name} value ...)`"
        raise CompileError("bad-assignment", message, place.span, hint)
    return expander.expression(ListForm([setter, value, *place.items[1:]], form.span), scope)


def assign(expander: Context, span: Span, place: Form, value_form: Form, scope: Scope) -> t.Expr:
    target = expander.expression(place, scope)
    if is_failed(target) and type(place) is Symbol:
        _explain_undeclared(expander, place)
    value = expander.expression(value_form, scope)
    if isinstance(target, t.Local):
        return t.SetLocal(span, target.variable, value)
    if isinstance(target, t.GetField) and expander.kind_of(target.owner) not in ("enum", "type"):
        return t.SetField(span, target.owner, target.name, value, target.is_storage, name_span=target.name_span)
    if is_failed(target):
        return target
    if isinstance(target, t.RawName) and scope.has_self and head_name(place) == "literally":
        return t.SetField(span, t.Self(span), target.name, value)
    what = "`self`" if isinstance(target, t.Self) else f"`{brief(place)}` is a constant, so it"
    hint = "a local variable or a field can change; for a module's state, use `defobject`"
    raise CompileError("bad-assignment", f"{what} cannot be assigned", place.span, hint)


def _explain_undeclared(expander: Context, name: Symbol) -> None:
    """An assignment to a name that resembles no other was meant to make a variable, which later code uses."""
    last = expander.last_diagnostic
    if last and last.code == "unknown-variable" and last.span[:5] == name.span[:5] and last.hint is None:
        expander.diagnostics[-1] = last._replace(
            hint=f"`set` makes no variable: write `(let (({name.name} value)) ...)`"
        )
        expander.names.doubt_all([name], locally=True)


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
        value = _thread(value, step, last=head_name(form) == "->>")
    return expander.expression(value, scope)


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


@SPECIAL_FORMS.define("(literally name)")
def _literally(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    name = symbol(form.items[1])
    local = scope.find_value(name.name)
    word = literal_name(expander, name)
    # A local may have been renamed, and an evaluator that knows these words can run them.
    if isinstance(local, t.Variable):
        return t.Local(form.span, local)
    if word in ("true", "false", "null"):
        return t.Literal(form.span, None if word == "null" else word == "true")
    if word == "self":
        if not scope.has_self:
            raise no_self(word, form.span)
        return t.Self(form.span)
    return t.EngineValue(form.span, "constant", word) if word in expander.api.constants else t.RawName(form.span, word)


@SPECIAL_FORMS.define("(preload path)")
def _preload(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    written = form.items[1]
    try:
        text = string(written, "a path in quotes")
    except CompileError:
        raise malformed(written, "a path in quotes", "`load` takes a path that is computed") from None
    path = existing_file(expander, text, written.span)
    check_loadable(expander, path, written.span)
    return t.Resource(form.span, script_of(path))


@BUILT_IN_MACROS.define("(this-filename)", "(this-true-filename)")
def _this_filename(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.Literal(form.span, script_of(expander.path))


@BUILT_IN_MACROS.define("(this-file)")
def _this_file(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.CallEngine(form.span, "load", [_this_filename(expander, form, scope)])


@BUILT_IN_MACROS.define("(contextual-load path)")
def _contextual_load(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.CallEngine(form.span, "load", expander.expressions(form.items[1:], scope))
