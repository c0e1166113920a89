"""Floats that never raise, so that the engine's formulas can be written as they are, in 64 or in 32 bits."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

from gdlisp_watch.evaluate.numbers import divide, single

EPSILON = 0.00001


def _rounding(operation: Callable[[float, float], float], reflected: bool = False) -> Callable[[float, float], Any]:
    def method(self: float, other: float) -> Real:
        a, b = float(self), float(other) if type(other) is Real else single(other)
        return Real(single(operation(b, a) if reflected else operation(a, b)))

    return method


class Real(float):
    """A 32-bit float: each result is rounded."""

    __slots__ = ()
    __add__ = __radd__ = _rounding(operator.add)
    __mul__ = __rmul__ = _rounding(operator.mul)
    __sub__, __rsub__ = _rounding(operator.sub), _rounding(operator.sub, reflected=True)
    __truediv__, __rtruediv__ = _rounding(divide), _rounding(divide, reflected=True)

    def __neg__(self) -> Real:
        return Real(-float(self))

    def __abs__(self) -> Real:
        return Real(abs(float(self)))


def real(number: float) -> float:
    return Real(single(number))


def reals(numbers: Iterable[float]) -> list[float]:
    return [real(number) for number in numbers]


def _total(function: Callable[..., float], at_fault: Callable[..., float] | None = None) -> Callable[..., float]:
    """Gives what C does where Python raises, and 32 bits for 32 bits."""

    def call(*numbers: float) -> float:
        try:
            result = function(*numbers)
        except (ValueError, OverflowError):
            result = at_fault(*numbers) if at_fault else math.nan
        return real(result) if type(numbers[0]) is Real else result

    return call


def _power_at_fault(base: float, exponent: float) -> float:
    if base < 0 and exponent % 1:
        return math.nan
    return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _whole(function: Callable[[float], int]) -> Callable[..., float]:
    return _total(lambda x: math.copysign(function(x), x), lambda x: x)


sin, cos, tan, tanh = _total(math.sin), _total(math.cos), _total(math.tan), _total(math.tanh)
asin, acos, atan, atan2 = _total(math.asin), _total(math.acos), _total(math.atan), _total(math.atan2)
sqrt, fmod = _total(math.sqrt), _total(math.fmod)
exp, cosh = _total(math.exp, lambda _: math.inf), _total(math.cosh, lambda _: math.inf)
sinh = _total(math.sinh, lambda x: math.copysign(math.inf, x))
log = _total(math.log, lambda x: -math.inf if x == 0 else math.nan)
power = _total(math.pow, _power_at_fault)
floor, ceil = _whole(math.floor), _whole(math.ceil)
nearest_whole = _whole(lambda x: math.floor(abs(float(x))) + (abs(float(x)) % 1 >= 0.5))


def sign(x: float) -> int:
    return (x > 0) - (x < 0)


def clamp(x: float, low: float, high: float) -> float:
    return low if x < low else high if x > high else x


def lerp(a: float, b: float, weight: float) -> float:
    return a + (b - a) * weight


def positive_mod(x: float, y: float) -> float:
    value = fmod(x, y)
    return (value + y if value < 0 < y or y < 0 < value else value) + 0.0


def snapped(x: float, step: float) -> float:
    return floor(float(x) / float(step) + 0.5) * float(step) if step else x


def is_close(a: float, b: float) -> bool:
    return a == b or abs(a - b) < max(EPSILON * abs(a), EPSILON)


def cubic(start: float, end: float, before: float, after: float, t: float) -> float:
    return 0.5 * (
        start * 2.0
        + (-before + end) * t
        + (2.0 * before - 5.0 * start + 4.0 * end - after) * (t * t)
        + (-before + 3.0 * start - 3.0 * end + after) * (t * t * t)
    )


def cubic_in_time(
    start: float, end: float, before: float, after: float, weight: float, end_t: float, before_t: float, after_t: float
) -> float:
    def share(part: float, whole: float, otherwise: float) -> float:
        return part / whole if whole else otherwise

    t = lerp(0.0, end_t, weight)
    a1 = lerp(before, start, share(t - before_t, -before_t, 0.0))
    a2 = lerp(start, end, share(t, end_t, 0.5))
    a3 = lerp(end, after, share(t - end_t, after_t - end_t, 1.0))
    b1 = lerp(a1, a2, share(t - before_t, end_t - before_t, 0.0))
    return lerp(b1, lerp(a2, a3, share(t, after_t, 1.0)), share(t, end_t, 0.5))


def bezier(start: float, first: float, second: float, end: float, t: float) -> float:
    rest = 1.0 - t
    return (
        start * (rest * rest * rest)
        + first * (rest * rest) * t * 3.0
        + second * rest * (t * t) * 3.0
        + end * (t * t * t)
    )


def bezier_slope(start: float, first: float, second: float, end: float, t: float) -> float:
    rest = 1.0 - t
    return (first - start) * 3.0 * (rest * rest) + (second - first) * 6.0 * rest * t + (end - second) * 3.0 * (t * t)
