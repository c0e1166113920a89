"""What the engine's operators, loops and functions give, by the names of types alone."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gdlisp_watch.engine.api import EngineApi

NUMBERS = ("int", "float")
COMPARISONS = frozenset(("==", "!=", "<", "<=", ">", ">=", "in"))
_GIVE_WHAT_THEY_GET = ("abs", "sign", "min", "max", "clamp", "floor", "ceil", "round")
_PACKED_ELEMENTS = {"Byte": "int", "Int": "int", "Int32": "int", "Int64": "int"}
_PACKED_ELEMENTS |= {"Real": "float", "Float32": "float", "Float64": "float"}
_PACKED = re.compile(r"(?:Packed|Pool)(\w+)Array")
_INTERCHANGEABLE = (
    {"int", "float", "bool"},
    {"String", "StringName"},
    {"String", "NodePath"},
    *({name, name + "i"} for name in ("Vector2", "Vector3", "Vector4", "Rect2")),
)


def operation_type(api: EngineApi, operator: str, left: str, right: str = "") -> str | None:
    """None if the engine refuses these operands. A unary operator has no `right`. Any other name is a class's."""
    names = api.type_names
    if not right or (left in names and right in names):
        return api.operator_result(operator, left, right)
    if operator in ("==", "!="):
        return "bool" if all(side == "null" or side not in names for side in (left, right)) else None
    if operator == "in":
        return "bool" if right in ("Array", "Dictionary") or left in ("String", "StringName") else None
    return "String" if (operator, left) == ("%", "String") else None


def converts(actual: str, expected: str) -> bool:
    """Whether a place of a primitive type takes a value of another type."""
    if "Array" in (actual, expected):
        return actual.endswith("Array") and expected.endswith("Array")
    if expected == "Color":
        return actual in ("Color", "String", "int")
    return actual == expected or any(actual in group and expected in group for group in _INTERCHANGEABLE)


def element_type(name: str) -> str | None:
    """That of each element of a string, a vector or a packed array."""
    if packed := _PACKED.fullmatch(name):
        return _PACKED_ELEMENTS.get(packed[1], packed[1])
    if name.startswith("Vector"):
        return "int" if name.endswith("i") else "float"
    return name if name == "String" else None


def item_type(name: str) -> str | None:
    """What a `for` gives its variable."""
    return "int" if name == "int" else element_type(name)


def engine_function_type(api: EngineApi, name: str, arguments: Sequence[str | None]) -> str | None:
    """The result of a global function or of a primitive type's constructor, which may be `void`."""
    function = api.functions.get(name)
    if function is None:
        return name if name in api.type_names else None
    if function.returns != "Variant":
        return function.returns
    is_uniform = name in _GIVE_WHAT_THEY_GET and len(set(arguments)) == 1 and arguments[0] in NUMBERS
    return arguments[0] if is_uniform else None
