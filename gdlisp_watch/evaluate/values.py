"""The values of running code.

Null, Booleans, numbers, strings and arrays are Python's own. Every value has the engine's truth as its Python truth.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.host import Value as Value
from gdlisp_watch.syntax.forms import Symbol
from gdlisp_watch.syntax.spans import Span

MISSING: Value = object()
"""What a lookup gives when there is no such member."""


class Cons:
    """`span` is where the list that starts here was written."""

    __slots__ = ("car", "cdr", "span")

    def __init__(self, car: Value, cdr: Value, span: Span | None = None) -> None:
        self.car = car
        self.cdr = cdr
        self.span = span


class StringName(str):
    __slots__ = ()


class NodePath:
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        names, colon, subnames = text.partition(":")
        root = "/" if names.startswith("/") else ""
        self.text = root + "/".join(filter(None, names.split("/"))) + (colon + subnames).removesuffix(":")

    def __bool__(self) -> bool:
        return bool(self.text)

    def __eq__(self, other: object) -> bool:
        return type(other) is NodePath and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)


class Packed:
    """A packed or pool array. `kind` is the name of its type, and `element` that of what it holds."""

    __slots__ = ("element", "items", "kind")

    def __init__(self, kind: str, element: str, items: list[Value]) -> None:
        self.kind = kind
        self.element = element
        self.items = items

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Value]:
        return iter(self.items)

    def holding(self, items: list[Value]) -> Packed:
        return Packed(self.kind, self.element, items)


class Dictionary:
    """Keeps apart the keys that Python would confuse, such as 1, 1.0 and true, and takes arrays as keys."""

    __slots__ = ("entries",)

    def __init__(self, entries: dict[Hashable, tuple[Value, Value]] | None = None) -> None:
        self.entries = entries or {}

    @staticmethod
    def of(machine: Host, pairs: Iterable[tuple[Value, Value]]) -> Dictionary:
        return Dictionary({key_of(machine, pair[0]): pair for pair in pairs})

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Value]:
        return iter([key for key, _ in self.entries.values()])

    def pairs(self) -> list[tuple[Value, Value]]:
        return list(self.entries.values())

    def get(self, machine: Host, key: Value, default: Value = MISSING) -> Value:
        entry = self.entries.get(key_of(machine, key))
        return default if entry is None else entry[1]

    def put(self, machine: Host, key: Value, value: Value) -> None:
        self.entries[key_of(machine, key)] = key, value


def key_of(machine: Host, value: Value) -> Hashable:
    """Equal for the values that the engine takes for the same key or the same element."""
    kind = type(value)
    if kind is float:
        return float, value if value == value else "nan"
    if kind is bool:
        return bool, value
    if kind is list or kind is Packed:
        machine.spend(1 + len(value))
        return list if kind is list else value.kind, tuple([key_of(machine, item) for item in value])
    if kind is Dictionary and machine.major == 4:
        machine.spend(1 + len(value))
        return Dictionary, frozenset([(key, key_of(machine, entry[1])) for key, entry in value.entries.items()])
    key: Hashable = value
    return key


class Object:
    """A value whose members the evaluator provides, and not a table of the engine's."""

    __slots__ = ()

    def type_name(self, machine: Host) -> str:
        return "Object"

    def describe(self) -> str:
        """For a message, such as "a function"."""
        raise NotImplementedError

    def text(self, machine: Host) -> str:
        """What `str` gives."""
        return f"<{self.describe()}>"

    def get(self, machine: Host, name: str) -> Value:
        return MISSING

    def set(self, machine: Host, name: str, value: Value) -> bool:
        """Whether there is such a field."""
        return False

    def stores(self, name: str) -> bool:
        """Whether this is a plain field, which can be read without running any code."""
        return False

    def storage(self, machine: Host, name: str) -> Value:
        """A field, and the table that holds its value, for its accessors. None if there is no such field."""
        return None

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        """Calls a method, or gives `MISSING`."""
        return MISSING

    def member_names(self) -> Iterable[str]:
        """For hints."""
        return ()


def make_list(items: list[Value], tail: Value = None) -> Value:
    for item in reversed(items):
        tail = Cons(item, tail)
    return tail


def unzip_list(value: Value) -> tuple[list[Value], Value]:
    """A list's elements, and what it ends in."""
    items: list[Value] = []
    while type(value) is Cons:
        landmark = value
        for _ in range(len(items) + 16):
            items.append(value.car)
            value = value.cdr
            if type(value) is not Cons:
                break
            if value is landmark:
                raise failure("this list is circular")
    return items, value


def list_items(machine: Host, value: Value) -> list[Value]:
    items = unzip_list(value)[0]
    machine.spend(len(items) // 2)
    return items


def is_object(machine: Host, value: Value) -> bool:
    kind = type(value)
    return kind is Cons or kind is Symbol or (isinstance(value, Object) and value.type_name(machine) == "Object")
