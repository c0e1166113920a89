"""Lines and columns as one word of ASCII, many times faster than JSON. Only this machine need read it."""

from __future__ import annotations

from binascii import a2b_base64, b2a_base64
from collections.abc import Sequence
from struct import iter_unpack, pack
from typing import Any


def pack_numbers(numbers: Sequence[int]) -> str:
    """The first character says how wide each is."""
    width = "H" if max(numbers, default=0) < 2**16 else "I"
    return width + b2a_base64(pack(f"{len(numbers)}{width}", *numbers), newline=False).decode()


def unpack_numbers(text: str, per_group: int) -> list[Any]:
    """As tuples."""
    return list(iter_unpack(text[0] * per_group, a2b_base64(text[1:]))) if text else []
