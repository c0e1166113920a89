"""The global functions on numbers."""

from __future__ import annotations

import math
from collections.abc import Callable

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.numbers import divide, single, truncate, wrap64
from gdlisp_watch.evaluate.operators import operate
from gdlisp_watch.evaluate.structs import VECTORS, Struct, Vector2
from gdlisp_watch.evaluate.values import Value

FUNCTIONS = Table(steps=4)
_DECIBELS_PER_NEPER = 8.6858896380650365530225783783321
_NEPERS_PER_DECIBEL = 0.11512925464970228420089957273422


@FUNCTIONS.define("posmod")
def _positive_mod(x: int, y: int) -> int:
    if y == 0:
        raise failure("division by zero")
    return x % y


@FUNCTIONS.define("angle_difference")
def _angle_difference(a: float, b: float) -> float:
    difference = r.fmod(b - a, math.tau)
    return r.fmod(2 * difference, math.tau) - difference


def _unwound(start: float, end: float, before: float, after: float) -> tuple[float, float, float, float]:
    start = r.fmod(start, math.tau)
    end = start + _angle_difference(start, end)
    return start, end, start + _angle_difference(start, before), end + _angle_difference(end, after)


@FUNCTIONS.define("rotate_toward")
def _rotate_toward(a: float, b: float, delta: float) -> float:
    difference = _angle_difference(a, b)
    return a + r.clamp(delta, abs(difference) - math.pi, abs(difference)) * (1 if difference >= 0 else -1)


@FUNCTIONS.define("smoothstep")
def _smoothstep(machine: Host, low: float, high: float, x: float) -> float:
    if r.is_close(low, high):
        return low if machine.major == 3 else float(x > low if low <= high else x <= high)
    share = r.clamp(divide(x - low, high - low), 0.0, 1.0)
    return share * share * (3 - 2 * share)


@FUNCTIONS.define("ease")
def _ease(x: float, curve: float) -> float:
    x, curve = r.clamp(single(x), 0.0, 1.0), single(curve)
    if curve > 0:
        return 1 - r.power(1 - x, 1 / curve) if curve < 1 else r.power(x, curve)
    if curve < 0:
        return r.power(x * 2, -curve) * 0.5 if x < 0.5 else (1 - r.power(1 - (x - 0.5) * 2, -curve)) * 0.5 + 0.5
    return 0.0


@FUNCTIONS.define("step_decimals decimals")
def _step_decimals(step: float) -> int:
    return next((count for count in range(10) if abs(step) % 1 >= 0.9999 * 10**-count), 0)


@FUNCTIONS.define("wrapf")
def _wrap_float(x: float, low: float, high: float) -> float:
    size = high - low
    if abs(size) < r.EPSILON:
        return low
    result = x - size * r.floor((x - low) / size)
    return low if r.is_close(result, high) else result


@FUNCTIONS.define("pingpong")
def _pingpong(x: float, length: float) -> float:
    if not length:
        return 0.0
    share = (x - length) / (length * 2)
    return abs((share - r.floor(share)) * length * 2 - length)


FUNCTIONS.add(
    {
        "sin": r.sin,
        "cos": r.cos,
        "tan": r.tan,
        "sinh": r.sinh,
        "cosh": r.cosh,
        "tanh": r.tanh,
        "asin": lambda x: r.asin(r.clamp(x, -1.0, 1.0)),
        "acos": lambda x: r.acos(r.clamp(x, -1.0, 1.0)),
        "atan": r.atan,
        "atan2": r.atan2,
        "asinh": math.asinh,
        "acosh": lambda x: 0.0 if x < 1 else math.acosh(x),
        "atanh": lambda x: math.copysign(math.inf, x) if abs(x) >= 1 else math.atanh(x),
        "sqrt": r.sqrt,
        "pow": r.power,
        "exp": r.exp,
        "log": r.log,
        "fmod": r.fmod,
        "fposmod": r.positive_mod,
        "floor@3 floorf": r.floor,
        "ceil@3 ceilf": r.ceil,
        "round@3 roundf": r.nearest_whole,
        "floori": lambda x: truncate(r.floor(x)),
        "ceili": lambda x: truncate(r.ceil(x)),
        "roundi": lambda x: truncate(r.nearest_whole(x)),
        "absf": abs,
        "absi": lambda x: wrap64(abs(x)),
        "signf signi": r.sign,
        "minf mini": lambda a, b: a if a < b else b,
        "maxf maxi": lambda a, b: a if a > b else b,
        "clampf clampi": r.clamp,
        "stepify snappedf": r.snapped,
        "snappedi": lambda x, step: truncate(r.snapped(x, step)),
        "lerpf": r.lerp,
        "inverse_lerp": lambda a, b, x: divide(x - a, b - a),
        "remap range_lerp": lambda x, a, b, low, high: r.lerp(low, high, divide(x - a, b - a)),
        "lerp_angle": lambda a, b, weight: a + _angle_difference(a, b) * weight,
        "move_toward": lambda a, b, delta: b if abs(b - a) <= delta else a + r.sign(b - a) * delta,
        "cubic_interpolate": r.cubic,
        "cubic_interpolate_in_time": r.cubic_in_time,
        "cubic_interpolate_angle": lambda *given: r.cubic(*_unwound(*given[:4]), given[4]),
        "cubic_interpolate_angle_in_time": lambda *given: r.cubic_in_time(*_unwound(*given[:4]), *given[4:]),
        "bezier_interpolate": r.bezier,
        "bezier_derivative": r.bezier_slope,
        "deg2rad": lambda degrees: degrees * math.pi / 180,
        "rad2deg": lambda radians: radians * 180 / math.pi,
        "deg_to_rad": lambda degrees: degrees * (math.pi / 180),
        "rad_to_deg": lambda radians: radians * (180 / math.pi),
        "linear2db linear_to_db": lambda x: r.log(x) * _DECIBELS_PER_NEPER,
        "db2linear db_to_linear": lambda x: r.exp(x * _NEPERS_PER_DECIBEL),
        "is_nan": math.isnan,
        "is_inf": math.isinf,
        "is_finite": math.isfinite,
        "is_equal_approx@4": r.is_close,
        "is_equal_approx@3": lambda a, b: r.is_close(r.real(a), r.real(b)),
        "is_zero_approx": lambda x: abs(x) < r.EPSILON,
        "nearest_po2": lambda x: (1 << (x - 1).bit_length()) % 2**32 if x > 0 else 0,
        "wrapi": lambda x, low, high: wrap64(low + (x - low) % (high - low)) if high != low else low,
        "dectime": lambda x, amount, step: math.copysign(max(abs(x) - amount * step, 0.0), -1 if x < 0 else 1),
        "polar2cartesian": lambda radius, angle: Vector2((radius * r.cos(angle), radius * r.sin(angle))),
        "cartesian2polar": lambda x, y: Vector2((r.sqrt(x * x + y * y), r.atan2(y, x))),
    }
)


# Functions that give the type which they are given


def _number(machine: Host, name: str, value: Value) -> float:
    if type(value) is not int and type(value) is not float:
        raise failure(f"`{name}` takes a number, not {describe(machine, value)}")
    return value


def _for_any_number(
    name: str, on_int: Callable[[int], int], on_float: Callable[[float], float]
) -> Callable[..., Value]:
    def call(machine: Host, value: Value) -> Value:
        if isinstance(value, VECTORS) and machine.major == 4:
            return type(value)(on_int(part) if type(part) is int else on_float(part) for part in value)
        number = _number(machine, name, value)
        return wrap64(on_int(number)) if type(number) is int else float(on_float(number))

    return call


def _extreme(name: str, order: str) -> Callable[..., Value]:
    def call(machine: Host, *values: Value) -> Value:
        best, *others = _alike(machine, name, *values)
        for other in others:
            if operate(machine, order, other, best):
                best = other
        return best

    return call


def _alike(machine: Host, name: str, *values: Value) -> list[Value]:
    """Godot 3 takes numbers of mixed types as 32-bit floats."""
    numbers = [_number(machine, name, value) for value in values]
    is_mixed = machine.major == 3 and float in map(type, numbers)
    return [single(number) for number in numbers] if is_mixed else numbers


FUNCTIONS.add_with_machine(
    {
        "floor@4": _for_any_number("floor", int, r.floor),
        "ceil@4": _for_any_number("ceil", int, r.ceil),
        "round@4": _for_any_number("round", int, r.nearest_whole),
        "abs": _for_any_number("abs", abs, abs),
        "sign": _for_any_number("sign", r.sign, r.sign),
        "min": _extreme("min", "<"),
        "max": _extreme("max", ">"),
    }
)


@FUNCTIONS.define("clamp")
def _clamp(machine: Host, value: Value, low: Value, high: Value) -> Value:
    if machine.major == 3:
        return r.clamp(*_alike(machine, "clamp", value, low, high))
    value = low if operate(machine, "<", value, low) else value
    return high if operate(machine, ">", value, high) else value


@FUNCTIONS.define("wrap")
def _wrap(machine: Host, *values: Value) -> Value:
    numbers = [_number(machine, "wrap", value) for value in values]
    return machine.engine.call_function("wrapf" if float in map(type, numbers) else "wrapi", numbers)


@FUNCTIONS.define("snapped")
def _snapped(machine: Host, value: Value, step: Value) -> Value:
    if isinstance(value, VECTORS):
        return machine.call_method(value, "snapped", [step])
    result = r.snapped(_number(machine, "snapped", value), _number(machine, "snapped", step))
    return truncate(result) if type(step) is int else float(result)


@FUNCTIONS.define("lerp")
def _lerp(machine: Host, start: Value, end: Value, weight: Value) -> Value:
    weight = require(machine, weight, "float", "the weight")
    if isinstance(start, Struct):
        return machine.call_method(start, "lerp" if machine.major == 4 else "linear_interpolate", [end, weight])
    numbers = [float(_number(machine, "lerp", value)) for value in (start, end)]
    if machine.major == 4 and type(start) is not type(end):
        raise failure("`lerp` takes two values of one type", "`lerpf` takes any numbers")
    return r.lerp(numbers[0], numbers[1], weight)
