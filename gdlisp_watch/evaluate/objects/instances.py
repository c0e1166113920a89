"""The instances of classes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gdlisp_watch.evaluate.functions import Function, MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.objects.signals import Connection, Signal
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.values import MISSING, Object, StringName, Value

if TYPE_CHECKING:
    from gdlisp_watch.evaluate.objects.classes import Class


class Instance(Object):
    __slots__ = ("__weakref__", "connections", "is_freed", "kind", "metadata", "number", "values")

    def __init__(self, machine: Host, kind: Class) -> None:
        self.kind = kind
        self.number = machine.engine.next_object_number()
        self.is_freed = False
        self.connections: dict[str, dict[Function, Connection]] = {name: {} for name in kind.signals}
        self.metadata: dict[str, Value] = {}
        self.values = {name: field.zero(machine) for name, field in kind.fields.items()}

    def __bool__(self) -> bool:
        return not self.is_freed

    def describe(self) -> str:
        return "a freed object" if self.is_freed else f"an instance of `{self.kind.name}`"

    def text(self, machine: Host) -> str:
        if self.is_freed:
            return "[Deleted Object]" if machine.major == 3 else "<Freed Object>"
        if "_to_string" in self.kind.methods:
            return text_of(machine, self.invoke(machine, "_to_string", []))
        base = self.kind.engine_class
        return f"[{base}:{self.number}]" if machine.major == 3 else f"<{base}#{self.number}>"

    def stores(self, name: str) -> bool:
        return name in self.kind.fields and self.kind.fields[name].is_read_directly

    def storage(self, machine: Host, name: str) -> Value:
        field = self.kind.fields.get(name)
        return (field, self.values) if field else self.kind.storage(machine, name)

    def get(self, machine: Host, name: str) -> Value:
        kind = self.kind
        if self.is_freed:
            return MISSING
        if field := kind.fields.get(name):
            return self.values[name] if field.is_read_directly else field.get(machine, self, self.values)
        if machine.major == 4 and name in self.connections:
            return Signal(self, name)
        if machine.major == 4 and name in kind.methods:
            return MethodReference(self, name)
        value = kind.get(machine, name)
        if value is MISSING and "_get" in kind.methods:
            value = self.invoke(machine, "_get", [_member_name(machine, name)])
            return MISSING if value is None else value
        return value

    def set(self, machine: Host, name: str, value: Value) -> bool:
        if self.is_freed:
            return False
        field = self.kind.fields.get(name)
        if field.set(machine, self, self.values, value) if field else self.kind.set(machine, name, value):
            return True
        return "_set" in self.kind.methods and bool(self.invoke(machine, "_set", [_member_name(machine, name), value]))

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        kind = self.kind
        if self.is_freed:
            return MISSING
        if method := kind.methods.get(name):
            return method.call(machine, self, arguments, f"`{name}`")
        if function := kind.module_function(machine, name):
            return function.call(machine, arguments)
        return machine.engine.call_method(self, name, arguments, kind.engine_class)

    def member_names(self) -> Iterable[str]:
        return self.kind.member_names()


def _member_name(machine: Host, name: str) -> str:
    return StringName(name) if machine.major == 4 else name
