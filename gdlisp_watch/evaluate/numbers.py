"""The engine's numbers: integers wrap, and floats follow IEEE 754 where Python would raise."""

from __future__ import annotations

import math
from array import array

LEAST_INT = -(2**63)
GREATEST_INT = 2**63 - 1
_DIGITS_READ = 18
_POWERS_OF_TEN = (1e1, 1e2, 1e4, 1e8, 1e16, 1e32, 1e64, 1e128, 1e256)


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


def read_float(text: str) -> float:
    """What the engines make of a decimal without a sign: its first 18 digits, scaled by a power of ten."""
    mantissa, _, written = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction)[:_DIGITS_READ]
    exponent = len(whole) - len(digits) + int(written or "0")
    scale = 1.0
    for bit, power in enumerate(_POWERS_OF_TEN):
        if min(abs(exponent), 2 ** len(_POWERS_OF_TEN) - 1) >> bit & 1:
            scale *= power
    return float(int(digits)) / scale if exponent < 0 else float(int(digits)) * scale
