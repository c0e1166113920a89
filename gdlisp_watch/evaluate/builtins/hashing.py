"""The engine's `hash`: DJB2 for strings and on Godot 3, and mostly MurmurHash3 on Godot 4."""

from __future__ import annotations

import struct
from collections.abc import Iterable

from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_code
from gdlisp_watch.evaluate.structs import VECTORS, Color, Floats
from gdlisp_watch.evaluate.values import Dictionary, Value

METHODS = Table(steps=6, scans=2)
_WORD = 2**32
_MURMUR_SEED = 0x7F07C65


@METHODS.define("hash")
def _hash(machine: Host, value: Value) -> int:
    machine.spend(6)
    is_old = machine.major == 3
    if value is None or type(value) is bool:
        return int(bool(value))
    if isinstance(value, str):
        machine.spend(len(value) // 4)
        return _djb2(map(ord, value))
    if type(value) is int:
        return value % _WORD if is_old else _scrambled(value)
    if type(value) is float:
        return _djb2([_scrambled(_bits("dQ", value))]) if is_old else _murmur(divmod(_bits("dQ", value), _WORD)[::-1])
    if type(value) is list or type(value) is Dictionary:
        parts = [part for pair in value.pairs() for part in pair] if isinstance(value, Dictionary) else value
        words = [_hash(machine, part) for part in parts]
        first = 0 if is_old and type(value) is list else type_code(machine, value)
        return _djb2([first, *words]) if is_old else _finished(_murmur([first, *words]))
    if isinstance(value, (*VECTORS, Color)) and is_old:
        return _djb2(_scrambled(_bits("dQ", part)) for part in value)
    if isinstance(value, (*VECTORS, Color)):
        return _finished(_murmur(_bits("fI", part) if isinstance(value, Floats) else part for part in value))
    raise needs_engine(f"the hash of {describe(machine, value)}")


def _bits(formats: str, number: float) -> int:
    bits: int = struct.unpack(formats[1], struct.pack(formats[0], number + 0.0))[0]
    return bits


def _djb2(words: Iterable[int]) -> int:
    result = 5381
    for word in words:
        result = (result * 33 + word) % _WORD
    return result


def _scrambled(number: int) -> int:
    """Thomas Wang's hash of 64 bits to 32."""
    number = (~number + (number << 18)) % 2**64
    number = (number ^ number >> 31) * 21 % 2**64
    number = (number ^ number >> 11) * 65 % 2**64
    return (number ^ number >> 22) % _WORD


def _murmur(words: Iterable[int]) -> int:
    def rotated(word: int, count: int) -> int:
        return (word % _WORD << count | word % _WORD >> 32 - count) % _WORD

    result = _MURMUR_SEED
    for word in words:
        result = (rotated(result ^ rotated(word * 0xCC9E2D51, 15) * 0x1B873593, 13) * 5 + 0xE6546B64) % _WORD
    return result


def _finished(word: int) -> int:
    word = (word ^ word >> 16) * 0x85EBCA6B % _WORD
    word = (word ^ word >> 13) * 0xC2B2AE35 % _WORD
    return word ^ word >> 16
