"""Names, bindings and assignments."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.access import get_field, get_index, get_stored, set_field, set_index, set_stored
from gdlisp_watch.evaluate.errors import EvaluationError, needs_engine
from gdlisp_watch.evaluate.functions import Frame, Run
from gdlisp_watch.evaluate.nodes.compiler import Compiler, binding, rule
from gdlisp_watch.evaluate.nodes.frames import SELF
from gdlisp_watch.evaluate.nodes.places import Part, Place, Slot, Stored
from gdlisp_watch.evaluate.values import Value

_PLACE_WORK = 10


@rule(t.Local)
def _local(compiler: Compiler, node: t.Local) -> Run:
    return compiler.read(node.variable)


@rule(t.Self)
def _self(compiler: Compiler, _: t.Self) -> Run:
    slot = compiler.layout.slot(SELF)
    return lambda frame: frame[slot][0]


@rule(t.Global)
def _global(_: Compiler, node: t.Global) -> Run:
    name = node.name

    def run(frame: Frame) -> Value:
        try:
            return frame[0].global_value(name)
        except EvaluationError as error:
            raise error.during(name.name, node.span) from None

    return run


@rule(t.EngineValue)
def _engine_value(_: Compiler, node: t.EngineValue) -> Run:
    def run(frame: Frame) -> Value:
        try:
            return frame[0].engine.value(node.kind, node.name)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.RawName)
def _raw_name(_: Compiler, node: t.RawName) -> Run:
    def run(frame: Frame) -> Value:
        engine = frame[0].engine
        if node.name in frame[0].api.constants:
            return engine.value("constant", node.name)
        if node.name in ("true", "false", "null"):
            return None if node.name == "null" else node.name == "true"
        raise needs_engine(f"`{node.name}`").at(node.span)

    return run


@rule(t.Resource)
def _resource(_: Compiler, node: t.Resource) -> Run:
    def run(frame: Frame) -> Value:
        try:
            return frame[0].engine.script(node.path)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.Let)
def _let(compiler: Compiler, node: t.Let) -> Run:
    layout = compiler.layout
    bindings = []
    for each in node.bindings:
        variable = each.variable
        initial = compiler.hinted(compiler.compile(each.value), variable.type, f"`{variable.name}`", each.value.span)
        bindings.append((layout.declare(variable), initial, variable in layout.boxed))
    body = compiler.compile(node.body)
    if len(bindings) == 1:
        return binding(*bindings[0], body)

    def run(frame: Frame) -> Value:
        for slot, value, is_boxed in bindings:
            frame[slot] = [value(frame)] if is_boxed else value(frame)
        return body(frame)

    return run


@rule(t.SetLocal)
def _set_local(compiler: Compiler, node: t.SetLocal) -> Run:
    variable = node.variable
    value = compiler.hinted(compiler.compile(node.value), variable.type, f"`{variable.name}`", node.span)
    slot = compiler.layout.slot(variable)

    def in_frame(frame: Frame) -> Value:
        frame[slot] = result = value(frame)
        return result

    def in_box(frame: Frame) -> Value:
        frame[slot][0] = result = value(frame)
        return result

    return in_box if variable in compiler.layout.boxed else in_frame


@rule(t.SetField)
def _set_field(compiler: Compiler, node: t.SetField) -> Run:
    owner, value = compile_place(compiler, node.owner), compiler.compile(node.value)
    write = set_stored if node.is_storage else set_field

    def run(frame: Frame) -> Value:
        try:
            place, result = owner(frame), value(frame)
            place.change_part(frame[0], write, node.name, result)
        except EvaluationError as error:
            raise error.at(node.span) from None
        return result

    return run


@rule(t.SetIndex)
def _set_index(compiler: Compiler, node: t.SetIndex) -> Run:
    value, owner, key = compiler.compile(node.value), compile_place(compiler, node.owner), compiler.compile(node.key)

    def run(frame: Frame) -> Value:
        try:
            result = value(frame)
            owner(frame).change_part(frame[0], set_index, key(frame), result)
        except EvaluationError as error:
            raise error.at(node.span) from None
        return result

    return run


def compile_place(compiler: Compiler, node: t.Expr) -> Callable[[Frame], Place]:
    compiler.work += _PLACE_WORK
    if isinstance(node, t.Local):
        slot = compiler.layout.slot(node.variable)
        if node.variable in compiler.layout.boxed:
            return lambda frame: Slot(frame[slot], 0)
        return lambda frame: Slot(frame, slot)
    if isinstance(node, t.GetField):
        owner, name = compile_place(compiler, node.owner), node.name
        if node.is_storage:
            return lambda frame: Stored(frame[0], owner(frame), name, get_stored, set_stored)
        return lambda frame: Part(frame[0], owner(frame), name, get_field, set_field)
    if isinstance(node, t.GetIndex):
        owner, key = compile_place(compiler, node.owner), compiler.compile(node.key)
        return lambda frame: Part(frame[0], owner(frame), key(frame), get_index, set_index)
    value = compiler.compile(node)
    return lambda frame: Place(value(frame))
