"""Calls of functions, and waiting for them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gdlisp_watch.analyze.types import title
from gdlisp_watch.analyze.variables import PackedCall
from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.nodes import library_call
from gdlisp_watch.gdscript.code import DYNAMIC, NULL, VOID, Binds, Code, Effect, Sure, array, call, most_effect
from gdlisp_watch.gdscript.expressions.containers import make_list
from gdlisp_watch.gdscript.expressions.functions import signature_of
from gdlisp_watch.gdscript.frame import Destination, Frame, lowers_put, lowers_value, registrar

_SIZED = ("Array", "Dictionary", "String")


class Invocation(NamedTuple):
    code: Code
    waits: bool = False
    may_wait: bool = False
    """It could reach a method that waits."""
    targets: Sequence[t.Lambda] = ()
    """The module's own functions that it could reach."""
    name: str = ""


INVOKERS: dict[type, Callable[[Frame, Any, Destination], Invocation]] = {}
"""The destination only tells whether, and where, the value is used."""
invokes = registrar(INVOKERS)
USED = Destination("assign")
_CALLS = (t.Call, PackedCall, t.CallValue, t.CallEngine, t.CallMethod, t.CallSuper)


@lowers_put(*_CALLS)
def _put_call(frame: Frame, node: t.Expr, destination: Destination) -> None:
    invocation = INVOKERS[type(node)](frame, node, destination)
    code = invocation.code
    if destination.is_result and frame.function and frame.unit.api.major == 4:
        if invocation.targets:
            frame.unit.tail_calls.append((frame.function, list(invocation.targets)))
        if invocation.waits or invocation.may_wait:
            frame.unit.analysis.waiting.add(frame.function)
            code = frame.unit.engine.awaited(frame, invocation, False, node.span)
    elif destination.kind != "discard":
        _check_awaited(frame, invocation, node)
    frame.deliver(code, destination, node.span)


@lowers_value(*_CALLS)
def _call_value(frame: Frame, node: t.Expr) -> Code:
    invocation = INVOKERS[type(node)](frame, node, USED)
    _check_awaited(frame, invocation, node)
    return _given(frame, invocation.code, node)


def _given(frame: Frame, code: Code, node: t.Expr) -> Code:
    if code.type != VOID:
        return code
    frame.emit(code.text, node.span)
    return NULL


def _check_awaited(frame: Frame, invocation: Invocation, node: t.Expr) -> None:
    if invocation.waits:
        message = f"`{invocation.name}` waits, so its value is only there after an `await`"
        frame.unit.error("not-awaited", message, node.span, "write `(await ...)` around the call")


def _wait(frame: Frame, node: t.Await | t.Yield, destination: Destination) -> Code:
    engine = frame.unit.engine
    if isinstance(node, t.Yield):
        return engine.signal_awaited(frame, node)
    invoke = INVOKERS.get(type(node.call))
    invocation = invoke(frame, node.call, destination) if invoke else Invocation(frame.value(node.call))
    return engine.awaited(frame, invocation, node.stepwise, node.span)


@lowers_put(t.Await, t.Yield)
def _put_wait(frame: Frame, node: t.Await | t.Yield, destination: Destination) -> None:
    code = _wait(frame, node, USED if frame.unit.api.major == 3 else destination._replace(is_result=False))
    if destination.kind != "discard" or code.binds != Binds.ATOM:
        frame.deliver(code, destination, node.span)


@lowers_value(t.Await, t.Yield)
def _wait_value(frame: Frame, node: t.Await | t.Yield) -> Code:
    code = _given(frame, _wait(frame, node, USED), node)
    # As a statement of its own, so that the operands before it are safe while others run.
    return code if code.is_repeatable else frame.stored(code, node.span, "awaited")


@invokes(t.Call, PackedCall)
def _call_function(frame: Frame, node: t.Call, _: Destination) -> Invocation:
    unit, target = frame.unit, node.function
    if target == (t.LIBRARY, "apply") and type(node) is not PackedCall and unit.api.major == 4:
        return Invocation(_apply_in_place(frame, node))
    arguments = frame.values(node.arguments)
    captures: list[Code] = []
    if isinstance(target, t.Variable):
        function = unit.analysis.local_functions[target]
        signature, targets = signature_of(unit, function), [function]
        home, name = unit.lifted[target]
        text = name if home is frame.home else f"{_class_text(frame, home.name)}.{name}"
        captures = frame.holders(unit.analysis.captures(function))
    else:
        if target == (t.LIBRARY, "len") and (length := _length(frame, arguments[0])):
            return Invocation(length)
        signature = unit.signature("function", target)
        text = unit.function_text(target.module, signature.identifier, frame.home)
        targets = [unit.layout.methods[unit.layout.script, signature.identifier]] if target.module == unit.path else []
    if signature.parameter_types:
        unit.checks.arguments(target.name, signature.parameter_types, arguments, node.arguments)
    fixed = signature.required + signature.optional
    if signature.rest and type(node) is not PackedCall and len(arguments) > fixed:
        rest = array(arguments[fixed:])
        arguments[fixed:] = [make_list(frame, rest) if signature.rest == "list" else rest]
    code = call(text, [*captures, *arguments], unit.hierarchy.type_named(signature.type) if signature.type else None)
    return Invocation(code, signature.waits, targets=targets, name=target.name)


def _apply_in_place(frame: Frame, node: t.Call) -> Code:
    """Called from here and not from the library, a function that waits can be awaited."""
    function, *given = node.arguments
    spread = library_call(node.span, "sys/spread", t.MakeArray(node.span, given))
    callable_, arguments = _callable(frame, function, [spread])
    return call(f"{callable_.receiver}.callv", arguments, DYNAMIC)


def _class_text(frame: Frame, name: str) -> str:
    unit = frame.unit
    return (unit.value_code(unit.path, name, frame.home) if name else unit.script_code(unit.script_path, None)).text


def _length(frame: Frame, value: Code) -> Code | None:
    """The library's `len` also takes lists, but a call of it costs more than most loops' bodies."""
    effect = max(value.effect, Effect.READS)
    if value.known_type in _SIZED:
        return Code(f"len({value.text})", Binds.CALL, effect, "int", constant=value.constant, is_call=True)
    if not value.is_repeatable or value.constant or value.type not in (None, DYNAMIC, *_SIZED):
        return None
    if not frame.loop_depth and not (frame.function and frame.unit.heat.is_hot(frame.function)):
        return None
    general = call(frame.unit.library_function("len", frame.home), [value])
    likely = value.type if value.type in _SIZED else "Array"
    text = f"len({value.text}) if {value.text} is {likely} else {general.text}"
    return Code(text, Binds.TERNARY, effect, "int", Sure.KNOWN)


def in_receiver_order(frame: Frame, receiver: Code, node: t.Expr, arguments: list[t.Expr]) -> tuple[Code, list[Code]]:
    """Godot 4 evaluates a call's arguments before its receiver."""
    receiver, *codes = frame.values(arguments, [receiver])
    effect = most_effect(codes)
    if frame.unit.api.major == 3 or min(receiver.effect, effect) < Effect.READS:
        return receiver, codes
    if receiver.effect == Effect.WRITES or (effect == Effect.WRITES and _may_change(frame, node, arguments)):
        return frame.stored(receiver, node.span, "receiver"), codes
    return receiver, codes


def _may_change(frame: Frame, receiver: t.Expr, arguments: list[t.Expr]) -> bool:
    while isinstance(receiver, t.GetField):
        receiver = receiver.owner
    is_path = isinstance(receiver, (t.Self, t.Local, t.EngineValue))
    return not is_path or frame.unit.interference.may_assign(arguments)


@invokes(t.CallValue)
def _call_function_value(frame: Frame, node: t.CallValue, _: Destination) -> Invocation:
    return Invocation(frame.unit.engine.call_value(*_callable(frame, node.function, node.arguments)))


def _callable(frame: Frame, node: t.Expr, operands: list[t.Expr]) -> tuple[Code, list[Code]]:
    unit = frame.unit
    function, arguments = in_receiver_order(frame, frame.value(node), node, operands)
    # Godot 3's parser would check the arguments of a closure that is made on the spot.
    is_closure = function.sure != Sure.HARD and unit.hierarchy.find(function.type, "function", "call_func")
    if function.meta or not (is_closure or function.type in (None, DYNAMIC, "Callable")):
        is_sure = function.sure == Sure.HARD and unit.checks.is_primitive(function.type) and function.type != "null"
        message = f"a value of type `{title(function.type)}` is not a function"
        function = unit.checks.mismatch(function, is_sure, message, node.span)
    return function, arguments
