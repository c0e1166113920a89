"""`label` and `goto`, as a loop.

The labels cut a body into numbered parts. A variable holds the part to start at, and a `goto` sets it and starts the
loop's next pass. One inside an inner loop first leaves that loop, with a flag that tells the code after it why.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.nodes import branch, let
from gdlisp_watch.syntax.forms import Scalar, Symbol
from gdlisp_watch.syntax.spans import Span


@dataclass(slots=True, eq=False)
class Label:
    name: Symbol
    is_used: bool = False


@dataclass(slots=True, eq=False)
class Goto(t.Expr):
    """Stands in the tree until the body that has its label is complete."""

    label: Label


def with_labels(span: Span, statements: list[t.Expr | Label], needs_value: bool, settled: set[t.Expr]) -> t.Expr:
    """`settled` collects the loops that hold no `Goto` any more, so that the bodies around them need not look."""
    parts: list[list[t.Expr]] = [[]]
    numbers: dict[Label, int] = {}
    for statement in statements:
        if isinstance(statement, t.Expr):
            parts[-1].append(statement)
        elif statement.is_used:
            if parts[-1]:
                parts.append([])
            numbers[statement] = len(parts) - 1
    if not statements or isinstance(statements[-1], Label):
        parts[-1].append(t.Literal(span, None))
    if numbers:
        return _Dispatch(span, numbers, settled).loop(parts, needs_value)
    return parts[0][0] if len(parts[0]) == 1 else t.Progn(span, parts[0])


class _Dispatch:
    def __init__(self, span: Span, numbers: dict[Label, int], settled: set[t.Expr]) -> None:
        self._span = span
        self._numbers = numbers
        self._start = t.Variable("next-label")
        self._jumping = t.Variable("jumping")
        self._escapes = 0
        self._settled = settled
        self._has_outer_goto = False
        self._passed_on: dict[Literal["break", "continue"], t.Variable] = {}
        """A flag for each `break` or `continue` that is meant for a loop around the body."""

    def loop(self, parts: list[list[t.Expr]], needs_value: bool) -> t.Expr:
        span = self._span
        *earlier, last = [[self._lowered(statement, 0) for statement in part] for part in parts]
        result = t.Variable("result")
        if needs_value:
            last[-1] = t.SetLocal(span, result, last[-1])
        steps = [branch(span, self._starts_by(number), t.Progn(span, part)) for number, part in enumerate(earlier)]
        loop = t.While(span, t.Literal(span, True), t.Progn(span, [*steps, *last, t.Jump(span, "break")]))
        if not self._has_outer_goto:
            self._settled.add(loop)
        after = [branch(span, t.Local(span, flag), t.Jump(span, word)) for word, flag in self._passed_on.items()]
        variables: dict[t.Variable, Scalar] = {self._start: 0} if earlier else {}
        variables |= dict.fromkeys(self._passed_on.values(), False)
        if self._escapes:
            variables[self._jumping] = False
        if needs_value:
            variables[result] = None
            after.append(t.Local(span, result))
        bindings = [t.Binding(variable, t.Literal(span, value)) for variable, value in variables.items()]
        return let(span, bindings, t.Progn(span, [loop, *after]))

    def _starts_by(self, number: int) -> t.Expr:
        return t.Operation(self._span, "<=", [t.Local(self._span, self._start), t.Literal(self._span, number)])

    def _lowered(self, node: Any, loops: int) -> Any:
        """A copy of any part of the tree. `loops` counts the loops between it and the body."""
        if isinstance(node, list):
            return [self._lowered(item, loops) for item in node]
        if isinstance(node, Goto):
            self._has_outer_goto |= node.label not in self._numbers
            return self._jump(node, loops) if node.label in self._numbers else node
        if isinstance(node, t.Jump) and loops == 0:
            flag = self._passed_on.setdefault(node.keyword, t.Variable(f"should-{node.keyword}"))
            return t.Progn(node.span, [_assign(node.span, flag, True), t.Jump(node.span, "break")])
        if isinstance(node, (t.While, t.For)):
            return node if node in self._settled else self._inner_loop(node, loops)
        if isinstance(node, t.Lambda) or not isinstance(node, (t.Expr, t.Clause, t.Binding)):
            return node
        return replace(node, **{field.name: self._lowered(getattr(node, field.name), loops) for field in fields(node)})

    def _jump(self, goto: Goto, loops: int) -> t.Expr:
        span, number = goto.span, self._numbers[goto.label]
        steps: list[t.Expr] = [_assign(span, self._start, number)] if max(self._numbers.values()) else []
        if loops == 0:
            return t.Progn(span, [*steps, t.Jump(span, "continue")])
        self._escapes += 1
        return t.Progn(span, [*steps, _assign(span, self._jumping, True), t.Jump(span, "break")])

    def _inner_loop(self, node: t.While | t.For, loops: int) -> t.Expr:
        span, escapes = node.span, self._escapes
        loop: t.Expr
        if isinstance(node, t.While):
            loop = t.While(span, self._lowered(node.test, loops + 1), self._lowered(node.body, loops + 1))
        else:
            loop = t.For(span, self._lowered(node.sequence, loops), node.variable, self._lowered(node.body, loops + 1))
        if self._escapes == escapes:
            return loop
        arrive = t.Progn(span, [_assign(span, self._jumping, False), t.Jump(span, "continue")])
        go_on = t.Jump(span, "break") if loops else arrive
        return t.Progn(span, [loop, branch(span, t.Local(span, self._jumping), go_on)])


def _assign(span: Span, variable: t.Variable, value: Scalar) -> t.Expr:
    return t.SetLocal(span, variable, t.Literal(span, value))
