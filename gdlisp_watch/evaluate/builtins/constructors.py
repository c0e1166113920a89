"""Making a value of a primitive type: by its constructors, by `convert`, and from its constants."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins.parsing import digits_as_int, leading_float
from gdlisp_watch.evaluate.conversions import implicitly, packed_element
from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.functions import MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, describe_type, type_name
from gdlisp_watch.evaluate.objects.signals import Signal
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.structs import STRUCTS, Basis, Color, Plane, Struct, Transform2D, Transform3D, Vector3
from gdlisp_watch.evaluate.values import MISSING, Dictionary, NodePath, Packed, StringName, Value

_EMPTY: dict[str, type] = {"null": type(None), "bool": bool, "int": int, "float": float, "String": str, "Array": list}
_EMPTY |= {"Dictionary": Dictionary, "StringName": StringName}


def construct(machine: Host, name: str, arguments: list[Value]) -> Value:
    machine.spend(4 + 2 * len(arguments))
    if not arguments:
        return _empty(name)
    values = _matching(machine, name, arguments)
    if name in STRUCTS:
        return _struct(machine, STRUCTS[name], values)
    if name == "Callable" and len(values) == 2:
        return MethodReference(*values)
    if name == "Signal" and len(values) == 2:
        return Signal(*values)
    if len(values) > 1:
        raise needs_engine(f"a typed `{name}`")
    if type(values[0]) is Packed and values[0].kind == name:
        machine.reserve_elements(len(values[0]))
        return values[0].holding(list(values[0]))
    return convert(machine, values[0], name)


def _empty(name: str) -> Value:
    if name in _EMPTY:
        return _EMPTY[name]()
    if name in STRUCTS:
        return STRUCTS[name](STRUCTS[name].zero)
    if element := packed_element(name):
        return Packed(name, element, [])
    if name == "NodePath":
        return NodePath("")
    if name == "Callable":
        return MethodReference(None, "")
    raise needs_engine(describe_type(name))


def _matching(machine: Host, name: str, arguments: list[Value]) -> list[Value]:
    """The arguments as the first constructor that fits takes them."""
    overloads = machine.api.types[name].constructors
    if tuple([type_name(machine, argument) for argument in arguments]) in overloads:
        return arguments
    for overload in overloads:
        if len(overload) == len(arguments):
            values = [implicitly(machine, value, kind) for value, kind in zip(arguments, overload, strict=True)]
            if not any(value is MISSING for value in values):
                return values
    given = " and ".join(describe(machine, argument) for argument in arguments)
    raise failure(f"{describe_type(name)} cannot be made from {given}")


def _struct(machine: Host, kind: type[Struct], values: list[Value]) -> Value:
    if kind is Color:
        from gdlisp_watch.evaluate.builtins.colors import make_color

        return make_color(machine, values)
    if not any(isinstance(value, Struct) for value in values):
        return from_numbers(kind, values)
    if [type(value) for value in values] == [type(zero) for zero in kind.zero]:
        return kind(values)
    if (
        len(values) == 1
        and (same := implicitly(machine, values[0], type_name(machine, kind(kind.zero)))) is not MISSING
    ):
        return same
    if kind is Plane and [type(value) for value in values[1:]] in ([], [float]):
        return Plane((*values[0], *values[1:], 0)[:4])
    if kind is Transform3D and len(values) == 4:
        return Transform3D((Basis(values[:3]), values[3]))
    if kind is Transform2D and len(values) > 1:
        from gdlisp_watch.evaluate.builtins.transforms import make_transform

        machine.spend(40)
        return make_transform(values)
    from gdlisp_watch.evaluate.builtins import planes, space

    machine.spend(50)
    made = planes.through(*values) if kind is Plane else space.construct(machine, kind, values)
    if made is MISSING:
        raise needs_engine(f"this way to make {describe_type(kind.__name__)}")
    return made


def from_numbers(kind: type[Struct], numbers: list[float]) -> Struct:
    """From its numbers in the order in which the engine writes them, which for a basis is by rows."""
    if kind is Basis:
        return Basis(Vector3(numbers[column::3]) for column in range(3))
    if kind is Transform3D:
        return Transform3D((from_numbers(Basis, numbers[:9]), Vector3(numbers[9:])))
    first = kind.zero[0]
    if not isinstance(first, Struct):
        return kind(numbers)
    size = len(first.parts)
    return kind(type(first)(numbers[start : start + size]) for start in range(0, len(numbers), size))


def convert(machine: Host, value: Value, wanted: str) -> Value:
    if wanted == "String":
        return text_of(machine, value)
    if wanted == "bool" or wanted == "null":
        return bool(value) if wanted == "bool" else None
    if isinstance(value, str) and wanted in ("int", "float"):
        machine.spend(6 + len(value) // 8)
        return digits_as_int(value) if wanted == "int" else leading_float(value)
    if type(value) is Packed and value.kind != wanted and packed_element(wanted):
        value = list(value)
    converted = implicitly(machine, value, wanted)
    return converted if converted is not MISSING else None if wanted == "Object" else _empty(wanted)


def type_constant(machine: Host, owner: str, name: str) -> Value:
    written = machine.api.types[owner].constants.get(name)
    if written is None:
        return MISSING
    machine.spend(8)
    kind, bracket, rest = written.partition("(")
    if not bracket:
        return int(written)
    if kind not in STRUCTS:
        raise needs_engine(describe_type(kind))
    numbers = [float(number) for number in rest.removesuffix(")").split(",")]
    # Godot 3 writes too few digits of a color, but each channel is a whole number of 255ths.
    is_rounded = kind == "Color" and machine.major == 3
    return from_numbers(STRUCTS[kind], [round(number * 255) / 255 for number in numbers] if is_rounded else numbers)
