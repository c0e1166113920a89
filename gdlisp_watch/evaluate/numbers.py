"""The engine's numbers: integers wrap, and floats follow IEEE 754 where Python would raise."""

from __future__ import annotations

import math
from array import array

LEAST_INT = -(2**63)
GREATEST_INT = 2**63 - 1


def wrap64(number: int) -> int:
    return (number + 2**63) % 2**64 - 2**63


def wrap32(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31


def single(number: float) -> float:
    """Rounded to 32 bits."""
    return array("f", (number,))[0]


def truncate(number: float, bits: int = 64) -> int:
    """A float that does not fit gives the least integer, as on x86."""
    if not isinstance(number, float):
        return wrap64(number) if bits == 64 else wrap32(number)
    limit = 1 << (bits - 1)
    return int(number) if -limit <= number < limit else -limit


def quotient(a: int, b: int) -> int:
    magnitude = abs(a) // abs(b)
    return magnitude if (a < 0) == (b < 0) else -magnitude


def remainder(a: int, b: int) -> int:
    return a - b * quotient(a, b)


def divide(a: float, b: float) -> float:
    if b:
        return float(a) / float(b)
    return math.copysign(math.inf, a) * math.copysign(1.0, b) if a and a == a else math.nan
