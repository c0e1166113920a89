"""`Quaternion`."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.reals import real, reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import add, all_close, cross, dot, is_finite, is_unit, length, scale, unit
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.structs import Basis, Quaternion, Struct, Vector3

METHODS = Table(steps=120)


def around(axis: Struct, radians: float) -> Struct:
    half = real(radians) * 0.5
    return Quaternion((*scale(unit(axis), r.sin(half) / length(axis)), r.cos(half)))


@METHODS.define("from_euler")
def from_euler(angles: Struct) -> Struct:
    """Turns around Z, then X, then Y."""
    (sx, sy, sz), (cx, cy, cz) = ([function(angle * 0.5) for angle in reals(angles)] for function in (r.sin, r.cos))
    x, y = sy * cx * sz + cy * sx * cz, sy * cx * cz - cy * sx * sz
    return Quaternion((x, y, cy * cx * sz - sy * sx * cz, sy * sx * sz + cy * cx * cz))


def from_basis(basis: Struct) -> Struct:
    """Solves for the largest part first, which keeps the others accurate."""
    m = [reals(row) for row in zip(*basis, strict=True)]
    trace = m[0][0] + m[1][1] + m[2][2]
    if trace > 0:
        root = r.sqrt(trace + 1)
        return Quaternion((*((m[i - 1][i - 2] - m[i - 2][i - 1]) * (0.5 / root) for i in range(3)), root * 0.5))
    i = max(range(3), key=lambda axis: m[axis][axis])
    j, k = (i + 1) % 3, (i + 2) % 3
    root = r.sqrt(m[i][i] - m[j][j] - m[k][k] + 1)
    parts = {i: root * 0.5, j: (m[j][i] + m[i][j]) * (0.5 / root), k: (m[k][i] + m[i][k]) * (0.5 / root)}
    return Quaternion((parts[0], parts[1], parts[2], (m[k][j] - m[j][k]) * (0.5 / root)))


def to_basis(rotation: Struct) -> Struct:
    x, y, z, w = reals(rotation)
    xs, ys, zs, _ = reals(scale(rotation, 2 / dot(rotation, rotation)))
    columns = (
        (1 - (y * ys + z * zs), x * ys + w * zs, x * zs - w * ys),
        (x * ys - w * zs, 1 - (x * xs + z * zs), y * zs + w * xs),
        (x * zs + w * ys, y * zs - w * xs, 1 - (x * xs + y * ys)),
    )
    return Basis(map(Vector3, columns))


def compose(outer: Struct, inner: Struct) -> Struct:
    (*p, w), (*q, v) = reals(outer), reals(inner)
    axes = (w * q[i] + p[i] * v + p[i - 2] * q[i - 1] - p[i - 1] * q[i - 2] for i in range(3))
    return Quaternion((*axes, w * v - p[0] * q[0] - p[1] * q[1] - p[2] * q[2]))


@METHODS.define("xform")
def turn(rotation: Struct, vector: Struct) -> Struct:
    *axis, w = unit(rotation)
    across = cross(Vector3(axis), vector)
    return add(vector, scale(add(scale(across, w), cross(Vector3(axis), across)), 2))


@METHODS.define("inverse")
def inverse(rotation: Struct) -> Struct:
    x, y, z, w = unit(rotation)
    return Quaternion((-x, -y, -z, w))


@METHODS.define("normalized")
def normalized(rotation: Struct) -> Struct:
    return scale(rotation, 1 / length(rotation))


@METHODS.define("slerp")
def slerp(machine: Host, start: Struct, end: Struct, weight: float) -> Struct:
    """Goes the short way round."""
    cosine, weight = dot(unit(start), unit(end)), real(weight)
    if cosine < 0:
        cosine, end = -cosine, scale(end, -1)
    if 1 - cosine <= r.EPSILON:
        return add(scale(start, 1 - weight), scale(end, weight))
    angle = r.acos(cosine)
    rest = (1 - float(weight)) * float(angle) if machine.major == 4 else (1 - weight) * angle
    remaining = float(r.sin(rest)) / float(r.sin(angle))
    return add(scale(start, remaining), scale(end, r.sin(weight * angle) / r.sin(angle)))


@METHODS.define("get_axis")
def _axis(rotation: Struct) -> Struct:
    *axis, w = reals(rotation)
    return Vector3(axis) if abs(w) > 1 - r.EPSILON else scale(Vector3(axis), 1 / r.sqrt(1 - w * w))


METHODS.add(
    {
        "dot": dot,
        "length": length,
        "length_squared": lambda q: dot(q, q),
        "get_angle": lambda q: 2 * r.acos(real(r.clamp(q.parts[3], -1, 1))),
        "angle_to": lambda a, b: r.acos(real(r.clamp(dot(a, b) * dot(a, b) * 2 - 1, -1, 1))),
        "is_normalized": is_unit,
        "is_equal_approx": all_close,
        "is_finite": is_finite,
    }
)
