"""The packets of Godot 4's debugger: a 32-bit length, then the Variant `[name, thread, arguments]`.

Only the kinds of Variant that our messages hold are read, so no packet can make an object.
"""

from __future__ import annotations

import struct
from collections.abc import Container
from typing import NamedTuple, TypeAlias

Variant: TypeAlias = "None | bool | int | float | str | list[Variant]"

MAIN_THREAD = 1
MOST_BYTES = 8 * 2**20
"""The engine's own limit."""
MOST_DEPTH = 16

_NIL, _BOOL, _INT, _FLOAT, _STRING, _ARRAY = 0, 1, 2, 3, 4, 28
_WIDE = 1 << 16


class BadPacketError(Exception):
    pass


class Message(NamedTuple):
    name: str
    thread: int
    arguments: list[Variant]


def encode_packet(message: Message) -> bytes:
    body = _encoded([message.name, message.thread, message.arguments])
    if len(body) > MOST_BYTES:
        raise BadPacketError("it is too large")
    return struct.pack("<I", len(body)) + body


def body_size(head: bytes) -> int:
    size = int.from_bytes(head, "little")
    if size > MOST_BYTES:
        raise BadPacketError("it is too large")
    return size


def decode_body(body: bytes, wanted: Container[str]) -> Message | None:
    """None for a message with another name, which is read no further."""
    reader = _Reader(body)
    if (reader.number("<I"), reader.number("<I")) != (_ARRAY, 3) or not isinstance(name := reader.variant(1), str):
        raise BadPacketError("it is not a message")
    if name not in wanted:
        return None
    thread, arguments = reader.variant(1), reader.variant(1)
    if type(thread) is not int or not isinstance(arguments, list) or reader.offset != len(body):
        raise BadPacketError("it is not a message")
    return Message(name, thread, arguments)


def _encoded(value: Variant) -> bytes:
    if value is None:
        return struct.pack("<I", _NIL)
    if isinstance(value, bool):
        return struct.pack("<II", _BOOL, value)
    if isinstance(value, int):
        return struct.pack("<Iq", _INT | _WIDE, value)
    if isinstance(value, float):
        return struct.pack("<Id", _FLOAT | _WIDE, value)
    if isinstance(value, str):
        data = value.encode(errors="replace")
        return struct.pack("<II", _STRING, len(data)) + data + bytes(-len(data) % 4)
    return struct.pack("<II", _ARRAY, len(value)) + b"".join(map(_encoded, value))


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self.offset = data, 0

    def variant(self, depth: int) -> Variant:
        header = self.number("<I")
        if header == _NIL:
            return None
        if header == _BOOL:
            return self.number("<I") != 0
        if header & ~_WIDE == _INT:
            return self.number("<q" if header & _WIDE else "<i")
        if header & ~_WIDE == _FLOAT:
            return float(self.number("<d" if header & _WIDE else "<f"))
        if header == _STRING:
            size = self.number("<I")
            return self._take(size + -size % 4)[:size].decode(errors="replace")
        if header != _ARRAY:
            raise BadPacketError(f"it holds a value of kind {header}")
        if depth >= MOST_DEPTH:
            raise BadPacketError("it is nested too deeply")
        # Each element takes some bytes, so a false count soon runs out of them.
        return [self.variant(depth + 1) for _ in range(self.number("<I"))]

    def number(self, layout: str) -> int:
        found: int = struct.unpack(layout, self._take(struct.calcsize(layout)))[0]
        return found

    def _take(self, count: int) -> bytes:
        if self.offset + count > len(self._data):
            raise BadPacketError("it is cut short")
        self.offset += count
        return self._data[self.offset - count : self.offset]
