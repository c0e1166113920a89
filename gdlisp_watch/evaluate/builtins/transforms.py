"""`Transform2D`."""

from __future__ import annotations

import math

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.reals import real, reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import (
    add,
    all_close,
    angle,
    cross,
    dot,
    each,
    is_finite,
    length,
    normalized,
    scale,
    shrink,
    subtract,
)
from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.structs import Struct, Transform2D, Vector2
from gdlisp_watch.evaluate.values import Value

METHODS = Table(steps=100)
_ORIGIN = Vector2((0, 0))


def make_transform(values: list[Value]) -> Transform2D:
    """From a rotation and a position, with a scale and a skew between them or not."""
    rotation = real(values[0])
    size, skew = (values[1], values[2]) if len(values) == 4 else (Vector2((1, 1)), 0.0)
    x = scale(Vector2((r.cos(rotation), r.sin(rotation))), size.parts[0])
    y = scale(Vector2((-r.sin(rotation + skew), r.cos(rotation + skew))), size.parts[1])
    return Transform2D((x, y, values[-1]))


def multiply(machine: Host, operator: str, a: Value, b: Value) -> Value:
    if type(b) in (int, float) and machine.major == 4:
        return Transform2D((scale if operator == "*" else shrink)(column, b) for column in a)
    if type(a) is type(b):
        return _compose(a, b)
    if type(b) is Vector2:
        return _apply(a, b)
    if type(a) is Vector2:
        return _turn_back(b, subtract(a, b.parts[2]))
    raise needs_engine(f"`{operator}` on {describe(machine, a)} and {describe(machine, b)}")


@METHODS.define("basis_xform")
def _turn(transform: Struct, vector: Struct) -> Struct:
    return add(scale(transform.parts[0], vector.parts[0]), scale(transform.parts[1], vector.parts[1]))


@METHODS.define("basis_xform_inv")
def _turn_back(transform: Struct, vector: Struct) -> Struct:
    return Vector2(dot(column, vector) for column in transform.parts[:2])


def _apply(transform: Struct, point: Struct) -> Struct:
    return add(_turn(transform, point), transform.parts[2])


def _compose(outer: Struct, inner: Struct) -> Transform2D:
    x, y, origin = inner
    return Transform2D((_turn(outer, x), _turn(outer, y), _apply(outer, origin)))


def _undoing(transform: Struct, x: Struct, y: Struct) -> Transform2D:
    return Transform2D((x, y, _turn(Transform2D((x, y, _ORIGIN)), scale(transform.parts[2], -1))))


@METHODS.define("determinant")
def _determinant(transform: Struct) -> float:
    area: float = cross(*transform.parts[:2])
    return area


@METHODS.define("affine_inverse")
def _affine_inverse(transform: Struct) -> Transform2D:
    if not _determinant(transform):
        raise failure("this transform has no inverse")
    (a, b), (c, d), factor = reals(transform.parts[0]), reals(transform.parts[1]), 1 / _determinant(transform)
    return _undoing(transform, Vector2((d * factor, b * -factor)), Vector2((c * -factor, a * factor)))


@METHODS.define("orthonormalized")
def _orthonormalized(transform: Struct) -> Transform2D:
    x, y, origin = transform
    x = normalized(x)
    return Transform2D((x, normalized(subtract(y, scale(x, dot(x, y)))), origin))


@METHODS.define("get_scale")
def _size(transform: Struct) -> Struct:
    return Vector2((length(transform.parts[0]), r.sign(_determinant(transform)) * length(transform.parts[1])))


@METHODS.define("get_skew")
def _skew(transform: Struct) -> float:
    x, y, _ = transform
    cosine = dot(normalized(x), scale(normalized(y), r.sign(_determinant(transform))))
    return r.acos(real(r.clamp(cosine, -1, 1))) - real(math.pi) * 0.5


@METHODS.define("interpolate_with@4")
def _interpolate(machine: Host, start: Struct, end: Struct, weight: float) -> Transform2D:
    def between(a: float, b: float) -> float:
        way = r.fmod(b - a, real(math.tau))
        return a + (r.fmod(2 * way, real(math.tau)) - way) * weight

    machine.spend(300)
    rotation, skew = between(angle(start.parts[0]), angle(end.parts[0])), between(_skew(start), _skew(end))
    size, origin = each(r.lerp)(_size(start), _size(end), weight), each(r.lerp)(start.parts[2], end.parts[2], weight)
    return make_transform([rotation, size, skew, origin])


METHODS.add(
    {
        "get_origin": lambda t: t.parts[2],
        "get_rotation": lambda t: angle(t.parts[0]),
        "inverse": lambda t: _undoing(t, *map(Vector2, zip(*t.parts[:2], strict=True))),
        "rotated": lambda t, radians: _compose(make_transform([radians, _ORIGIN]), t),
        "rotated_local": lambda t, radians: _compose(t, make_transform([radians, _ORIGIN])),
        "scaled": lambda t, size: Transform2D(scale(column, size) for column in t),
        "scaled_local": lambda t, size: Transform2D((*map(scale, t.parts[:2], size), t.parts[2])),
        "translated@4": lambda t, offset: Transform2D((*t.parts[:2], add(t.parts[2], offset))),
        "translated@3 translated_local": lambda t, offset: Transform2D((*t.parts[:2], _apply(t, offset))),
        "is_equal_approx": all_close,
        "is_finite": is_finite,
    }
)
METHODS.add_with_machine(
    {
        "xform": lambda machine, t, value: multiply(machine, "*", t, value),
        "xform_inv": lambda machine, t, value: multiply(machine, "*", value, t),
    }
)
