"""Which parts of an expression can give its value."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk


def results_of(node: t.Expr, with_returns: bool = False) -> Iterator[t.Expr]:
    """Looks through sequences and branches, and leaves out those that end in a jump.

    For the body of a function, `with_returns` adds the results of each `return` in it.
    """
    pending = [node]
    if with_returns:
        pending += [each.value for each in walk(node, into_functions=False) if type(each) is t.Return]
    while pending:
        node = pending.pop()
        if type(node) is t.Progn:
            pending.append(node.body[-1])
        elif type(node) is t.Let or type(node) is t.Labels:
            pending.append(node.body)
        elif type(node) is t.Cond:
            pending += [node.otherwise, *(clause.body or clause.test for clause in reversed(node.clauses))]
        elif type(node) is t.Logic:
            pending += reversed(node.operands)
        elif type(node) is not t.Return and type(node) is not t.Jump:
            yield node
