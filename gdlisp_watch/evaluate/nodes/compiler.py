"""The state of compiling one function, and the table of rules for its nodes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, TypeVar

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Code, Frame, Run
from gdlisp_watch.evaluate.hints import as_hint, hint_code
from gdlisp_watch.evaluate.nodes.frames import Layout
from gdlisp_watch.evaluate.values import MISSING, Value
from gdlisp_watch.syntax.spans import Span

_Rule = TypeVar("_Rule", bound=Callable[..., Run])
_RULES: dict[type, Callable[[Compiler, Any], Run]] = {}
_NODES_PER_STEP = 5


class Returned(Exception):
    """Carries the value of a `return` to its function."""


def rule(node: type[t.Expr]) -> Callable[[_Rule], _Rule]:
    def define(function: _Rule) -> _Rule:
        _RULES[node] = function
        return function

    return define


class Compiler:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.has_return = False
        self.work = 0
        """The nodes on the longest path so far. A call or a pass of a loop pays for them all at its start."""

    def compile(self, node: t.Expr) -> Run:
        self.work += 1
        return _RULES[type(node)](self, node)

    def compile_all(self, nodes: Sequence[t.Expr]) -> Callable[[Frame], list[Value]]:
        runs = [self.compile(node) for node in nodes]
        if len(runs) == 1:
            (only,) = runs
            return lambda frame: [only(frame)]
        if len(runs) == 2:
            first, second = runs
            return lambda frame: [first(frame), second(frame)]
        return (lambda frame: [run(frame) for run in runs]) if runs else lambda _: []

    def steps_since(self, work: int) -> int:
        """Takes the newer nodes off this function's bill, for a loop to pay."""
        steps, self.work = 1 + (self.work - work) // _NODES_PER_STEP, work
        return steps

    def read(self, variable: t.Variable) -> Run:
        slot = self.layout.slot(variable)
        return (lambda frame: frame[slot][0]) if variable in self.layout.boxed else itemgetter(slot)

    def hinted(self, value: Run, hint: t.Expr | None, what: str, span: Span) -> Run:
        if hint is None:
            return value
        kind = self.compile(hint_code(hint))
        self.work += _NODES_PER_STEP

        def run(frame: Frame) -> Value:
            try:
                return as_hint(frame[0], kind(frame)).admit(frame[0], value(frame), what)
            except EvaluationError as error:
                raise error.at(span) from None

        return run


def compile_function(function: t.Lambda, boxed: set[t.Variable]) -> tuple[Code, list[t.Variable]]:
    """The code, and the variables that it captures."""
    compiler = Compiler(Layout(function.parameters, boxed))
    body = compiler.compile(function.body)
    if compiler.has_return:
        body = _catching_return(body)
    if isinstance(function.returns, t.VoidType):
        body = _dropping_result(body)
    else:
        body = compiler.hinted(body, function.returns, "the result", function.span)
    for slot, parameter in reversed(list(enumerate(function.parameters, 1))):
        default = function.default_of(parameter)
        if default or parameter.type or parameter in boxed:
            value = _given_or(slot, compiler.compile(default)) if default else itemgetter(slot)
            value = compiler.hinted(value, parameter.type, f"`{parameter.name}`", function.span)
            body = binding(slot, value, parameter in boxed, body)
    layout = compiler.layout
    cost = 1 + compiler.steps_since(0) + (layout.other_variables + len(layout.captured)) // 32
    return Code(function, body, layout.other_variables, cost), layout.captured


def binding(slot: int, value: Run, is_boxed: bool, body: Run) -> Run:
    def run(frame: Frame) -> Value:
        frame[slot] = [value(frame)] if is_boxed else value(frame)
        return body(frame)

    return run


def _given_or(slot: int, default: Run) -> Run:
    return lambda frame: default(frame) if frame[slot] is MISSING else frame[slot]


def _dropping_result(body: Run) -> Run:
    def run(frame: Frame) -> None:
        body(frame)

    return run


def _catching_return(body: Run) -> Run:
    def run(frame: Frame) -> Value:
        try:
            return body(frame)
        except Returned as returned:
            return returned.args[0]

    return run
