"""Calls of functions, and waiting for them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gdlisp_watch.analyze.forwarding import PackedCall, signature_of
from gdlisp_watch.analyze.refusals.calls import waits_for_call
from gdlisp_watch.analyze.types import VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import NULL, Binds, Code, Effect, array, call, most_effect
from gdlisp_watch.gdscript.expressions.containers import make_list
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame, lowers_put, lowers_value, registrar

_INVOKERS: dict[type, Callable[[Frame, Any, Destination], Code]] = {}
"""The destination only tells whether, and where, the value is used."""
invokes = registrar(_INVOKERS)
_USED = Destination("assign")
_CALLS = (t.Call, PackedCall, t.CallValue, t.CallEngine, t.CallMethod, t.CallSuper)
_LENGTH = t.GlobalName(t.LIBRARY, "len")


def _call(frame: Frame, node: t.Expr, destination: Destination) -> Code:
    code = _INVOKERS[type(node)](frame, node, destination)
    return frame.unit.engine.awaited(frame, code, node) if node in frame.unit.module.waiting.awaited else code


@lowers_put(*_CALLS)
def _put_call(frame: Frame, node: t.Expr, destination: Destination) -> None:
    code = _call(frame, node, destination)
    frame.deliver(code if destination.kind == "discard" else frame.settled(node, code), destination, node.span)


@lowers_value(*_CALLS)
def _call_value(frame: Frame, node: t.Expr) -> Code:
    return _given(frame, _call(frame, node, _USED), node)


def _given(frame: Frame, code: Code, node: t.Expr) -> Code:
    if code.type != VOID:
        return code
    frame.emit(code.text, node.span)
    return NULL


def is_relayed(frame: Frame, node: t.Expr, destination: Destination) -> bool:
    return destination.kind == "return" and frame.unit.module.waiting.is_relayed(node)


def relayed(frame: Frame, helper: str, callee: list[Code], arguments: list[Code]) -> Code:
    given = [array([each.standalone for each in arguments])] if arguments else []
    return call(frame.unit.library_function(helper, frame.home), [*callee, *given])


def _wait(frame: Frame, node: t.Await | t.Yield, destination: Destination) -> Code:
    engine = frame.unit.engine
    if isinstance(node, t.Await):
        invoke = _INVOKERS.get(type(node.call))
        code = invoke(frame, node.call, destination) if invoke else frame.value(node.call)
        return engine.awaited(frame, code, node.call, node.stepwise)
    if frame.unit.api.major == 4 and waits_for_call(node):
        return engine.completed(frame, _INVOKERS[type(node.operands[0])](frame, node.operands[0], _USED), node)
    return engine.signal_awaited(frame.values(node.operands))


@lowers_put(t.Await, t.Yield)
def _put_wait(frame: Frame, node: t.Await | t.Yield, destination: Destination) -> None:
    code = _wait(frame, node, DISCARD if destination.kind == "discard" and frame.unit.api.major == 4 else _USED)
    if destination.kind != "discard" or code.binds != Binds.ATOM:
        frame.deliver(code, destination, node.span)


@lowers_value(t.Await, t.Yield)
def _wait_value(frame: Frame, node: t.Await | t.Yield) -> Code:
    code = waited_value(frame, node)
    # As a statement of its own, so that the operands before it are safe while others run.
    return code if code.is_repeatable else frame.stored(code, node.span, "awaited")


def waited_value(frame: Frame, node: t.Await | t.Yield) -> Code:
    return _given(frame, _wait(frame, node, _USED), node)


@invokes(t.Call, PackedCall)
def _call_function(frame: Frame, node: t.Call, _: Destination) -> Code:
    unit, target = frame.unit, node.function
    arguments = frame.values(node.arguments)
    captures: list[Code] = []
    if isinstance(target, t.Variable):
        function = unit.variables.local_functions[target]
        signature, is_void = signature_of(function), isinstance(function.returns, t.VoidType)
        home, name = unit.lifted[target]
        text = name if home is frame.home else f"{_class_text(frame, home.name)}.{name}"
        captures = frame.holders(unit.variables.captures(function))
    elif target == _LENGTH and (length := _length(frame, arguments[0])):
        return length
    else:
        signature = unit.signature("function", target)
        text, is_void = unit.function_text(target.module, signature.identifier, frame.home), signature.type == VOID
    fixed = signature.required + signature.optional
    if signature.rest and type(node) is not PackedCall and len(arguments) > fixed:
        rest = array(arguments[fixed:])
        arguments[fixed:] = [make_list(frame, rest) if signature.rest == "list" else rest]
    if node in unit.module.waiting.unawaited:
        text, arguments = text + ".call", [each.standalone for each in arguments]
    return call(text, [*captures, *arguments], VOID if is_void else None)


def _class_text(frame: Frame, name: str) -> str:
    unit = frame.unit
    if not name:
        return unit.script_code(unit.script_path).text
    outer, dot, inner = name.partition(".")
    return unit.value_code(unit.path, outer, frame.home).text + dot + inner


def _length(frame: Frame, value: Code) -> Code | None:
    """The library's `len` also takes lists, but a call of it costs more than most loops' bodies."""
    effect = max(value.effect, Effect.READS)
    if value.type == "String" or str(value.type).endswith(("Array", "Dictionary")):
        is_method_faster = frame.unit.api.major == 4 and value.type != "String" and value.binds == Binds.ATOM
        text = f"{value.text}.size()" if is_method_faster and not value.constant else f"len({value.text})"
        return Code(text, Binds.CALL, effect, constant=value.constant, is_call=True)
    if not value.is_repeatable or value.constant or value.type:
        return None
    if not frame.loop_depth and not (frame.function and frame.unit.module.heat.is_hot(frame.function)):
        return None
    general = call(frame.unit.library_function("len", frame.home), [value])
    return Code(f"len({value.text}) if {value.text} is Array else {general.text}", Binds.TERNARY, effect)


def in_receiver_order(frame: Frame, receiver: Code, node: t.Expr, arguments: list[t.Expr]) -> tuple[Code, list[Code]]:
    """Godot 4 evaluates a call's arguments before its receiver."""
    receiver, *codes = frame.values(arguments, [receiver])
    effect = most_effect(codes)
    if frame.unit.api.major == 3 or min(receiver.effect, effect) < Effect.READS:
        return receiver, codes
    if receiver.effect == Effect.WRITES or (effect == Effect.WRITES and _may_change(frame, receiver, node, arguments)):
        return frame.stored(receiver, node.span, "receiver"), codes
    return receiver, codes


def _may_change(frame: Frame, code: Code, receiver: t.Expr, arguments: list[t.Expr]) -> bool:
    while isinstance(receiver, t.GetField):
        receiver = receiver.owner
    is_path = isinstance(receiver, (t.Self, t.Local, t.EngineValue)) or code.text[0] == "$"
    return not is_path or frame.unit.module.interference.may_assign(arguments)


@invokes(t.CallValue)
def _call_function_value(frame: Frame, node: t.CallValue, destination: Destination) -> Code:
    if is_relayed(frame, node, destination):
        function, *arguments = frame.values([node.function, *node.arguments])
        return relayed(frame, "sys/last-call", [function], arguments)
    function, arguments = in_receiver_order(frame, frame.value(node.function), node.function, node.arguments)
    return frame.unit.engine.call_value(function, arguments)
