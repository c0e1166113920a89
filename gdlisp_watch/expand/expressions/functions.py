"""Lambdas, local functions and local macros."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.advice import hints
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, Parameter, Parameters, parse_parameters
from gdlisp_watch.expand.engine_names import EngineCallee
from gdlisp_watch.expand.environment import Callee
from gdlisp_watch.expand.expressions.unpacking import Unpacker, default_value, is_square_bracket, settled
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.modifiers import docstring, is_modifier
from gdlisp_watch.expand.names import Found, Key, Macro
from gdlisp_watch.expand.nodes import let, library_call
from gdlisp_watch.expand.scope import LocalFunctionName, LocalMacro, Scope
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.expand.types import result_hint, type_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.spans import Span


def make_lambda(
    expander: Context, span: Span, parameters: Parameters, scope: Scope, body: Callable[[list[t.Variable]], t.Expr]
) -> t.Lambda:
    """Binds the parameters in `scope`, which is the function's own, and then expands the body."""
    defaults: list[t.Binding] = []
    stored: dict[str, t.Variable] = {}

    def bind(parameter: Parameter) -> t.Variable:
        variable = t.Variable(parameter.name.name, span=parameter.name.span)
        if parameter.type:
            with expander.recovering():
                variable.type = type_hint(expander, parameter.type)
        if parameter.default:
            inner = Scope(scope)
            inner.unstored = stored or inner.unstored
            value = default_value(expander, parameter, parameter.default, inner)
            _refuse_leaving(expander, value)
            defaults.append(t.Binding(variable, value))
        if parameter.is_field:
            stored[expander.member_name(parameter.name)] = variable
        else:
            scope.values[variable.name] = variable
        return variable

    if parameters.required and is_square_bracket(first := parameters.required[0].name) and not first.span.expansion:
        message = "square brackets make `array` the first parameter"
        expander.warn("bad-parameters", message, first.span, "a parameter list stands in parentheses")
    required = [bind(parameter) for parameter in parameters.required]
    optional = [bind(parameter) for parameter in parameters.optional]
    rest = bind(parameters.rest) if parameters.rest else None
    code = body([*required, *optional, rest] if rest else required + optional)
    return t.Lambda(span, required, optional, rest, parameters.rest_kind == "array", code, None, defaults)


def _refuse_leaving(expander: Context, default: t.Expr) -> None:
    for node in walk(default, into_functions=False):
        if isinstance(node, (t.Return, t.Yield, t.Await)):
            message = f"a default cannot {'return' if isinstance(node, t.Return) else 'wait'}"
            expander.report(CompileError("bad-parameters", message, node.span, "do that in the function's body"))


def function(expander: Context, span: Span, parameters: Parameters, body: list[Form], scope: Scope) -> t.Lambda:
    return make_lambda(expander, span, parameters, scope, lambda _: expander.body(body, scope, span))


def typed_function(expander: Context, span: Span, parameters: Parameters, body: list[Form], scope: Scope) -> t.Lambda:
    """Its body may start with `(returns Type)`, on either side of a string that documents it."""
    position = 1 if docstring(body) is not None and len(body) > 2 else 0
    if not body or not is_modifier(expander, body[position], "returns", scope):
        return function(expander, span, parameters, body, scope)
    code = function(expander, span, parameters, body[position + 1 :], scope)
    with expander.recovering():
        code.returns = result_hint(expander, body[position])
    return code


def macro_function(
    expander: Context, name: Symbol, parameters: Parameters, body: list[Form], scope: Scope
) -> t.Lambda | None:
    """None if it has errors."""
    failures = expander.failures
    needs: dict[Key, Span] = {}
    with expander.recovering():
        with expander.collecting(needs):
            result = _unpacking_function(expander, name.span, parameters, body, scope.macro_body())
        expander.macros.check_needs(name.name, needs)
    return result if expander.failures == failures else None


def _unpacking_function(
    expander: Context, span: Span, parameters: Parameters, body: list[Form], scope: Scope
) -> t.Lambda:
    required, optional = ([settled(expander, each) for each in group] for group in parameters[1:3])
    parameters = parameters._replace(required=required, optional=optional)
    if not any(parameter.pattern for parameter in parameters.all):
        return function(expander, span, parameters, body, scope)
    arguments, unpacker = t.Variable("arguments"), Unpacker(expander, scope)
    unpacker.bind_parts(parameters, arguments, span)
    return t.Lambda(span, [], [], arguments, True, unpacker.around(expander.body(body, scope, span), span))


@SPECIAL_FORMS.define("(lambda (parameter...) body...)")
def _lambda(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return typed_function(expander, form.span, parse_parameters(form.items[1]), form.items[2:], scope.function())


@SPECIAL_FORMS.define("(function name)")
def _function_value(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    name = symbol(form.items[1], "the name of a function")
    callee = expander.find_function(name, scope)
    is_form = callee is None and (name.name in BUILT_IN_MACROS.entries or name.name in SPECIAL_FORMS.entries)
    if is_form or isinstance(callee, Macro):
        hint = f"wrap it in a function: `(lambda (x) ({name.name} x))`"
        raise CompileError("not-a-function", f"`{name.name}` is a macro, so it is not a value", form.span, hint)
    if callee is None:
        raise hints.unknown_name(expander, "function", name, scope)
    return function_value(callee, form.span)


def function_value(callee: Callee, span: Span) -> t.Expr:
    if isinstance(callee, EngineCallee):
        return callee.as_value(span)
    return t.FunctionValue(span, callee.name if isinstance(callee, Found) else callee.variable)


def _clauses(form: ListForm, usage: str) -> Iterator[tuple[Symbol, ListForm]]:
    seen: set[str] = set()
    for clause in items_of(form.items[1], "a list of clauses", f"write `({head_name(form)} ({usage}...) body...)`"):
        if type(clause) is not ListForm or clause.tail or len(clause.items) < 2:
            raise malformed(clause, f"`{usage}`", "the list of clauses has its own parentheses")
        name = new_name(clause.items[0])
        if name.name in seen:
            raise CompileError("duplicate-name", f"`{name.name}` is defined twice here", name.span)
        seen.add(name.name)
        yield name, clause


@SPECIAL_FORMS.define("(flet (clause...) body...)", "(labels (clause...) body...)")
def _local_functions(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    declared = []
    for name, clause in _clauses(form, "(name (parameter...) body...)"):
        parameters, variable = parse_parameters(clause.items[1]), t.Variable(name.name, span=name.span)
        inner.functions[name.name] = LocalFunctionName(variable, parameters.arity, parameters.usage(name.name))
        expander.local_arities[variable] = parameters.arity
        declared.append((variable, parameters, clause))
    seen = inner if head_name(form) == "labels" else scope
    scope.opening = inner
    functions = [
        t.LocalFunction(variable, typed_function(expander, clause.span, parameters, clause.items[2:], seen.function()))
        for variable, parameters, clause in declared
    ]
    scope.opening = None
    return t.Labels(form.span, functions, expander.body(form.items[2:], inner, form.span))


@SPECIAL_FORMS.define("(macrolet (clause...) body...)")
def _macrolet(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    for name, clause in _clauses(form, "(name (parameter...) body...)"):
        parameters = parse_parameters(clause.items[1], nested=True)
        macro = macro_function(expander, name, parameters, clause.items[2:], scope)
        inner.functions[name.name] = LocalMacro(macro, parameters.arity, parameters.usage(name.name))
    return expander.body(form.items[2:], inner, form.span)


@SPECIAL_FORMS.define("(symbol-macrolet (clause...) body...)")
def _symbol_macrolet(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    for name, clause in _clauses(form, "(name expression)"):
        if len(clause.items) != 2:
            raise malformed(clause, "`(name expression)`")
        macro = macro_function(expander, name, NO_PARAMETERS, clause.items[1:], scope)
        inner.values[name.name] = LocalMacro(macro, NO_PARAMETERS.arity, name.name)
    return expander.body(form.items[2:], inner, form.span)


@BUILT_IN_MACROS.define("(with-gensyms (name...) body...)")
def _with_gensyms(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    bindings = []
    for name in map(new_name, items_of(form.items[1], "a list of names")):
        variable = inner.values[name.name] = t.Variable(name.name, span=name.span)
        bindings.append(t.Binding(variable, library_call(name.span, "gensym", t.Literal(name.span, name.name))))
    return let(form.span, bindings, expander.body(form.items[2:], inner, form.span))
