"""Rewrites a function's body so that it gives its value without `return`."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.rewrite import Rewriter
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.nodes import branch, conditional


def without_returns(body: t.Expr) -> t.Expr:
    """It may reuse and change the nodes of `body`."""
    body = _in_last_place(body)
    if not _returns(body):
        return body
    span, leaver = body.span, _Leaver()
    once = t.Progn(span, [t.SetLocal(span, leaver.result, leaver.copy(body)), t.Jump(span, "break")])
    bindings = [t.Binding(leaver.result, t.Literal(span, None))]
    bindings += [t.Binding(leaver.has_returned, t.Literal(span, False))] if leaver.needs_flag else []
    return t.Let(
        span, bindings, t.Progn(span, [t.While(span, t.Literal(span, True), once), t.Local(span, leaver.result)])
    )


def _returns(node: t.Expr) -> bool:
    return any(isinstance(each, t.Return) for each in walk(node, into_functions=False))


def _in_last_place(node: t.Expr) -> t.Expr:
    """A `return` that ends the function is its value, and what follows `(when test (return))` is an `else`."""
    if isinstance(node, t.Return):
        return _in_last_place(node.value)
    if isinstance(node, (t.Let, t.Labels)):
        node.body = _in_last_place(node.body)
    elif isinstance(node, t.Cond):
        for clause in node.clauses:
            clause.body = clause.body and _in_last_place(clause.body)
        node.otherwise = _in_last_place(node.otherwise)
    elif isinstance(node, t.Progn) and node.body:
        for index, statement in enumerate(node.body[:-1]):
            if isinstance(statement, t.Cond) and _is_early_exit(statement):
                rest = _in_last_place(t.Progn(node.body[index + 1].span, node.body[index + 1 :]))
                _in_last_place(statement)
                node.body[index:] = [conditional(statement.span, statement.clauses, rest)]
                break
        else:
            node.body[-1] = _in_last_place(node.body[-1])
        return node.body[0] if len(node.body) == 1 else node
    return node


def _is_early_exit(node: t.Cond) -> bool:
    ends = (clause.body.body[-1] if isinstance(clause.body, t.Progn) else clause.body for clause in node.clauses)
    return isinstance(node.otherwise, t.Literal) and all(isinstance(end, t.Return) for end in ends)


class _Leaver(Rewriter):
    """Makes each `return` leave a loop that stands around the whole body, and each loop within that."""

    def __init__(self) -> None:
        super().__init__()
        self.result = t.Variable("result")
        self.has_returned = t.Variable("has-returned")
        self.needs_flag = False
        self._loops = 0

    def expression(self, node: t.Expr, holder: object) -> t.Expr:
        span = node.span
        if isinstance(node, t.Lambda):
            return node
        if isinstance(node, t.Return):
            steps: list[t.Expr] = [t.SetLocal(span, self.result, self.copy(node.value))]
            steps += [t.SetLocal(span, self.has_returned, t.Literal(span, True))] if self._loops else []
            return t.Progn(span, [*steps, t.Jump(span, "break")])
        if not isinstance(node, (t.While, t.For)) or not _returns(node):
            return self.with_parts_copied(node)
        if isinstance(node, t.For):
            self.copy(node.sequence)  # It runs outside the loop.
        self.needs_flag = True
        self._loops += 1
        loop = self.with_parts_copied(node)
        self._loops -= 1
        return t.Progn(span, [loop, branch(span, t.Local(span, self.has_returned), t.Jump(span, "break"))])
