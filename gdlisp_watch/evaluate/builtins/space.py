"""`Basis`, which is three columns, and `Transform3D`, which is a basis and an origin."""

from __future__ import annotations

import math
from functools import reduce

from gdlisp_watch.evaluate.builtins import quaternions
from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.reals import real, reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import (
    add,
    all_close,
    cross,
    diagonal,
    dot,
    each,
    is_finite,
    length,
    normalized,
    rotation_rows,
    scale,
    subtract,
    unit,
)
from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.structs import Basis, Quaternion, Struct, Transform3D, Vector3
from gdlisp_watch.evaluate.values import MISSING, Value

BASIS_METHODS = Table(steps=300)
QUATERNION_METHODS = Table(steps=200)
TRANSFORM_METHODS = Table(steps=500)
_IDENTITY = Basis(Basis.zero)
_UP = Vector3((0, 1, 0))
_EULER_ORDERS = ((0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0))
_YXZ = 2
_GIMBAL_LOCK = 1 - 0.00000025


def construct(machine: Host, kind: type[Struct], values: list[Value]) -> Value:
    """Makes one form of a rotation from another, or gives `MISSING`."""
    machine.spend(300)
    make = _CONSTRUCTORS.get((kind, *map(type, values)))
    return make(*values) if make else MISSING


def multiply(machine: Host, a: Value, b: Value) -> Value:
    """Gives `MISSING` for a pair that only the engine has."""
    machine.spend(300)
    product = _PRODUCTS.get((type(a), type(b)))
    return product(a, b) if product else MISSING


# Basis


@BASIS_METHODS.define("transposed")
def _transposed(basis: Struct) -> Struct:
    return Basis(map(Vector3, zip(*basis, strict=True)))


@BASIS_METHODS.define("xform_inv")
def _turn_back(basis: Struct, vector: Struct) -> Struct:
    return Vector3(dot(column, vector) for column in basis)


@BASIS_METHODS.define("xform")
def _turn(basis: Struct, vector: Struct) -> Struct:
    return _turn_back(_transposed(basis), vector)


def _compose(outer: Struct, inner: Struct) -> Struct:
    return Basis(_turn(outer, column) for column in inner)


def _around(axis: Struct, radians: float) -> Struct:
    return _transposed(Basis(rotation_rows(axis, radians)))


@BASIS_METHODS.define("determinant")
def _determinant(basis: Struct) -> float:
    x, y, z = basis
    return dot(x, cross(y, z))


@BASIS_METHODS.define("inverse")
def _inverse(basis: Struct) -> Struct:
    rows = _transposed(basis).parts
    columns = [cross(rows[i - 2], rows[i - 1]) for i in range(3)]
    volume = dot(rows[0], columns[0])
    if not volume:
        raise failure("this basis has no inverse")
    return Basis(scale(column, 1 / volume) for column in columns)


@BASIS_METHODS.define("orthonormalized")
def _orthonormalized(basis: Struct) -> Struct:
    done: list[Struct] = []
    for column in basis:
        done.append(normalized(reduce(subtract, [scale(axis, dot(axis, column)) for axis in done], column)))
    return Basis(done)


@BASIS_METHODS.define("scaled")
def _scaled(basis: Struct, size: Struct | float) -> Struct:
    return Basis(scale(column, size) for column in basis)


@BASIS_METHODS.define("scaled_local")
def _scaled_local(basis: Struct, size: Struct) -> Struct:
    return Basis(map(scale, basis, size))


@BASIS_METHODS.define("get_scale")
def _size(basis: Struct) -> Struct:
    return scale(Vector3(map(length, basis)), r.sign(_determinant(basis)))


def _without_scale(basis: Struct) -> Struct:
    rotation = _orthonormalized(basis)
    return _scaled(rotation, -1) if _determinant(rotation) < 0 else rotation


def _as_quaternion(basis: Struct) -> Struct:
    is_orthonormal = all_close(_compose(basis, _transposed(basis)), _IDENTITY)
    if not is_orthonormal or _determinant(basis) < 0:
        raise failure("this basis is not a pure rotation", "use its `orthonormalized`")
    return quaternions.from_basis(basis)


@BASIS_METHODS.define("get_rotation_quaternion get_rotation_quat")
def _rotation(basis: Struct) -> Struct:
    return _as_quaternion(_without_scale(basis))


@BASIS_METHODS.define("from_euler")
def _from_euler(angles: Struct, order: int = _YXZ) -> Struct:
    if not 0 <= order < len(_EULER_ORDERS):
        raise failure(f"no order of Euler angles has the code {order}")

    def around_axis(axis: int) -> Struct:
        sine, cosine = (function(real(angles.parts[axis])) for function in (r.sin, r.cos))
        columns = [list(column) for column in _IDENTITY]
        i, j = (axis + 1) % 3, (axis + 2) % 3
        columns[i][i], columns[i][j], columns[j][i], columns[j][j] = cosine, sine, -sine, cosine
        return Basis(map(Vector3, columns))

    first, second, third = map(around_axis, _EULER_ORDERS[order])
    return _compose(_compose(first, second), third) if order else _compose(first, _compose(second, third))


@BASIS_METHODS.define("get_euler")
def _euler(basis: Struct, order: int = _YXZ) -> Struct:
    if order != _YXZ:
        raise needs_engine("`get-euler` in another order than YXZ")
    (xx, xy, xz), (yx, yy, _), (zx, zy, zz) = map(reals, basis)
    if abs(zy) >= _GIMBAL_LOCK:
        return Vector3((-r.sign(zy) * math.pi / 2, -r.sign(zy) * r.atan2(yx, xx), 0))
    if xx == 1 and not (xy or xz or yx or zx):
        return Vector3((r.atan2(-zy, yy), 0, 0))
    return Vector3((r.asin(-zy), r.atan2(zx, zz), r.atan2(xy, yy)))


@BASIS_METHODS.define("looking_at")
def _looking_at(target: Struct, up: Struct = _UP, front_is_z: bool = False) -> Struct:
    z = scale(normalized(target), 1 if front_is_z else -1)
    if length(cross(up, z)) < r.EPSILON:
        raise failure("the direction to look in and the direction up must be neither zero nor parallel")
    x = normalized(cross(up, z))
    return Basis((x, cross(z, x), z))


@BASIS_METHODS.define("slerp")
def _slerp(machine: Host, start: Struct, end: Struct, weight: float) -> Struct:
    machine.spend(500)
    turned = quaternions.to_basis(quaternions.slerp(machine, _as_quaternion(start), _as_quaternion(end), weight))
    sizes = (Vector3(map(length, _transposed(basis))) for basis in (start, end))
    return _scaled(turned, each(r.lerp)(*sizes, weight))


BASIS_METHODS.add(
    {
        "from_scale": diagonal,
        "rotated": lambda basis, axis, radians: _compose(_around(axis, radians), basis),
        **{f"tdot{name}": lambda basis, v, i=i: dot(basis.parts[i], v) for i, name in enumerate("xyz")},
        "is_equal_approx": lambda a, b, _=None: all_close(a, b),
        "is_finite": is_finite,
    }
)
QUATERNION_METHODS.add({"get_euler": lambda rotation, *order: _euler(quaternions.to_basis(unit(rotation)), *order)})


# Transform3D


def _apply(transform: Struct, point: Struct) -> Struct:
    return add(_turn(transform.parts[0], point), transform.parts[1])


def _undoing(transform: Struct, basis: Struct) -> Struct:
    return Transform3D((basis, _turn(basis, scale(transform.parts[1], -1))))


def _with_basis(transform: Struct, basis: Struct) -> Struct:
    return Transform3D((basis, transform.parts[1]))


def _turned(basis: Struct, transform: Struct) -> Struct:
    return Transform3D((_compose(basis, transform.parts[0]), _turn(basis, transform.parts[1])))


@TRANSFORM_METHODS.define("interpolate_with")
def _interpolate(machine: Host, start: Struct, end: Struct, weight: float) -> Struct:
    machine.spend(1000)
    (first, here), (second, there) = start, end
    rotation = quaternions.normalized(quaternions.slerp(machine, _rotation(first), _rotation(second), weight))
    size = each(r.lerp)(_size(first), _size(second), weight)
    return Transform3D((_compose(quaternions.to_basis(rotation), diagonal(size)), each(r.lerp)(here, there, weight)))


@TRANSFORM_METHODS.define("looking_at@3")
def _old_looking_at(transform: Struct, target: Struct, up: Struct) -> Struct:
    x, _, z = _looking_at(subtract(transform.parts[1], target), up, front_is_z=True)
    return _with_basis(transform, Basis((x, normalized(cross(z, cross(up, z))), z)))


def _product(machine: Host, a: Value, b: Value) -> Value:
    product = multiply(machine, a, b)
    if product is MISSING:
        raise needs_engine("transforming anything but a `Vector3`")
    return product


TRANSFORM_METHODS.add(
    {
        "inverse": lambda t: _undoing(t, _transposed(t.parts[0])),
        "affine_inverse": lambda t: _undoing(t, _inverse(t.parts[0])),
        "orthonormalized": lambda t: _with_basis(t, _orthonormalized(t.parts[0])),
        "looking_at@4": lambda t, target, *more: _with_basis(t, _looking_at(subtract(target, t.parts[1]), *more)),
        "rotated": lambda t, axis, radians: _turned(_around(axis, radians), t),
        "rotated_local": lambda t, axis, radians: _with_basis(t, _compose(t.parts[0], _around(axis, radians))),
        "scaled": lambda t, size: Transform3D((_scaled(t.parts[0], size), scale(t.parts[1], size))),
        "scaled_local": lambda t, size: _with_basis(t, _scaled_local(t.parts[0], size)),
        "translated@4": lambda t, offset: Transform3D((t.parts[0], add(t.parts[1], offset))),
        "translated@3 translated_local": lambda t, offset: Transform3D((t.parts[0], _apply(t, offset))),
        "is_equal_approx": all_close,
        "is_finite": is_finite,
    }
)
TRANSFORM_METHODS.add_with_machine({"xform": _product, "xform_inv": lambda machine, t, v: _product(machine, v, t)})

_CONSTRUCTORS: dict[tuple[type, ...], Value] = {
    (Basis, Vector3, float): _around,
    (Basis, Vector3): _from_euler,
    (Basis, Quaternion): quaternions.to_basis,
    (Quaternion, Vector3, float): quaternions.around,
    (Quaternion, Vector3): quaternions.from_euler,
    (Quaternion, Basis): _as_quaternion,
    (Transform3D, Basis): lambda basis: _with_basis(Transform3D(Transform3D.zero), basis),
    (Transform3D, Quaternion): lambda q: _with_basis(Transform3D(Transform3D.zero), quaternions.to_basis(q)),
}
_PRODUCTS: dict[tuple[type, type], Value] = {
    (Quaternion, Quaternion): quaternions.compose,
    (Quaternion, Vector3): quaternions.turn,
    (Vector3, Quaternion): lambda vector, rotation: quaternions.turn(quaternions.inverse(rotation), vector),
    (Basis, Basis): _compose,
    (Basis, Vector3): _turn,
    (Vector3, Basis): lambda vector, basis: _turn_back(basis, vector),
    (Transform3D, Transform3D): lambda a, b: Transform3D((_compose(a.parts[0], b.parts[0]), _apply(a, b.parts[1]))),
    (Transform3D, Vector3): _apply,
    (Vector3, Transform3D): lambda point, t: _turn_back(t.parts[0], subtract(point, t.parts[1])),
    **dict.fromkeys(((Basis, int), (Basis, float)), _scaled),
}
