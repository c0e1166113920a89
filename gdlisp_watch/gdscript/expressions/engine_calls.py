"""Calls of the engine's global functions, and of the constructors of its primitive types."""

from __future__ import annotations

from gdlisp_watch.analyze.types import NUMBERS, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import EngineFunction
from gdlisp_watch.gdscript.code import DYNAMIC, UNTYPED, Code, Effect, Sure, call, most_effect
from gdlisp_watch.gdscript.expressions.calls import Invocation, invokes
from gdlisp_watch.gdscript.expressions.references import engine_constant
from gdlisp_watch.gdscript.frame import Destination, Frame

_TAKES_ANY_CONSTANT = ("str", "typeof")


@invokes(t.CallEngine)
def _call_engine(frame: Frame, node: t.CallEngine, _: Destination) -> Invocation:
    api, name = frame.unit.api, node.name
    arguments = frame.values(node.arguments)
    if name == "typeof" and arguments[0].constant and (primitive := api.types.get(str(arguments[0].known_type))):
        return Invocation(engine_constant(frame, primitive.constant))
    if function := api.functions.get(name):
        return Invocation(_call_function(frame, node, function, arguments))
    if name in api.type_names:
        return Invocation(_construct(frame, node, arguments))
    return Invocation(call(name, arguments))


def _call_function(frame: Frame, node: t.CallEngine, function: EngineFunction, arguments: list[Code]) -> Code:
    unit, name = frame.unit, node.name
    unit.checks.arguments(name, function.parameters, arguments, node.arguments)
    type_, sure = unit.hierarchy.type_named(function.returns), Sure.HARD
    cannot_fail = name in _TAKES_ANY_CONSTANT or (type_ == "float" and _are_numbers(arguments))
    constant = function.constant and _stays_constant(frame, node, arguments, cannot_fail)
    if type_ == DYNAMIC and set(function.parameters) == {"float"}:
        # Godot 3's parser takes `abs`, `max` and their like to give a float, whatever they are given.
        type_, sure = "float", Sure.GUESS
    code = call(name, arguments, None if constant and type_ == DYNAMIC else type_, sure)
    return _pure(code, arguments, constant) if function.constant or name == "range" else code


def _construct(frame: Frame, node: t.CallEngine, arguments: list[Code]) -> Code:
    name = node.name
    _check_constructor(frame, node, arguments)
    if name.endswith(("Array", "Dictionary")):
        # The engines warn of a constructor as a statement.
        return call(name, arguments, name)._replace(is_call=False)
    constant = _stays_constant(frame, node, arguments, cannot_fail=_are_numbers(arguments))
    return _pure(call(name, arguments, name), arguments, constant)


def _are_numbers(arguments: list[Code]) -> bool:
    return all(code.type in NUMBERS for code in arguments)


def _stays_constant(frame: Frame, node: t.CallEngine, arguments: list[Code], cannot_fail: bool) -> bool:
    """The parser works out a pure call on constants. Where that could fail, this hides an argument from it."""
    if not all(code.constant for code in arguments):
        return False
    if cannot_fail or frame.unit.checks.folded(node):
        return True
    arguments[0] = frame.unit.checks.erase(arguments[0])
    return False


def _pure(code: Code, arguments: list[Code], constant: bool) -> Code:
    """A call that changes nothing, though it may look into what it is given."""
    if constant:
        return code._replace(effect=Effect.NONE, constant=True)
    is_plain = all(each.known_type in NUMBERS for each in arguments)
    return code._replace(effect=most_effect(arguments, Effect.NONE if is_plain else Effect.READS))


def _check_constructor(frame: Frame, node: t.CallEngine, arguments: list[Code]) -> None:
    """A type has several constructors, and the parser wants one to fit."""
    checks = frame.unit.checks
    overloads = [each for each in frame.unit.api.types[node.name].constructors if len(each) == len(arguments)]
    if len(overloads) == 1:
        checks.arguments(node.name, overloads[0], arguments, node.arguments)
    elif overloads and not any(all(map(checks.fits, arguments, overload)) for overload in overloads):
        types = ", ".join(f"`{title(code.type)}`" for code in arguments if code.type not in UNTYPED)
        message = f"a value of type `{title(node.name)}` cannot be made from {types}"
        is_sure = all(code.sure == Sure.HARD for code in arguments)
        arguments[:] = [
            checks.mismatch(code, is_sure and not index, message, node.span) for index, code in enumerate(arguments)
        ]
