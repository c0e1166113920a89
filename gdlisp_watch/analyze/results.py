"""Which parts of an expression can give its value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk


def results_of(node: t.Expr, with_returns: bool = False) -> Iterator[t.Expr]:
    """For the body of a function, `with_returns` adds the results of each `return` in it."""
    inside = walk(node, into_functions=False) if with_returns else ()
    return results_among([node, *(each.value for each in inside if type(each) is t.Return)])


def results_among(nodes: Sequence[t.Expr], tests: bool = True) -> Iterator[t.Expr]:
    """Looks through sequences and branches, and leaves out those that end in a jump.

    Without `tests` it gives only what runs last, and no operand that is first tested and then given.
    """
    pending = list(reversed(nodes))
    while pending:
        node = pending.pop()
        if type(node) is t.Progn:
            pending.append(node.body[-1])
        elif type(node) is t.Let or type(node) is t.Labels:
            pending.append(node.body)
        elif type(node) is t.Cond:
            clauses = (clause for clause in reversed(node.clauses) if tests or clause.body)
            pending += [node.otherwise, *(clause.body or clause.test for clause in clauses)]
        elif type(node) is t.Logic:
            pending += reversed(node.operands) if tests else node.operands[-1:]
        elif type(node) is not t.Return and type(node) is not t.Jump:
            yield node


def last_of(node: t.Expr) -> t.Expr:
    """What ends a sequence."""
    while True:
        if type(node) is t.Progn:
            node = node.body[-1]
        elif type(node) is t.Let or type(node) is t.Labels:
            node = node.body
        else:
            return node
