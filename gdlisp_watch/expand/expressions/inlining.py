"""A collection function that is given a literal lambda or `#'f` becomes a loop in place.

Each loop here does what the library's function of that name does.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.nodes import branch, let, library_call
from gdlisp_watch.syntax.spans import Span

Rule: TypeAlias = Callable[[Context, Span, list[t.Expr]], t.Expr | None]
"""Gives None to leave the call to the library."""
Loop = Callable[[Span, t.Expr, t.Variable, t.Expr], t.Expr]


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
        return variables, t.Call(span, target, arguments)
    if not isinstance(function, t.Lambda) or function.optional:
        return None
    if any(isinstance(node, (t.Return, t.Yield, t.Await)) for node in walk(function.body, into_functions=False)):
        return None
    if function.rest and function.rest_is_array and not function.required:
        return variables, t.Let(span, [t.Binding(function.rest, t.MakeArray(span, arguments))], function.body)
    if function.rest or len(function.required) != len(names):
        return None
    # A parameter serves as the loop's own variable, unless the body could change it or keep hold of it.
    risky = (t.SetLocal, t.SetField, t.SetIndex, t.Lambda)
    changed = {node.variable for outer in walk(function.body) if isinstance(outer, risky) for node in _roots(outer)}
    bindings = []
    for index, parameter in enumerate(function.required):
        if parameter.type or parameter in changed:
            bindings.append(t.Binding(parameter, arguments[index]))
        else:
            variables[index] = parameter
    return variables, let(span, bindings, function.body)


def _roots(node: t.Expr) -> list[t.Local | t.SetLocal]:
    if isinstance(node, t.SetLocal):
        return [node]
    if isinstance(node, t.Lambda):
        return [inner for inner in walk(node.body, into_functions=False) if isinstance(inner, t.Local)]
    while isinstance(node, (t.SetField, t.SetIndex, t.GetField, t.GetIndex)):
        node = node.owner
    return [node] if isinstance(node, t.Local) else []


def _collect(loop: Loop, is_filter: bool, expander: Context, span: Span, arguments: list[t.Expr]) -> t.Expr | None:
    function, sequence = arguments
    if not (opened := _open(expander, function, ("item",))):
        return None
    (item,), work = opened
    results = t.Variable("kept" if is_filter else "mapped")
    add = t.CallMethod(span, t.Local(span, results), "append", [t.Local(span, item) if is_filter else work])
    result: t.Expr = t.Local(span, results)
    if loop is list_loop:
        result = library_call(span, "array->list", result)
    body = t.Progn(span, [loop(span, sequence, item, branch(span, work, add) if is_filter else add), result])
    return t.Let(span, [t.Binding(results, t.MakeArray(span, []))], body)


def _in_order(sequence: t.Expr, extra: list[t.Expr], variable: t.Variable) -> tuple[list[t.Binding], t.Expr]:
    """Binds the optional last argument to `variable`, without letting it run before the sequence."""
    value = extra[0] if extra else t.Literal(sequence.span, None)
    if isinstance(value, t.Literal):
        return [t.Binding(variable, value)], sequence
    items = t.Variable("items")
    return [t.Binding(items, sequence), t.Binding(variable, value)], t.Local(sequence.span, items)


def _fold(loop: Loop, expander: Context, span: Span, arguments: list[t.Expr]) -> t.Expr | None:
    function, sequence, *start = arguments
    if not (opened := _open(expander, function, ("so-far", "item"))):
        return None
    (so_far, item), work = opened
    bindings, sequence = _in_order(sequence, start, so_far)
    step: t.Expr = t.SetLocal(span, so_far, work)
    if not (start and isinstance(start[0], t.Literal) and start[0].value is not None):
        started = t.Variable("started")
        is_given = t.Operation(span, "!=", [t.Local(span, so_far), t.Literal(span, None)])
        bindings.append(t.Binding(started, is_given if start else t.Literal(span, False)))
        first = [t.SetLocal(span, so_far, t.Local(span, item)), t.SetLocal(span, started, t.Literal(span, True))]
        step = branch(span, t.Local(span, started), step, t.Progn(span, [*first]))
    return t.Let(span, bindings, t.Progn(span, [loop(span, sequence, item, step), t.Local(span, so_far)]))


def _find(loop: Loop, expander: Context, span: Span, arguments: list[t.Expr]) -> t.Expr | None:
    function, sequence, *default = arguments
    if not (opened := _open(expander, function, ("item",))):
        return None
    (item,), test = opened
    found = t.Variable("found")
    bindings, sequence = _in_order(sequence, default, found)
    stop = t.Progn(span, [t.SetLocal(span, found, t.Local(span, item)), t.Jump(span, "break")])
    search = loop(span, sequence, item, branch(span, test, stop))
    return t.Let(span, bindings, t.Progn(span, [search, t.Local(span, found)]))


_LOOPS: dict[str, Loop] = {"array": t.For, "list": list_loop}
RULES: dict[str, Rule] = {
    name: rule
    for kind, loop in _LOOPS.items()
    for name, rule in (
        (f"{kind}/map", partial(_collect, loop, False)),
        (f"{kind}/filter", partial(_collect, loop, True)),
        (f"{kind}/fold", partial(_fold, loop)),
        (f"{kind}/find", partial(_find, loop)),
    )
}
