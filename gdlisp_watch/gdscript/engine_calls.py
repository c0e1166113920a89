"""Calls of the engine's global functions, and of the constructors of its primitive types."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.calls import Invocation, invokes
from gdlisp_watch.gdscript.code import DYNAMIC, UNTYPED, Code, Effect, Sure, call, most_effect
from gdlisp_watch.gdscript.frame import Destination, Frame
from gdlisp_watch.gdscript.references import engine_constant
from gdlisp_watch.gdscript.types import NUMBERS, title

_TAKES_ANY_CONSTANT = ("str", "typeof")


@invokes(t.CallEngine)
def _call_engine(frame: Frame, node: t.CallEngine, _: Destination) -> Invocation:
    unit, name = frame.unit, node.name
    arguments = frame.values(node.arguments)
    function = unit.api.functions.get(name)
    if name == "typeof" and arguments[0].constant and (primitive := unit.api.types.get(str(arguments[0].known_type))):
        return Invocation(engine_constant(frame, primitive.constant))
    if function:
        unit.checks.arguments(name, function.parameters, arguments, node.arguments)
        type_, is_pure = unit.hierarchy.type_named(function.returns), function.constant
        is_foolproof = name in _TAKES_ANY_CONSTANT or all(code.type in NUMBERS for code in arguments)
        is_foolproof = is_foolproof and (type_ == "float" or name in _TAKES_ANY_CONSTANT)
    elif name in unit.api.type_names:
        _check_constructor(frame, node, arguments)
        type_, is_pure = name, not name.endswith(("Array", "Dictionary"))
        is_foolproof = all(code.type in NUMBERS for code in arguments)
    else:
        return Invocation(call(name, arguments))
    constant = is_pure and all(code.constant for code in arguments)
    if constant and not is_foolproof and not unit.checks.folded(node):
        arguments[0], constant = unit.checks.erase(arguments[0]), False
    # Godot 3's parser takes `abs`, `max` and their like to give a float, whatever they are given.
    sure = Sure.HARD
    if function and type_ == DYNAMIC and set(function.parameters) == {"float"}:
        type_, sure = "float", Sure.GUESS
    code = call(name, arguments, None if constant and type_ == DYNAMIC else type_, sure)
    if is_pure or name == "range":
        is_plain = all(each.known_type in NUMBERS for each in arguments)
        effect = Effect.NONE if constant else most_effect(arguments, Effect.NONE if is_plain else Effect.READS)
        code = code._replace(effect=effect, constant=constant)
    elif not function:
        code = code._replace(is_call=False)  # The engines warn of a constructor as a statement.
    return Invocation(code)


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
