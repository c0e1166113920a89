"""The engine's small value types: vectors, colors, rectangles and transforms. None is ever changed in place."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

from gdlisp_watch.evaluate.numbers import truncate


class Struct:
    __slots__ = ("parts",)
    fields: ClassVar[tuple[str, ...]]
    zero: ClassVar[tuple[Any, ...]]
    """The parts of the value that is false, which a constructor without arguments gives."""
    parts: tuple[Any, ...]

    def __init__(self, parts: Iterable[Any]) -> None:
        self.parts = tuple(parts)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.parts)

    def __bool__(self) -> bool:
        return self.parts != self.zero

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(self.parts)


class Floats(Struct):
    """Of 32-bit floats."""

    __slots__ = ()

    def __init__(self, parts: Iterable[float]) -> None:
        self.parts = tuple(array("f", parts))


class Integers(Struct):
    """Of 32-bit integers."""

    __slots__ = ()

    def __init__(self, parts: Iterable[float]) -> None:
        self.parts = tuple([truncate(part, 32) for part in parts])


class Vector2(Floats):
    fields, zero = ("x", "y"), (0, 0)


class Vector3(Floats):
    fields, zero = ("x", "y", "z"), (0, 0, 0)


class Vector4(Floats):
    fields, zero = ("x", "y", "z", "w"), (0, 0, 0, 0)


class Vector2i(Integers):
    fields, zero = Vector2.fields, Vector2.zero


class Vector3i(Integers):
    fields, zero = Vector3.fields, Vector3.zero


class Vector4i(Integers):
    fields, zero = Vector4.fields, Vector4.zero


class Color(Floats):
    fields, zero = ("r", "g", "b", "a"), (0, 0, 0, 1)


class Quaternion(Floats):
    fields, zero = Vector4.fields, (0, 0, 0, 1)


class Plane(Floats):
    fields, zero = ("x", "y", "z", "d"), (0, 0, 0, 0)


class Rect2(Struct):
    fields, zero = ("position", "size"), (Vector2((0, 0)),) * 2


class Rect2i(Struct):
    fields, zero = Rect2.fields, (Vector2i((0, 0)),) * 2


class AABB(Struct):
    fields, zero = Rect2.fields, (Vector3((0, 0, 0)),) * 2


class Transform2D(Struct):
    fields, zero = ("x", "y", "origin"), (Vector2((1, 0)), Vector2((0, 1)), Vector2((0, 0)))


class Basis(Struct):
    fields, zero = Vector3.fields, (Vector3((1, 0, 0)), Vector3((0, 1, 0)), Vector3((0, 0, 1)))


class Transform3D(Struct):
    fields, zero = ("basis", "origin"), (Basis(Basis.zero), Vector3((0, 0, 0)))


VECTORS = (Vector2, Vector3, Vector4, Vector2i, Vector3i, Vector4i)
_OTHERS = (Color, Quaternion, Plane, Rect2, Rect2i, AABB, Transform2D, Basis, Transform3D)
GODOT_3_NAMES = {"Quaternion": "Quat", "Transform3D": "Transform"}
STRUCTS: dict[str, type[Struct]] = {kind.__name__: kind for kind in (*VECTORS, *_OTHERS)}
STRUCTS |= {old: STRUCTS[new] for new, old in GODOT_3_NAMES.items()}
