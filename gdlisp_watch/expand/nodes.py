"""Small builders of core trees, for the forms that are sugar."""

from __future__ import annotations

from typing import Literal

from gdlisp_watch.core import tree as t
from gdlisp_watch.syntax.spans import Span

FAILED = "__gdlisp_error"
"""The `RawName` that stands for an expression with an error, so that its neighbours can still be checked."""


def is_failed(node: t.Expr) -> bool:
    return isinstance(node, t.RawName) and node.name == FAILED


def library_call(span: Span, name: str, *arguments: t.Expr) -> t.Expr:
    return t.Call(span, t.GlobalName(t.LIBRARY, name), list(arguments))


def branch(span: Span, test: t.Expr, then: t.Expr, otherwise: t.Expr | None = None) -> t.Expr:
    """An `if`. One in the second branch of another joins it, and so becomes `elif`."""
    return conditional(span, [t.Clause(test, then)], otherwise or t.Literal(span, None))


def conditional(span: Span, clauses: list[t.Clause], otherwise: t.Expr) -> t.Expr:
    if isinstance(otherwise, t.Cond) and otherwise.subject is None:
        clauses, otherwise = [*clauses, *otherwise.clauses], otherwise.otherwise
    return t.Cond(span, clauses, otherwise) if clauses else otherwise


def logic(span: Span, operator: Literal["and", "or"], operands: list[t.Expr]) -> t.Expr:
    if len(operands) > 1:
        return t.Logic(span, operator, operands)
    return operands[0] if operands else t.Literal(span, operator == "and")


def truth(span: Span, value: t.Expr) -> t.Expr:
    return t.Unary(span, "not", t.Unary(span, "not", value))


def let(span: Span, bindings: list[t.Binding], body: t.Expr) -> t.Expr:
    return t.Let(span, bindings, body) if bindings else body


def has_type(span: Span, value: t.Expr, type_constant: str) -> t.Expr:
    return t.Operation(
        span, "==", [t.CallEngine(span, "typeof", [value]), t.EngineValue(span, "constant", type_constant)]
    )
