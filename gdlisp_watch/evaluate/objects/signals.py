"""A signal as a value, and what an object keeps of each connection."""

from __future__ import annotations

from typing import NamedTuple

from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.values import Object, Value


class Connection(NamedTuple):
    bound: list[Value]
    flags: int


class Signal(Object):
    """Godot 4's `object.signal`."""

    __slots__ = ("name", "owner")

    def __init__(self, owner: Value, name: str) -> None:
        self.owner = owner
        self.name = name

    def type_name(self, machine: Host) -> str:
        return "Signal"

    def describe(self) -> str:
        return f"the signal `{self.name}`"

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        return machine.engine.call_method(self, name, arguments)

    def __eq__(self, other: object) -> bool:
        return type(other) is Signal and self.owner is other.owner and self.name == other.name

    def __hash__(self) -> int:
        return hash((id(self.owner), self.name))
