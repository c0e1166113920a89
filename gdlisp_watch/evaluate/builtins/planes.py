"""`Plane`: a normal, and a distance from the origin."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import (
    add,
    all_close,
    cross,
    dot,
    is_finite,
    length,
    normalized,
    scale,
    shrink,
    subtract,
)
from gdlisp_watch.evaluate.structs import Plane, Struct, Vector3

METHODS = Table(steps=80)


def through(*vectors: Struct) -> Plane:
    """From a normal and a point, or from three points in clockwise order."""
    if len(vectors) == 2:
        normal, point = vectors
    else:
        point, second, third = vectors
        normal = normalized(cross(subtract(point, third), subtract(point, second)))
    return Plane((*normal, dot(normal, point)))


def _normal(plane: Struct) -> Struct:
    return Vector3(plane.parts[:3])


@METHODS.define("distance_to")
def _height(plane: Struct, point: Struct) -> float:
    height: float = dot(_normal(plane), point) - plane.parts[3]
    return height


def _crossing(plane: Struct, start: Struct, way: Struct, most: float) -> Struct | None:
    """Where a line meets the plane, if that is within `most` times `way` from its start."""
    slope = dot(_normal(plane), way)
    share = -(_height(plane, start) / slope)
    is_met = abs(slope) >= r.EPSILON and -r.EPSILON <= share <= most + r.EPSILON
    return add(start, scale(way, share)) if is_met else None


@METHODS.define("intersect_3")
def _meeting_point(*planes: Struct) -> Struct | None:
    normals = [_normal(plane) for plane in planes]
    volume = dot(cross(normals[0], normals[1]), normals[2])
    a, b, c = (scale(cross(normals[i - 2], normals[i - 1]), plane.parts[3]) for i, plane in enumerate(planes))
    return shrink(add(add(a, b), c), volume) if abs(volume) >= r.EPSILON else None


METHODS.add(
    {
        "center get_center": lambda plane: scale(_normal(plane), plane.parts[3]),
        "normalized": lambda plane: shrink(plane, size) if (size := length(_normal(plane))) else Plane(Plane.zero),
        "project": lambda plane, point: subtract(point, scale(_normal(plane), _height(plane, point))),
        "has_point": lambda plane, point, tolerance=r.EPSILON: abs(_height(plane, point)) <= tolerance,
        "is_point_over": lambda plane, point: _height(plane, point) > 0,
        "intersects_ray": lambda plane, start, way: _crossing(plane, start, way, float("inf")),
        "intersects_segment": lambda plane, start, end: _crossing(plane, start, subtract(end, start), 1),
        "is_equal_approx": all_close,
        "is_finite": is_finite,
    }
)
