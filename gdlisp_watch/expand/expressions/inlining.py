"""A collection function that is given a literal lambda or `#'f` becomes a loop in place.

Each loop here does what the library's function of that name does.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.context import Context, Pass, PassKind
from gdlisp_watch.expand.nodes import branch, let, library_call
from gdlisp_watch.syntax.spans import Span

Rule: TypeAlias = Callable[[Context, Span, list[t.Expr]], t.Expr | None]
"""Gives None to leave the call to the library."""


def list_loop(span: Span, sequence: t.Expr, variable: t.Variable, body: t.Expr) -> t.Expr:
    """It steps before the body, so that `continue` works."""
    rest = t.Variable("rest")
    pair = t.Local(span, rest)
    step = t.Progn(span, [t.SetLocal(span, rest, t.GetField(span, pair, "cdr")), body])
    each = t.Let(span, [t.Binding(variable, t.GetField(span, pair, "car"))], step)
    is_pair = t.IsInstance(span, pair, t.Global(span, t.GlobalName(t.LIBRARY, "Cons")))
    return t.Let(span, [t.Binding(rest, sequence)], t.While(span, is_pair, each))


def _open(expander: Context, function: t.Expr, names: tuple[str, ...]) -> tuple[list[t.Variable], t.Expr] | None:
    """Variables for the function's arguments, and an expression that does its work and assigns none of them."""
    span = function.span
    variables = [t.Variable(name) for name in names]
    arguments: list[t.Expr] = [t.Local(span, variable) for variable in variables]
    if isinstance(function, t.FunctionValue):
        target = function.function
        if not expander.arity_of(target).accepts(len(names)):
            return None
        if isinstance(target, t.GlobalName) and target.module == t.LIBRARY:
            return variables, expander.call_library(span, target.name, arguments)
        expander.calls_inline |= isinstance(target, t.GlobalName) and expander.signature("function", target).inline
        return variables, t.Call(span, target, arguments)
    if not isinstance(function, t.Lambda) or function.optional:
        return None
    if any(isinstance(node, (t.Return, t.Yield, t.Await)) for node in walk(function.body, into_functions=False)):
        return None
    body = function.body
    if isinstance(function.returns, t.VoidType):
        body = t.Progn(span, [body, t.Literal(span, None)])
    elif function.returns:
        result = t.Variable("result", function.returns)
        body = t.Let(span, [t.Binding(result, body)], t.Local(span, result))
    if function.rest and function.rest_is_array and not function.required:
        return variables, t.Let(span, [t.Binding(function.rest, t.MakeArray(span, arguments))], body)
    if function.rest or len(function.required) != len(names):
        return None
    # A parameter serves as the loop's own variable, unless the body could change it or keep hold of it.
    changed = {variable for node in walk(function.body) for variable in _roots(node)}
    bindings = []
    for index, parameter in enumerate(function.required):
        if parameter.type or parameter in changed:
            bindings.append(t.Binding(parameter, arguments[index]))
        else:
            variables[index] = parameter
    return variables, let(span, bindings, body)


def _roots(node: t.Expr) -> list[t.Variable | None]:
    if isinstance(node, t.Lambda):
        return [inner.variable for inner in walk(node) if isinstance(inner, t.Local)]
    return [assigned_variable(node)]


def assigned_variable(node: t.Expr) -> t.Variable | None:
    """The one that a node assigns, or a part of which it does."""
    if not isinstance(node, (t.SetField, t.SetIndex)):
        return node.variable if isinstance(node, t.SetLocal) else None
    while isinstance(node, (t.SetField, t.SetIndex, t.GetField, t.GetIndex)):
        node = node.owner
    return node.variable if isinstance(node, t.Local) else None


def loop_of(span: Span, passes: list[Pass]) -> t.Let:
    """One loop for them all. Each but the last is a `map` or a `filter`, whose result the next goes over."""
    last, sequence = passes[-1], passes[0].sequence
    bindings: list[t.Binding] = []
    if last.extra and not isinstance(last.extra[0], t.Literal):
        # It must not run before the sequence.
        bindings.append(t.Binding(t.Variable("items"), sequence))
        sequence = t.Local(sequence.span, bindings[0].variable)
    state, step, result = _ENDINGS[last.kind](span, last)
    for each, following in reversed(list(pairwise(passes))):
        item, passed = each.variables[-1], following.variables[-1]
        step = t.Let(span, [t.Binding(passed, each.work if each.kind == "map" else t.Local(span, item))], step)
        step = step if each.kind == "map" else branch(span, each.work, step)
    loop = (list_loop if last.is_list else t.For)(span, sequence, passes[0].variables[-1], step)
    return t.Let(span, bindings + state, t.Progn(span, [loop, result]))


_Ending = tuple[list[t.Binding], t.Expr, t.Expr]
"""The variables that a loop needs, what it does with each item, and its result."""


def _collect(span: Span, last: Pass) -> _Ending:
    is_filter = last.kind == "filter"
    results = t.Variable("kept" if is_filter else "mapped")
    add = t.CallMethod(
        span, t.Local(span, results), "append", [t.Local(span, last.variables[0]) if is_filter else last.work]
    )
    result = library_call(span, "array->list", t.Local(span, results)) if last.is_list else t.Local(span, results)
    return [t.Binding(results, t.MakeArray(span, []))], branch(span, last.work, add) if is_filter else add, result


def _fold(span: Span, last: Pass) -> _Ending:
    so_far, item = last.variables
    start = last.extra[0] if last.extra else t.Literal(span, None)
    bindings = [t.Binding(so_far, start)]
    step: t.Expr = t.SetLocal(span, so_far, last.work)
    if not isinstance(start, t.Literal) or start.value is None:
        started = t.Variable("started")
        is_given = t.Operation(span, "!=", [t.Local(span, so_far), t.Literal(span, None)])
        bindings.append(t.Binding(started, is_given if last.extra else t.Literal(span, False)))
        first = [t.SetLocal(span, so_far, t.Local(span, item)), t.SetLocal(span, started, t.Literal(span, True))]
        step = branch(span, t.Local(span, started), step, t.Progn(span, [*first]))
    return bindings, step, t.Local(span, so_far)


def _find(span: Span, last: Pass) -> _Ending:
    found = t.Binding(t.Variable("found"), last.extra[0] if last.extra else t.Literal(span, None))
    stop = t.Progn(span, [t.SetLocal(span, found.variable, t.Local(span, last.variables[0])), t.Jump(span, "break")])
    return [found], branch(span, last.work, stop), t.Local(span, found.variable)


def _as_loop(kind: PassKind, is_list: bool, expander: Context, span: Span, arguments: list[t.Expr]) -> t.Expr | None:
    function, sequence, *extra = arguments
    if not (opened := _open(expander, function, ("so-far", "item") if kind == "fold" else ("item",))):
        return None
    only = Pass(kind, is_list, *opened, sequence, extra)
    loop = loop_of(span, [only])
    expander.passes[loop] = only
    return loop


_ENDINGS: dict[PassKind, Callable[[Span, Pass], _Ending]] = {
    "map": _collect,
    "filter": _collect,
    "fold": _fold,
    "find": _find,
}
RULES: dict[str, Rule] = {
    f"{holder}/{kind}": partial(_as_loop, kind, holder == "list") for holder in ("array", "list") for kind in _ENDINGS
}
