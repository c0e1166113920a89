"""Which parts of an expression can give its value."""

from __future__ import annotations

from collections.abc import Sequence

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk

_PASS_ON = frozenset((t.Progn, t.Let, t.Labels, t.Cond, t.Logic, t.Return, t.Jump))


def results_of(node: t.Expr, with_returns: bool = False) -> list[t.Expr]:
    """For the body of a function, `with_returns` adds the results of each `return` in it."""
    if not with_returns:
        return results_among((node,))
    inside = walk(node, into_functions=False)
    return results_among([node, *(each.value for each in inside if type(each) is t.Return)])


def results_among(nodes: Sequence[t.Expr], tests: bool = True) -> list[t.Expr]:
    """Looks through sequences and branches, and leaves out those that end in a jump.

    Without `tests` it gives only what runs last, and no operand that is first tested and then given.
    """
    results, pending = [], [*reversed(nodes)]
    while pending:
        node = pending.pop()
        if type(node) not in _PASS_ON:
            results.append(node)
        elif type(node) is t.Progn:
            pending.append(node.body[-1])
        elif type(node) is t.Let or type(node) is t.Labels:
            pending.append(node.body)
        elif type(node) is t.Cond:
            pending.append(node.otherwise)
            pending += [clause.body or clause.test for clause in reversed(node.clauses) if tests or clause.body]
        elif type(node) is t.Logic:
            pending += reversed(node.operands) if tests else node.operands[-1:]
    return results


def last_of(node: t.Expr) -> t.Expr:
    """What ends a sequence."""
    while True:
        if type(node) is t.Progn:
            node = node.body[-1]
        elif type(node) is t.Let or type(node) is t.Labels:
            node = node.body
        else:
            return node
