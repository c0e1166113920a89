"""Binding, reading and assigning variables and fields."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice import habits
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.engine_names import literal_name
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.nodes import branch, is_failed, let
from gdlisp_watch.expand.scope import EnclosingClass, Scope, is_constant_form, is_static_form, no_self
from gdlisp_watch.expand.shapes import items_of, malformed, symbol
from gdlisp_watch.expand.types import is_typed, names_a_type, typed_variable, zero_of
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief, show
from gdlisp_watch.syntax.spans import Span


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
        if type(name) is ListForm and _is_pattern(expander, name):
            advice = f"`(unpack {brief(name)} value ...)` takes a value apart; a name with a type is `(name Type)`"
            raise malformed(name, "the name of a variable", advice)
        variable = typed_variable(expander, name, "the name of a variable")
        if len(value) > 1 and not variable.type and names_a_type(expander, value[0], values_see):
            message = f"`{brief(value[0])}` is run and dropped here, and is not the type of `{variable.name}`"
            advice = f"a variable with a type is `(({variable.name} {brief(value[0])}) value)`"
            expander.warn("misplaced-type", message, value[0].span, advice)
        start = (
            expander.body(value, values_see, clause.span) if value else zero_of(expander, variable.type, clause.span)
        )
        bindings.append(t.Binding(variable, start))
        inner.values[variable.name] = variable
    scope.opening = None
    return let(form.span, bindings, expander.body(form.items[2:], inner, form.span))


def _is_pattern(expander: Context, form: ListForm) -> bool:
    is_names = len(form.items) > 1 and all(type(item) is Symbol for item in form.items)
    return is_names and head_name(form) not in ("access-slot", "quote", "unquote") and not is_typed(expander, form)


@BUILT_IN_MACROS.define("(when-let (name value) body...)", "(if-let (name value) then [else])")
def _test_binding(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    clause = items_of(form.items[1], "`(name value)`")
    if len(clause) != 2 or (
        type(clause[0]) is ListForm and type(clause[1]) is ListForm and not is_typed(expander, clause[0])
    ):
        raise malformed(form.items[1], "`(name value)`", f"it binds one name: `({head_name(form)} (x value) ...)`")
    variable = typed_variable(expander, clause[0], "the name of a variable")
    binding = t.Binding(variable, expander.expression(clause[1], scope))
    inner = Scope(scope)
    inner.values[variable.name] = variable
    is_when = head_name(form) == "when-let"
    branches = (
        [expander.body(form.items[2:], inner, form.span)] if is_when else expander.expressions(form.items[2:], inner)
    )
    return t.Let(form.span, [binding], branch(form.span, t.Local(clause[0].span, variable), *branches))


@SPECIAL_FORMS.define("(access-slot object name)")
def _field(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    owner = owner_of(expander, form, scope)
    name = expander.member_name(form.items[2])
    if scope.unstored and type(owner) is t.Self and name in scope.unstored:
        return t.Local(form.span, scope.unstored[name])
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
    is_storage = name == scope.storage and _is_own(expander, form.items[1])
    return t.GetField(form.span, owner, name, is_storage, name_span=form.items[2].span)


def owner_of(expander: Context, slot: ListForm, scope: Scope) -> t.Expr:
    """That of `owner:name`. Where there is no `self`, `@name` reaches what belongs to the class itself."""
    _, written, name = slot.items
    enclosing = expander.enclosing_class
    if (
        not scope.has_self
        and enclosing
        and enclosing.path
        and is_symbol(written, "self")
        and is_static(expander, enclosing, name, enclosing.in_constant)
    ):
        return enclosing.reference(expander.path, written.span)
    failures = expander.failures
    owner = expander.expression(written, scope)
    if expander.failures == failures and (hint := habits.keyword_hint(slot)):
        expander.warn("unknown-member", f"this reads as the field `{brief(slot)}`", slot.span, hint)
    return owner


def is_static(expander: Context, enclosing: EnclosingClass, written: Form, constant: bool) -> bool:
    """Whether a member belongs to the class itself; with `constant`, only if it never changes."""
    name = expander.member_name(written)
    for member in enclosing.members:
        if member.name == name:
            if isinstance(member, (t.Field, t.Method)):
                return member.static and not constant
            return isinstance(member, (t.ClassConstant, t.InnerEnum, t.InnerClass))
    later = enclosing.written(name)
    if later is None:
        parent = enclosing.parent
        if isinstance(parent, t.EngineValue):
            return any(name in each.constants for each in expander.api.ancestry(parent.name))
        return name[0].isupper()  # It may be a constant of the parent, which the analysis will know.
    if is_constant_form(later) and enclosing.in_constant:
        hint = "a constant sees the members above it"
        raise CompileError("defined-too-late", f"`@{brief(written)}` is not defined yet", written.span, hint)
    return is_constant_form(later) if constant else is_static_form(later)


def _is_own(expander: Context, owner: Form) -> bool:
    enclosing = expander.enclosing_class
    return is_symbol(owner, "self") or (enclosing is not None and show(owner) == enclosing.name)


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
