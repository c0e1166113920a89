"""Sequences, branches and loops."""

from __future__ import annotations

from collections.abc import Iterable

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.access import iterate
from gdlisp_watch.evaluate.errors import EvaluationError, failure
from gdlisp_watch.evaluate.functions import Frame, Run
from gdlisp_watch.evaluate.kinds import type_name
from gdlisp_watch.evaluate.nodes.compiler import Compiler, Returned, binding, rule
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.values import Value

_JUMP_WORK = 8


class _Broke(Exception):
    pass


class _Continued(Exception):
    pass


@rule(t.Progn)
def _progn(compiler: Compiler, node: t.Progn) -> Run:
    if not node.body:
        return lambda _: None
    *effects, last = [compiler.compile(part) for part in node.body]

    def run(frame: Frame) -> Value:
        for effect in effects:
            effect(frame)
        return last(frame)

    return run


@rule(t.Cond)
def _cond(compiler: Compiler, node: t.Cond) -> Run:
    clauses = []
    longest = 0
    for clause in node.clauses:
        condition, work = compiler.compile(clause.test), compiler.work
        clauses.append((condition, compiler.compile(clause.body) if clause.body else None))
        longest, compiler.work = max(longest, compiler.work), work
    otherwise = compiler.compile(node.otherwise)
    compiler.work = max(longest, compiler.work)
    if len(clauses) == 1 and (then := clauses[0][1]):
        return lambda frame: then(frame) if condition(frame) else otherwise(frame)

    def run(frame: Frame) -> Value:
        for test, body in clauses:
            if value := test(frame):
                return body(frame) if body else value
        return otherwise(frame)

    return run


@rule(t.Logic)
def _logic(compiler: Compiler, node: t.Logic) -> Run:
    *leading, last = [compiler.compile(operand) for operand in node.operands]
    decisive = node.operator == "or"

    def run(frame: Frame) -> Value:
        for operand in leading:
            value = operand(frame)
            if bool(value) is decisive:
                return value
        return last(frame)

    return run


@rule(t.While)
def _while(compiler: Compiler, node: t.While) -> Run:
    work = compiler.work
    test, body = compiler.compile(node.test), compiler.compile(node.body)
    cost, span = compiler.steps_since(work), node.span

    def run(frame: Frame) -> None:
        machine = frame[0]
        while True:
            try:
                machine.fuel -= cost
                if machine.fuel < 0:
                    machine.refuel()
                if not test(frame):
                    return
                body(frame)
            except _Continued:
                pass
            except _Broke:
                return
            except EvaluationError as error:
                raise error.at(span) from None

    return run


@rule(t.For)
def _for(compiler: Compiler, node: t.For) -> Run:
    items = _items(compiler, node.sequence)
    slot, is_boxed = compiler.layout.declare(node.variable), node.variable in compiler.layout.boxed
    work = compiler.work
    body = compiler.compile(node.body)
    if hint := node.variable.type:
        element = compiler.hinted(compiler.read(node.variable), hint, f"`{node.variable.name}`", node.span)
        body = binding(slot, element, is_boxed, body)
    cost, span = compiler.steps_since(work), node.span

    def run(frame: Frame) -> None:
        machine = frame[0]
        try:
            for item in items(frame):
                machine.fuel -= cost
                if machine.fuel < 0:
                    machine.refuel()
                frame[slot] = [item] if is_boxed else item
                try:
                    body(frame)
                except _Continued:
                    pass
                except _Broke:
                    return
        except EvaluationError as error:
            raise error.at(span) from None

    return run


def _items(compiler: Compiler, sequence: t.Expr) -> Run:
    if not (isinstance(sequence, t.CallEngine) and sequence.name == "range"):
        value = compiler.compile(sequence)
        return lambda frame: iterate(frame[0], value(frame))
    bounds = compiler.compile_all(sequence.arguments)

    def numbers(frame: Frame) -> Iterable[int]:
        """As in the engine, a loop over a range makes no array."""
        from gdlisp_watch.evaluate.builtins.general import range_of

        frame[0].spend(4)
        return range_of(frame[0], bounds(frame))

    return numbers


@rule(t.Jump)
def _jump(compiler: Compiler, node: t.Jump) -> Run:
    jump = _Broke if node.keyword == "break" else _Continued
    compiler.work += _JUMP_WORK

    def run(_: Frame) -> None:
        raise jump

    return run


@rule(t.Return)
def _return(compiler: Compiler, node: t.Return) -> Run:
    value = compiler.compile(node.value)
    compiler.has_return = True
    compiler.work += _JUMP_WORK

    def run(frame: Frame) -> None:
        raise Returned(value(frame))

    return run


@rule(t.Assert)
def _assert(compiler: Compiler, node: t.Assert) -> Run:
    test, message = compiler.compile(node.test), compiler.compile(node.message) if node.message else None

    def run(frame: Frame) -> None:
        if not test(frame):
            reason = ": " + " ".join(text_of(frame[0], message(frame))[:1000].splitlines()) if message else ""
            raise failure("an assertion failed" + reason).at(node.span)

    return run


@rule(t.Breakpoint)
def _breakpoint(_: Compiler, node: t.Breakpoint) -> Run:
    return lambda _: None


@rule(t.Yield)
def _yield(_: Compiler, node: t.Yield) -> Run:
    def run(frame: Frame) -> Value:
        try:
            return frame[0].wait()
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.Await)
def _await(compiler: Compiler, node: t.Await) -> Run:
    call = compiler.compile(node.call)

    def run(frame: Frame) -> Value:
        value = call(frame)
        try:
            return frame[0].wait() if type_name(frame[0], value) == "Signal" else value
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run
