"""Types, and the tests and casts that take one."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Frame, Run
from gdlisp_watch.evaluate.hints import Collection, as_hint, cast, hint_code
from gdlisp_watch.evaluate.nodes.compiler import Compiler, rule
from gdlisp_watch.evaluate.types import LIBRARY_TYPES, as_type
from gdlisp_watch.evaluate.values import Cons, Value

_TEST_WORK = 3
_CONS = t.GlobalName(t.LIBRARY, "Cons")


@rule(t.AnyType)
def _any(_: Compiler, node: t.AnyType) -> Run:
    return lambda _: LIBRARY_TYPES["Any"]


@rule(t.CollectionType)
def _collection(compiler: Compiler, node: t.CollectionType) -> Run:
    elements = compiler.compile_all([hint_code(element) for element in node.elements])

    def run(frame: Frame) -> Value:
        if frame[0].major == 3:
            return frame[0].engine.primitive_type(node.name)
        return Collection(node.name, [as_hint(frame[0], element) for element in elements(frame)])

    return run


@rule(t.Cast)
def _cast(compiler: Compiler, node: t.Cast) -> Run:
    value, kind = compiler.compile(node.value), compiler.compile(hint_code(node.type))
    compiler.work += _TEST_WORK

    def run(frame: Frame) -> Value:
        subject = value(frame)
        try:
            return cast(frame[0], subject, as_hint(frame[0], kind(frame)))
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.IsInstance)
def _is_instance(compiler: Compiler, node: t.IsInstance) -> Run:
    value = compiler.compile(node.value)
    if isinstance(node.type, t.Global) and node.type.name == _CONS:
        return lambda frame: type(value(frame)) is Cons
    kind = compiler.compile(node.type)
    compiler.work += _TEST_WORK

    def run(frame: Frame) -> Value:
        subject = value(frame)
        try:
            return as_type(frame[0], kind(frame)).includes(frame[0], subject)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run
