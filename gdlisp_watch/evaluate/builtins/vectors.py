"""The methods of vectors, of any size. Each step rounds to 32 bits, as the engine's does."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.reals import real, reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.structs import Basis, Integers, Struct, Vector2, Vector3
from gdlisp_watch.evaluate.values import Value

METHODS = Table(steps=50)
CURVE_METHODS = Table(steps=150)
_UNIT_TOLERANCE = 0.001


def each(function: Callable[..., float]) -> Callable[..., Struct]:
    """Applies a function to each axis. A number among the arguments serves for all axes."""

    def call(first: Struct, *others: Value) -> Struct:
        columns = [
            other.parts if isinstance(other, Struct) else [other] * len(first.parts) for other in (first, *others)
        ]
        return type(first)(map(function, *(columns if isinstance(first, Integers) else map(reals, columns))))

    return call


add, subtract, scale, shrink = each(operator.add), each(operator.sub), each(operator.mul), each(operator.truediv)
least, greatest = each(lambda a, b: a if a < b else b), each(lambda a, b: a if a > b else b)


def dot(a: Struct, b: Struct) -> float:
    axes = (a.parts, b.parts) if isinstance(a, Integers) else (reals(a), reals(b))
    total: float = reduce(operator.add, map(operator.mul, *axes))
    return total


def length(vector: Struct) -> float:
    return r.sqrt(dot(vector, vector))


def normalized(vector: Struct) -> Struct:
    if dot(vector, vector):
        return shrink(vector, length(vector))
    return vector if type(vector) is Vector2 else type(vector)(vector.zero)


def cross(a: Struct, b: Struct) -> Value:
    p, q = reals(a), reals(b)
    if len(p) == 2:
        return p[0] * q[1] - p[1] * q[0]
    return Vector3(p[i - 2] * q[i - 1] - p[i - 1] * q[i - 2] for i in range(3))


def diagonal(vector: Struct) -> Struct:
    return Basis(Vector3(part if row == column else 0 for row in range(3)) for column, part in enumerate(vector))


def angle(vector: Struct) -> float:
    return r.atan2(*reals(vector)[::-1])


def all_close(a: Struct, b: Struct) -> bool:
    pairs = zip(a, b, strict=True)
    return all(all_close(x, y) if isinstance(x, Struct) else r.is_close(real(x), real(y)) for x, y in pairs)


def is_finite(value: Struct) -> bool:
    return all(is_finite(part) if isinstance(part, Struct) else math.isfinite(part) for part in value)


@METHODS.define("is_normalized")
def is_unit(vector: Struct) -> bool:
    return abs(dot(vector, vector) - 1) < _UNIT_TOLERANCE


def unit(vector: Struct) -> Struct:
    if not is_unit(vector):
        raise failure(f"this {type(vector).__name__} must have the length 1", "use its `normalized`")
    return vector


@METHODS.define("reflect")
def _reflect(vector: Struct, normal: Struct) -> Struct:
    return subtract(scale(scale(unit(normal), 2), dot(vector, normal)), vector)


@METHODS.define("angle_to")
def _angle_to(a: Struct, b: Struct) -> float:
    return r.atan2(cross(a, b) if type(a) is Vector2 else length(cross(a, b)), dot(a, b))


@METHODS.define("signed_angle_to")
def _signed_angle_to(a: Struct, b: Struct, axis: Struct) -> float:
    return -_angle_to(a, b) if dot(cross(a, b), axis) < 0 else _angle_to(a, b)


@METHODS.define("limit_length clamped")
def _limit_length(vector: Struct, most: float = 1.0) -> Struct:
    size = length(vector)
    return scale(shrink(vector, size), most) if size > 0 and real(most) < size else vector


@METHODS.define("move_toward")
def _move_toward(start: Struct, end: Struct, delta: float) -> Struct:
    way = subtract(end, start)
    size = length(way)
    return end if size <= real(delta) or size < r.EPSILON else add(start, scale(shrink(way, size), delta))


@METHODS.define("from_angle")
def _from_angle(radians: float) -> Struct:
    return Vector2((r.cos(real(radians)), r.sin(real(radians))))


@METHODS.define("rotated")
def _rotated(machine: Host, vector: Struct, *turn: Value) -> Struct:
    if type(vector) is Vector2 and machine.major == 3:
        return scale(_from_angle(angle(vector) + turn[0]), length(vector))
    if type(vector) is Vector2:
        (x, y), sine, cosine = reals(vector), r.sin(real(turn[0])), r.cos(real(turn[0]))
        return Vector2((x * cosine - y * sine, x * sine + y * cosine))
    machine.spend(80)
    return Vector3(dot(row, vector) for row in rotation_rows(*turn))


def rotation_rows(around: Struct, radians: float) -> list[Struct]:
    axis, sine, cosine = reals(unit(around)), r.sin(real(radians)), r.cos(real(radians))

    def entry(row: int, column: int) -> float:
        if row == column:
            return axis[row] * axis[row] + cosine * (1 - axis[row] * axis[row])
        along, across = axis[row] * axis[column] * (1 - cosine), axis[3 - row - column] * sine
        return along - across if (column - row) % 3 == 1 else along + across

    return [Vector3(entry(row, column) for column in range(3)) for row in range(3)]


@METHODS.define("slerp")
def _slerp(machine: Host, start: Struct, end: Struct, weight: float) -> Struct:
    machine.spend(150)
    is_flat = type(start) is Vector2
    axis = [] if is_flat else [normalized(cross(start, end))]
    turn = _angle_to(start, end) * weight
    if machine.major == 3:
        return _rotated(machine, unit(start) if is_flat else start, *axis, turn)
    if not (start and end and all(axis)):
        return each(r.lerp)(start, end, weight)
    size = r.lerp(length(start), length(end), real(weight))
    return scale(_rotated(machine, start, *axis, turn), size / length(start))


def _folded(x: float, y: float) -> tuple[float, float]:
    """Between the lower half of an octahedron and the corners of its square."""
    return (1 - abs(y)) * (1 if x >= 0 else -1), (1 - abs(x)) * (1 if y >= 0 else -1)


@METHODS.define("octahedron_encode")
def _onto_square(vector: Struct) -> Struct:
    x, y, z = reals(shrink(vector, reduce(operator.add, map(abs, reals(vector)))))
    return Vector2(part * 0.5 + 0.5 for part in ((x, y) if z >= 0 else _folded(x, y)))


@METHODS.define("octahedron_decode")
def _from_square(point: Struct) -> Struct:
    x, y = (part * 2 - 1 for part in reals(point))
    z = 1 - abs(x) - abs(y)
    depth = r.clamp(-z, 0, 1)
    return normalized(Vector3((*(part - depth if part >= 0 else part + depth for part in (x, y)), z)))


METHODS.add(
    {
        "abs": each(abs),
        "sign@4": each(r.sign),
        "sign@3": each(lambda x: -1 if x < 0 else 1),
        "floor": each(r.floor),
        "ceil": each(r.ceil),
        "round": each(r.nearest_whole),
        "inverse": each(lambda x: 1 / x),
        "min minf mini": least,
        "max maxf maxi": greatest,
        "clamp clampf clampi": each(r.clamp),
        "snapped snappedf snappedi": each(r.snapped),
        "posmod posmodv": each(r.positive_mod),
        "lerp linear_interpolate": each(r.lerp),
        "dot": dot,
        "cross": cross,
        "outer": lambda a, b: Basis(scale(a, part) for part in b),
        "to_diagonal_matrix": diagonal,
        "length": length,
        "length_squared": lambda v: dot(v, v),
        "normalized": normalized,
        "distance_to": lambda a, b: length(subtract(a, b)),
        "distance_squared_to": lambda a, b: dot(subtract(a, b), subtract(a, b)),
        "direction_to": lambda a, b: normalized(subtract(b, a)),
        "project": lambda a, b: scale(b, dot(a, b) / dot(b, b)),
        "slide": lambda v, normal: subtract(v, scale(unit(normal), dot(v, normal))),
        "bounce": lambda v, normal: scale(_reflect(v, normal), -1),
        "angle": angle,
        "angle_to_point@4": lambda a, b: angle(subtract(b, a)),
        "angle_to_point@3": lambda a, b: angle(subtract(a, b)),
        "aspect": lambda v: real(v.parts[0]) / v.parts[1],
        "orthogonal tangent": lambda v: Vector2((v.parts[1], -v.parts[0])),
        "is_equal_approx": all_close,
        "is_zero_approx": lambda v: all(abs(part) < r.EPSILON for part in v),
        "is_finite": is_finite,
        "max_axis_index max_axis": lambda v: max(range(len(v.parts)), key=v.parts.__getitem__),
        "min_axis_index min_axis": lambda v: min(reversed(range(len(v.parts))), key=v.parts.__getitem__),
    }
)
CURVE_METHODS.add(
    {
        "cubic_interpolate": each(r.cubic),
        "cubic_interpolate_in_time": each(r.cubic_in_time),
        "bezier_interpolate": each(r.bezier),
        "bezier_derivative": each(r.bezier_slope),
    }
)
