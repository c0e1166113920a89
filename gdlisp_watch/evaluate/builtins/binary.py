"""Numbers as bytes: the methods of packed arrays that encode and decode. All is little-endian."""

from __future__ import annotations

import struct
from functools import partial

from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import single, wrap64
from gdlisp_watch.evaluate.structs import STRUCTS, Struct
from gdlisp_watch.evaluate.values import Packed, Value

METHODS = Table(steps=12)
_NUMBERS = {"u8": "B", "s8": "b", "u16": "H", "s16": "h", "u32": "I", "s32": "i", "u64": "Q", "s64": "q"}
_NUMBERS |= {"float": "f", "double": "d"}
_ELEMENTS = {"Int32": "i", "Int64": "q", "Float32": "f", "Float64": "d"}
_ELEMENTS |= {"Vector2": "ff", "Vector3": "fff", "Vector4": "ffff", "Color": "ffff"}


def _room(array: Packed, offset: int, size: int) -> slice:
    if not 0 <= offset <= len(array) - size:
        raise failure(f"{size} bytes at the offset {offset} are outside an array of length {len(array)}")
    return slice(offset, offset + size)


def _decode(code: str, array: Packed, offset: int) -> Value:
    [number] = struct.unpack("<" + code, bytes(array.items[_room(array, offset, struct.calcsize("<" + code))]))
    return wrap64(number) if type(number) is int else number


def _encode(code: str, array: Packed, offset: int, number: float) -> None:
    size = struct.calcsize("<" + code)
    if isinstance(number, int):
        data = (number % 256**size).to_bytes(size, "little")
    else:
        data = struct.pack("<" + code, single(number) if code == "f" else number)
    array.items[_room(array, offset, size)] = data


def _elements(name: str, array: Packed) -> list[Value]:
    layout = struct.Struct("<" + _ELEMENTS[name])
    if len(array) % layout.size:
        raise failure(f"{len(array)} bytes are not a whole number of elements of {layout.size} bytes")
    return [STRUCTS[name](parts) if name in STRUCTS else parts[0] for parts in layout.iter_unpack(bytes(array.items))]


@METHODS.define("to_byte_array", scans=1)
def _as_bytes(machine: Host, array: Packed) -> list[int]:
    if array.element == "String":
        machine.reserve_elements(sum(map(len, array)))
        return list("".join(text + "\0" for text in array).encode("utf-8", "replace"))
    layout = struct.Struct("<" + _ELEMENTS[array.kind.removeprefix("Packed").removesuffix("Array")])
    machine.reserve_elements(layout.size * len(array))
    return list(b"".join(layout.pack(*item) if isinstance(item, Struct) else layout.pack(item) for item in array))


METHODS.add({f"decode_{name}": partial(_decode, code) for name, code in _NUMBERS.items()})
METHODS.add({f"encode_{name}": partial(_encode, code) for name, code in _NUMBERS.items()})
METHODS.add({f"to_{name.lower()}_array": partial(_elements, name) for name in _ELEMENTS}, scans=4)
