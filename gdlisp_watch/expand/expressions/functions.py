"""Lambdas, local functions, local macros, and type hints."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice import hints
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, Parameter, Parameters, parse_parameters
from gdlisp_watch.expand.engine_names import EngineCallee
from gdlisp_watch.expand.environment import Callee
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Found, Key, Macro
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.scope import LocalFunctionName, LocalMacro, Scope
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span


def type_hint(expander: Context, form: Form, scope: Scope) -> t.Expr | None:
    """None for a type that GDScript cannot declare, such as `Number`."""
    value = expander.expression(form, Scope())
    kind = expander.kind_of(value)
    if kind == "enum":
        return t.EngineValue(form.span, "type", "int")
    if isinstance(value, t.Global) and value.name.module == t.LIBRARY and kind == "lazy":
        return t.EngineValue(form.span, "type", "Callable") if value.name.name == "Function" else None
    if isinstance(value, t.EngineValue) and (kind == "singleton" or value.name == "null"):
        return None
    if kind == "type" or is_class(expander, value):
        return value
    if is_failed(value):
        return None
    default = "; a parameter has no default, but one after `&opt` may be left out" if type(value) is t.Literal else ""
    hint = f"write a type such as `Int` or `Node2D`{default}"
    if head_name(form) == "Array":
        hint = "an array has no type of element: write `Array`; `(export Array int)` gives the Inspector one"
    raise CompileError("not-a-type", f"`{brief(form)}` is not a type", form.span, hint)


def is_class(expander: Context, value: t.Expr) -> bool:
    if isinstance(value, t.GetField):
        return not isinstance(value.owner, t.EngineValue) and is_class(expander, value.owner)
    return expander.kind_of(value) == "class" or (isinstance(value, t.Resource) and value.path.endswith(".gd"))


def is_modifier(expander: Context, form: Form, word: str, scope: Scope) -> bool:
    """Whether the form is `(word ...)`, and the program has no function of that name that it could be calling."""
    return head_name(form) == word and expander.find_function(Symbol(word, form.span), scope) is None


def make_lambda(
    expander: Context, span: Span, parameters: Parameters, scope: Scope, body: Callable[[list[t.Variable]], t.Expr]
) -> t.Lambda:
    """Binds the parameters in `scope`, which is the function's own, and then expands the body."""

    def bind(parameter: Parameter) -> t.Variable:
        variable = t.Variable(parameter.name.name, span=parameter.name.span)
        if parameter.type:
            with expander.recovering():
                variable.type = type_hint(expander, parameter.type, scope)
        if not parameter.is_field:
            scope.values[variable.name] = variable
        return variable

    if parameters.required and _is_square_bracket(first := parameters.required[0].name):
        message = "square brackets make `array` the first parameter"
        expander.warn("bad-parameters", message, first.span, "a parameter list stands in parentheses")
    required = [bind(parameter) for parameter in parameters.required]
    optional = [bind(parameter) for parameter in parameters.optional]
    rest = bind(parameters.rest) if parameters.rest else None
    return t.Lambda(span, required, optional, rest, parameters.rest_kind == "array", body(required))


def _is_square_bracket(name: Symbol) -> bool:
    return name.name == "array" and name.span.end_column - name.span.column == 1 and name.span.expansion is None


def function(expander: Context, span: Span, parameters: Parameters, body: list[Form], scope: Scope) -> t.Lambda:
    return make_lambda(expander, span, parameters, scope, lambda _: expander.body(body, scope, span))


def result_hint(expander: Context, form: Form, scope: Scope) -> t.Expr | None:
    items = items_of(form, "`(returns Type)`")
    if len(items) != 2:
        raise malformed(form, "`(returns Type)`")
    return type_hint(expander, items[1], scope)


def macro_function(
    expander: Context, name: Symbol, parameters: Parameters, body: list[Form], scope: Scope
) -> t.Lambda | None:
    """None if it has errors."""
    failures = expander.failures
    needs: dict[Key, Span] = {}
    with expander.recovering():
        with expander.collecting(needs):
            result = function(expander, name.span, parameters, body, scope.macro_body())
        expander.macros.check_needs(name.name, needs)
    return result if expander.failures == failures else None


@SPECIAL_FORMS.define("(lambda (parameter...) body...)")
def _lambda(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return function(expander, form.span, parse_parameters(form.items[1]), form.items[2:], scope.function())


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
        t.LocalFunction(variable, function(expander, clause.span, parameters, clause.items[2:], seen.function()))
        for variable, parameters, clause in declared
    ]
    scope.opening = None
    return t.Labels(form.span, functions, expander.body(form.items[2:], inner, form.span))


@SPECIAL_FORMS.define("(macrolet (clause...) body...)")
def _macrolet(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = Scope(scope)
    for name, clause in _clauses(form, "(name (parameter...) body...)"):
        parameters = parse_parameters(clause.items[1])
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
