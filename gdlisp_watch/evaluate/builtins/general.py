"""The global functions for text, types and ranges."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import failure, wrong_count
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_code
from gdlisp_watch.evaluate.printing import joined, text_of
from gdlisp_watch.evaluate.types import as_type
from gdlisp_watch.evaluate.values import Dictionary, Packed, Value, is_object, key_of

FUNCTIONS = Table(steps=3)


@FUNCTIONS.define("str")
def _text(machine: Host, *values: Value) -> str:
    return joined(machine, (text_of(machine, value) for value in values))


def _printer(separator: str = "", start: str = "", end: str = "\n") -> Callable[..., None]:
    def write(machine: Host, *values: Value) -> None:
        machine.write(start + joined(machine, (text_of(machine, value) for value in values), separator) + end)

    return write


FUNCTIONS.add_with_machine(
    {
        "print printerr print_debug print_rich": _printer(),
        "prints": _printer(" "),
        "printt": _printer("\t"),
        "printraw": _printer(end=""),
        "push_error": _printer(start="ERROR: "),
        "push_warning": _printer(start="WARNING: "),
        "print_verbose": lambda *_: None,
        "typeof": type_code,
        "is_instance_valid": lambda machine, value: is_object(machine, value) and bool(value),
        "type_exists": lambda machine, name: name in machine.api.class_names,
        "load": lambda machine, path: machine.engine.script(path),
    }
)


@FUNCTIONS.define("len")
def _length(machine: Host, value: Value) -> int:
    if not isinstance(value, (str, list, Packed, Dictionary)):
        raise failure(f"{describe(machine, value)} has no length")
    return len(value)


def range_of(machine: Host, bounds: list[Value]) -> range:
    if not 1 <= len(bounds) <= 3:
        raise wrong_count("`range`", 1, 3, len(bounds))
    numbers = [require(machine, bound, "int", "an argument of `range`") for bound in bounds]
    if numbers[2:] == [0]:
        raise failure("the step of a range cannot be 0")
    return range(*numbers)


@FUNCTIONS.define("range")
def _range(machine: Host, *bounds: Value) -> list[int]:
    numbers = range_of(machine, list(bounds))
    machine.reserve_elements((numbers.stop - numbers.start) // numbers.step)
    return list(numbers)


@FUNCTIONS.define("char")
def character(code: int) -> str:
    if not 0 <= code <= 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise failure(f"no character has the code {code}")
    return chr(code) if code else ""


@FUNCTIONS.define("ord")
def _code(text: str) -> int:
    if len(text) != 1:
        raise failure(f"`ord` takes one character, but was given {len(text)}")
    return ord(text)


def _type_with_code(machine: Host, code: int) -> str | None:
    return next((name for name, known in machine.type_codes.items() if known == code), None)


@FUNCTIONS.define("convert type_convert")
def _convert(machine: Host, value: Value, code: int) -> Value:
    wanted = _type_with_code(machine, code)
    if wanted is None:
        raise failure(f"no type has the code {code}")
    return machine.engine.convert(value, wanted)


@FUNCTIONS.define("type_string")
def _type_string(machine: Host, code: int) -> str:
    name = _type_with_code(machine, code) or "<invalid type>"
    return "Nil" if name == "null" else name


@FUNCTIONS.define("is_instance_of")
def _is_instance_of(machine: Host, value: Value, kind: Value) -> bool:
    return type_code(machine, value) == kind if type(kind) is int else as_type(machine, kind).includes(machine, value)


@FUNCTIONS.define("is_same")
def _is_same(machine: Host, a: Value, b: Value) -> bool:
    if isinstance(a, (list, Packed, Dictionary)):
        return a is b
    return type(a) is type(b) and key_of(machine, a) == key_of(machine, b)


@FUNCTIONS.define("deep_equal")
def _deep_equal(machine: Host, a: Value, b: Value) -> bool:
    machine.spend(2)
    if type(a) is not type(b) or (isinstance(a, (list, Dictionary)) and len(a) != len(b)):
        return False
    if type(a) is Dictionary:
        return all(_deep_equal(machine, value, b.get(machine, key)) for key, value in a.pairs())
    if type(a) is list:
        return all(_deep_equal(machine, x, y) for x, y in zip(a, b, strict=True))
    return key_of(machine, a) == key_of(machine, b)
