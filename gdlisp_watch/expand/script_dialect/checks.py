"""Warnings about a script that is valid, but can hardly do what its author meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.core.walk import walk
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note, diagnose

NEVER_FUNCTIONS = (t.Literal, t.QuotedSymbol, t.MakeArray, t.MakeDict, t.MakeList)


def doubtful_code(body: t.Expr) -> Iterator[Diagnostic]:
    nodes = list(walk(body))
    known = _only_values(nodes)
    for node in nodes:
        if isinstance(node, t.CallValue) and isinstance(node.function, t.Local) and node.function.variable in known:
            yield from _failing_call(node, node.function.variable.name, known[node.function.variable])
        elif isinstance(node, t.While):
            yield from _assigning_test(node.test)
        elif isinstance(node, t.Cond):
            for clause in node.clauses:
                yield from _assigning_test(clause.test)


def _only_values(nodes: list[t.Expr]) -> dict[t.Variable, t.Expr]:
    """The variables that one expression alone gives a value other than null."""
    bindings = [binding for node in nodes if isinstance(node, t.Let) for binding in node.bindings]
    stores = [
        (store.variable, store.value)
        for store in (*bindings, *nodes)
        if isinstance(store, (t.Binding, t.SetLocal))
        and not (isinstance(store.value, t.Literal) and store.value.value is None)
    ]
    counts = Counter(variable for variable, _ in stores)
    bound = {binding.variable for binding in bindings}
    return {variable: value for variable, value in stores if counts[variable] == 1 and variable in bound}


def _failing_call(call: t.CallValue, name: str, value: t.Expr) -> Iterator[Diagnostic]:
    notes = [Note(f"`{name}` gets its value here", value.span._replace(expansion=None))]
    if isinstance(value, NEVER_FUNCTIONS):
        hint = "functions and variables share one namespace here, so give the variable another name"
        yield diagnose("warning", "bad-call", f"`{name}` is not a function", call.function.span, hint, notes)
    elif isinstance(value, t.Lambda):
        arity = Arity(len(value.required), None if value.rest else len(value.parameters))
        if not arity.accepts(len(call.arguments)):
            message = f"`{name}` takes {arity}, but gets {len(call.arguments)}"
            yield diagnose("warning", "argument-count", message, call.span, None, notes)


def _assigning_test(test: t.Expr) -> Iterator[Diagnostic]:
    while isinstance(test, t.Unary):
        test = test.operand
    if isinstance(test, t.SetLocal) and isinstance(test.value, (t.Literal, t.Local, t.QuotedSymbol)):
        message = f"this test assigns `{test.variable.name}`"
        yield diagnose("warning", "assignment-as-test", message, test.span, "`==` compares")
