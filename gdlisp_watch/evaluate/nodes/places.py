"""Places that hold a value, so that a vector with a changed part can be stored back where it came from."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.evaluate.access import is_copied
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.values import Object, Value

Reader = Callable[[Host, Value, Value], Value]
Writer = Callable[[Host, Value, Value, Value], Value]


class Place:
    """Holds a value that came from nowhere in particular. `value` is what the place held when it was found."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value

    def current(self, machine: Host) -> Value:
        """A shared value is the one that was found. A copied one is read again, so that no assignment is lost."""
        return self._read(machine) if is_copied(machine, self.value) else self.value

    def change_part(self, machine: Host, write: Writer, key: Value, value: Value) -> None:
        changed = write(machine, self.current(machine), key, value)
        if is_copied(machine, changed):
            self.store(machine, changed)

    def store(self, machine: Host, value: Value) -> None:
        self.value = value

    def _read(self, machine: Host) -> Value:
        return self.value


class Slot(Place):
    """A variable, in its frame or its box."""

    __slots__ = ("_holder", "_index")

    def __init__(self, holder: list[Value], index: int) -> None:
        self.value = holder[index]
        self._holder = holder
        self._index = index

    def store(self, machine: Host, value: Value) -> None:
        self._holder[self._index] = value

    def _read(self, machine: Host) -> Value:
        return self._holder[self._index]


class Part(Place):
    """A field or an element."""

    __slots__ = ("_key", "_owner", "_reader", "_writer")

    def __init__(self, machine: Host, owner: Place, key: Value, reader: Reader, writer: Writer) -> None:
        self.value = reader(machine, owner.value, key)
        self._owner = owner
        self._key = key
        self._reader = reader
        self._writer = writer

    def store(self, machine: Host, value: Value) -> None:
        self._owner.change_part(machine, self._writer, self._key, value)

    def _read(self, machine: Host) -> Value:
        owner = self._owner.current(machine)
        if isinstance(owner, Object) and not owner.stores(self._key):
            return self.value  # A getter runs once.
        return self._reader(machine, owner, self._key)


class Stored(Part):
    """A field, inside its own accessors."""

    __slots__ = ()

    def _read(self, machine: Host) -> Value:
        return self._reader(machine, self._owner.value, self._key)
