"""The methods of `Rect2`, `Rect2i` and `AABB`: a position and a size."""

from __future__ import annotations

import operator
from functools import reduce

from gdlisp_watch.evaluate.builtins.reals import reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import add, all_close, each, greatest, is_finite, least, scale, subtract
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.structs import AABB, Basis, Integers, Struct, Vector3
from gdlisp_watch.evaluate.values import Value

METHODS = Table(steps=60)


def _start(box: Struct) -> Value:
    return box.parts[0]


def _size(box: Struct) -> Value:
    return box.parts[1]


def _end(box: Struct) -> Value:
    return add(*box.parts)


def _between(box: Struct, start: Struct, end: Struct) -> Struct:
    return type(box)((start, subtract(end, start)))


def _ordered(a: Struct, b: Struct, strictly: bool = False) -> bool:
    return all(map(operator.lt if strictly else operator.le, a, b))


@METHODS.define("intersects")
def _intersects(a: Struct, b: Struct, with_borders: bool = False) -> bool:
    return _ordered(_start(a), _end(b), not with_borders) and _ordered(_start(b), _end(a), not with_borders)


@METHODS.define("intersection clip")
def _intersection(a: Struct, b: Struct) -> Struct:
    if not _intersects(a, b, with_borders=type(a) is AABB):
        return type(a)(a.zero)
    return _between(a, greatest(_start(a), _start(b)), least(_end(a), _end(b)))


@METHODS.define("grow_individual")
def _grow_sides(box: Struct, *amounts: float) -> Struct:
    vector, axes = type(_start(box)), len(amounts) // 2
    before, after = vector(amounts[:axes]), vector(amounts[axes:])
    return type(box)((subtract(_start(box), before), add(_size(box), add(before, after))))


@METHODS.define("get_area get_volume")
def _measure(box: Struct) -> float:
    size = _size(box)
    measure: float = reduce(operator.mul, size if isinstance(size, Integers) else reals(size))
    return measure


@METHODS.define("get_endpoint")
def _corner(box: Struct, index: int) -> Value:
    if not 0 <= index < 8:
        raise failure(f"a box has no corner {index}")
    return add(_start(box), scale(_size(box), Vector3((index >> 2, index >> 1 & 1, index & 1))))


METHODS.add(
    {
        "abs": lambda box: type(box)((add(_start(box), least(_size(box), 0)), each(abs)(_size(box)))),
        "get_center": lambda box: add(_start(box), each(lambda x: x / 2)(_size(box))),
        "has_area has_volume": lambda box: min(_size(box)) > 0,
        "has_no_area": lambda box: min(_size(box)) <= 0,
        "has_surface": lambda box: max(_size(box)) > 0,
        "has_no_surface": lambda box: max(_size(box)) <= 0,
        "has_point": lambda box, point: _ordered(_start(box), point)
        and _ordered(point, _end(box), type(box) is not AABB),
        "encloses": lambda a, b: _ordered(_start(a), _start(b)) and _ordered(_end(b), _end(a)),
        "merge": lambda a, b: _between(a, least(_start(a), _start(b)), greatest(_end(a), _end(b))),
        "expand": lambda box, point: _between(box, least(_start(box), point), greatest(_end(box), point)),
        "grow": lambda box, amount: _grow_sides(box, *[amount] * 2 * len(_size(box).parts)),
        "grow_side grow_margin": lambda box, side, amount: _grow_sides(box, *(amount * (i == side) for i in range(4))),
        "get_support@4": lambda box, way: add(_start(box), scale(_size(box), each(lambda x: x > 0)(way))),
        "get_longest_axis": lambda box: Basis.zero[_size(box).parts.index(max(_size(box)))],
        "get_shortest_axis": lambda box: Basis.zero[_size(box).parts.index(min(_size(box)))],
        "get_longest_axis_size": lambda box: max(_size(box)),
        "get_shortest_axis_size": lambda box: min(_size(box)),
        "get_longest_axis_index": lambda box: _size(box).parts.index(max(_size(box))),
        "get_shortest_axis_index": lambda box: _size(box).parts.index(min(_size(box))),
        "is_equal_approx": all_close,
        "is_finite": is_finite,
    }
)
