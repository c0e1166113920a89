"""Calls of the engine's global functions, and of the constructors of its primitive types."""

from __future__ import annotations

from gdlisp_watch.analyze.types import NUMBERS, VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Binds, Code, Effect, call, most_effect
from gdlisp_watch.gdscript.expressions.calls import invokes
from gdlisp_watch.gdscript.expressions.references import engine_constant
from gdlisp_watch.gdscript.frame import Destination, Frame

_STRING_PREFIXES = {("StringName", 4): "&", ("NodePath", 4): "^", ("NodePath", 3): "@"}


@invokes(t.CallEngine)
def _call_engine(frame: Frame, node: t.CallEngine, _: Destination) -> Code:
    api, name = frame.unit.api, node.name
    arguments = frame.values(node.arguments)
    if name == "typeof" and arguments[0].constant and (primitive := api.types.get(str(arguments[0].type))):
        return engine_constant(frame, primitive.constant)
    if (prefix := _STRING_PREFIXES.get((name, api.major))) and len(arguments) == 1 and _is_quoted(arguments[0]):
        return Code(prefix + arguments[0].text, constant=True)
    if function := api.functions.get(name):
        code = call(name, arguments, VOID if function.returns == VOID else None)
        return _pure(code, arguments, function.constant) if function.constant or name == "range" else code
    if name not in api.type_names:
        return call(name, arguments)
    if name.endswith(("Array", "Dictionary")):
        # The engines warn of a constructor as a statement.
        return call(name, arguments)._replace(is_call=False)
    return _pure(call(name, arguments), arguments, True)


def _is_quoted(code: Code) -> bool:
    return code.binds == Binds.ATOM and code.text[0] == '"'


def _pure(code: Code, arguments: list[Code], is_folded: bool) -> Code:
    """A call that changes nothing, though it may look into what it is given."""
    if is_folded and all(each.constant for each in arguments):
        return code._replace(effect=Effect.NONE, constant=True)
    is_plain = all(each.type in NUMBERS for each in arguments)
    return code._replace(effect=most_effect(arguments, Effect.NONE if is_plain else Effect.READS))
