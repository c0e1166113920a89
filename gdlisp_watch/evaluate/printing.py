"""Values to text: as the target's `str` writes them, and as Lisp."""

from __future__ import annotations

import math
from collections.abc import Iterable

from gdlisp_watch.evaluate import structs as s
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import single
from gdlisp_watch.evaluate.quoting import constructor_call
from gdlisp_watch.evaluate.values import Cons, Dictionary, NodePath, Object, Packed, StringName, Value, unzip_list
from gdlisp_watch.syntax.forms import NOWHERE, Atom, Symbol
from gdlisp_watch.syntax.printer import show

_C_ESCAPES = {ord(c): "\\" + name for c, name in zip("\\\a\b\f\n\r\t\v'\"", "\\abfnrtv'\"", strict=True)}
_STEPS_PER_ITEM = 3


def text_of(machine: Host, value: Value) -> str:
    """The engine's `str`."""
    kind = type(value)
    if kind is str or kind is int:
        return str(value)
    return _EngineText(machine).text(value)


def joined(machine: Host, texts: Iterable[str], separator: str = "") -> str:
    """Stops as soon as the result would be too long."""
    kept = []
    length = unpaid = 0
    for text in texts:
        kept.append(text)
        unpaid += len(text) + len(separator)
        if unpaid > 10_000 + length:
            length, unpaid = length + unpaid, 0
            machine.reserve_text(length)
    machine.reserve_text(length + unpaid)
    machine.spend(len(kept))
    return separator.join(kept)


def fixed_text(number: float, decimals: int, major: int) -> str:
    """The engine's `String::num`: at most so many decimals."""
    if not math.isfinite(number):
        return str(number)
    text = f"{number:.{decimals}f}"
    if "." not in text:
        return text
    text = text.rstrip("0")
    return text.removesuffix(".") if major == 3 else text + "0" if text.endswith(".") else text


def float_text(number: float, major: int, digits: int = 14) -> str:
    if major == 3 or not math.isfinite(number):
        return fixed_text(number, 6, major)
    if number.is_integer() and -(2**63) <= number < 2**63:
        return f"{int(number)}.0"
    decimals = digits - math.floor(math.log10(abs(number))) if abs(number) > 10 else digits
    return fixed_text(number, decimals if decimals >= 0 else 6, major)


def c_escaped(text: str) -> str:
    return text.translate(_C_ESCAPES)


class _EngineText:
    def __init__(self, machine: Host) -> None:
        self._machine = machine
        self._is_old = machine.major == 3
        self._open: set[int] = set()

    def text(self, value: Value) -> str:
        kind = type(value)
        if value is None:
            return "Null" if self._is_old else "<null>"
        if kind is bool:
            return str(value) if self._is_old else str(value).lower()
        if kind is float:
            return float_text(value, self._machine.major)
        if kind is Symbol:
            return str(value.name)
        if kind is Cons:
            items, end = unzip_list(value)
            return f"({self._join(map(self.text, items if end is None else [*items, '.', end]), ' ')})"
        if kind is list or kind is Packed or kind is Dictionary:
            return self._collection(value)
        if isinstance(value, s.Struct):
            self._machine.spend(4 * _STEPS_PER_ITEM)
            return self._old_struct(value) if self._is_old else self._struct(value)
        if isinstance(value, Object):
            return value.text(self._machine)
        return str(value.text if kind is NodePath else value)

    def _join(self, texts: Iterable[str], separator: str = ", ") -> str:
        self._machine.spend(_STEPS_PER_ITEM)
        return joined(self._machine, texts, separator)

    def _collection(self, value: Value) -> str:
        is_dictionary = type(value) is Dictionary
        if id(value) in self._open:
            return ("{...}" if self._is_old else "{ ... }") if is_dictionary else "[...]"
        self._open.add(id(value))
        self._machine.spend(len(value) * _STEPS_PER_ITEM)
        if not is_dictionary:
            text = f"[{self._join(map(self._element, value))}]"
        elif self._is_old:
            pairs = sorted(((self.text(key), item) for key, item in value.pairs()), key=lambda pair: pair[0])
            text = "{" + self._join(f"{key}:{self.text(item)}" for key, item in pairs) + "}"
        else:
            text = "{ " + self._join(f"{self._element(key)}: {self._element(v)}" for key, v in value.pairs()) + " }"
        self._open.remove(id(value))
        return text

    def _element(self, value: Value) -> str:
        text = self.text(value)
        mark = None if self._is_old else {str: "", StringName: "&", NodePath: "^"}.get(type(value))
        return text if mark is None else f'{mark}"{c_escaped(text)}"'

    def _struct(self, value: s.Struct) -> str:
        if isinstance(value, s.Integers):
            return f"({', '.join(map(str, value))})"
        if isinstance(value, s.Color):
            return f"({', '.join(fixed_text(part, 4, 4) for part in value)})"
        if isinstance(value, s.Floats):
            parts = [float_text(part, 4, 6) for part in value]
            bare = [text.removesuffix(".0") if n.is_integer() else text for n, text in zip(value, parts, strict=True)]
            if isinstance(value, s.Plane):
                return f"[N: ({', '.join(parts[:3])}), D: {bare[3]}]"
            return f"({', '.join(bare if type(value) is s.Quaternion else parts)})"
        labels = [field[0].upper() for field in value.fields]
        vectors = value.parts
        if isinstance(value, s.Transform3D):
            labels, vectors = list("XYZO"), (*vectors[0], vectors[1])
        return f"[{', '.join(f'{label}: {self._struct(part)}' for label, part in zip(labels, vectors, strict=True))}]"

    def _old_struct(self, value: s.Struct) -> str:
        def numbers(*vectors: Iterable[float]) -> str:
            return ", ".join(float_text(number, 3) for vector in vectors for number in vector)

        if isinstance(value, s.Color):
            return numbers(value).replace(" ", "")
        if isinstance(value, s.Plane):
            return numbers(value)
        if isinstance(value, s.Floats):
            return f"({numbers(value)})"
        if isinstance(value, s.Rect2):
            return f"({numbers(*value)})"
        if isinstance(value, s.AABB):
            return " - ".join(map(numbers, value))
        if isinstance(value, s.Transform3D):
            return f"{numbers(*zip(*value.parts[0], strict=True))} - {numbers(value.parts[1])}"
        vectors = zip(*value, strict=True) if isinstance(value, s.Basis) else value
        return f"({', '.join(f'({numbers(vector)})' for vector in vectors)})"


def lisp_text(machine: Host, value: Value, longest: int = 20_000) -> str:
    """As the reader would take it, where it can. A value that is too long, or circular, ends in an ellipsis."""
    pieces: list[str] = []
    length = 0
    pending: list[Value] = [value]
    while pending and length <= longest:
        item = pending.pop()
        if type(item) is tuple:
            pieces.append(item[0])
            length += len(item[0])
        else:
            pending.extend(reversed(_lisp_pieces(machine, item, longest)))
    text = "".join(pieces)
    return text if length <= longest else text[:longest] + "..."


def _lisp_pieces(machine: Host, value: Value, longest: int) -> list[Value]:
    """Values that are still to be written, and finished text in tuples."""
    kind = type(value)
    if value is None or kind is Symbol:
        return [(value.name if value else "()",)]
    if kind in (bool, int, float, str):
        return [(show(Atom(value[: longest + 1] if kind is str else value, NOWHERE)),)]
    if isinstance(value, Object):
        return [(f"#<{value.describe().replace('`', '')}>",)]
    items: list[Value] = []
    if kind is Cons:
        opener, closer = "(", ")"
        while type(value) is Cons and len(items) <= longest:
            items.append(value.car)
            value = value.cdr
        items += [] if value is None else [(".",), value]
    else:
        head, items = constructor_call(value, machine.major)
        brackets = {"array": ("[", "]"), "dict": ("{", "}"), "Vector2": ("V{", "}"), "Vector3": ("V{", "}")}
        opener, closer = brackets.get(head, (f"({head} ", ")"))
        items = [shortest_single(part) for part in items] if isinstance(value, s.Floats) else items[: longest + 1]
    return [(opener,), *[piece for item in items for piece in ((" ",), item)][1:], (closer,)]


def shortest_single(number: float) -> float:
    """The shortest decimal that rounds to the same 32-bit float."""
    candidates = (float(f"{number:.{digits}g}") for digits in range(1, 10))
    return next((candidate for candidate in candidates if single(candidate) == number), number)
