"""The conversions that the engine makes without being asked: of arguments, hinted variables and packed elements."""

from __future__ import annotations

from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, describe_type, type_name
from gdlisp_watch.evaluate.numbers import single, truncate, wrap32
from gdlisp_watch.evaluate.structs import STRUCTS, Struct
from gdlisp_watch.evaluate.values import MISSING, NodePath, Packed, StringName, Value

_ELEMENTS = {"Byte": "int", "Int": "int", "Int32": "int", "Int64": "int"}
_ELEMENTS |= {"Real": "float", "Float32": "float", "Float64": "float"}


def packed_element(name: str) -> str | None:
    """The type that a packed array of this type holds."""
    if not name.startswith(("Packed", "Pool")) or not name.endswith("Array"):
        return None
    middle = name.removeprefix("Packed").removeprefix("Pool").removesuffix("Array")
    return _ELEMENTS.get(middle, middle)


def implicitly(machine: Host, value: Value, wanted: str) -> Value:
    """The value as one of the wanted type, or `MISSING`."""
    actual = type_name(machine, value)
    if actual == wanted or wanted == "Variant":
        return value
    if actual in ("int", "float", "bool") and wanted in ("int", "float", "bool"):
        return bool(value) if wanted == "bool" else float(value) if wanted == "float" else truncate(value)
    if actual in ("String", "StringName", "NodePath") and wanted in ("String", "StringName", "NodePath"):
        text = value.text if actual == "NodePath" else str(value)
        return text if wanted == "String" else StringName(text) if wanted == "StringName" else NodePath(text)
    if isinstance(value, Struct) and wanted.removesuffix("i") == actual.removesuffix("i"):
        kind = STRUCTS[wanted]
        return kind(
            type(zero)(part) if isinstance(zero, Struct) else part for part, zero in zip(value, kind.zero, strict=True)
        )
    if wanted == "Color" and actual in ("String", "int"):
        return machine.engine.color(value)
    if wanted == "Array" and type(value) is Packed:
        machine.reserve_elements(len(value))
        return list(value.items)
    if actual == "Array" and (element := packed_element(wanted)):
        array = Packed(wanted, element, [])
        machine.spend(3 * len(value))
        array.items = [element_for(machine, array, item, explicit=True) for item in value]
        return array
    if wanted not in machine.api.type_names and actual in ("Object", "null"):
        return value
    return MISSING


def require(machine: Host, value: Value, wanted: str, what: str) -> Value:
    converted = implicitly(machine, value, wanted)
    if converted is MISSING:
        raise failure(f"{what} must be {describe_type(wanted)}, not {describe(machine, value)}")
    return converted


def element_for(machine: Host, array: Packed, value: Value, explicit: bool = False) -> Value:
    """The value as the array stores it."""
    if explicit and implicitly(machine, value, array.element) is MISSING:
        value = machine.engine.convert(value, array.element)
    value = require(machine, value, array.element, f"an element of a `{array.kind}`")
    if array.kind.endswith("64Array"):
        return value
    if array.element == "int":
        return value % 256 if "Byte" in array.kind else wrap32(value)
    return single(value) if array.element == "float" else value
