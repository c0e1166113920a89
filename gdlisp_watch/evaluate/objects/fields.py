"""A field or a property: its type, its first value, and its accessors."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.hints import hint_of
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.objects.methods import CodeSource, Method
from gdlisp_watch.evaluate.types import Type
from gdlisp_watch.evaluate.values import Value


class Field:
    """Its value is in a table `values`, which belongs to `holder`: an instance, or for a static field the class."""

    def __init__(
        self, member: t.Field | t.Property, code_for: CodeSource, owner: Value, replaced: Field | None
    ) -> None:
        def method(function: t.Lambda | None) -> Method | None:
            return Method(function, code_for, owner) if function else None

        stored = member if isinstance(member, t.Field) else None
        self.name = member.name
        self.static = bool(stored and stored.static)
        self.early = bool(stored and stored.early)
        self.initializer = method(stored.initializer) if stored and not stored.onready else None
        self._is_stored = stored is not None
        self._getter: Method | None = method(member.getter) or (replaced._getter if replaced else None)
        self._setter: Method | None = method(member.setter) or (replaced._setter if replaced else None)
        self.getter_name, self.setter_name = (stored.getter_name, stored.setter_name) if stored else ("", "")
        self._hint = stored.type if stored else None
        self._type: Type | None = None
        self.is_read_directly = self._is_stored and not (self._getter or self.getter_name)

    def zero(self, machine: Host) -> Value:
        return self._declared_type(machine, self._hint).default(machine) if self._hint else None

    def admit(self, machine: Host, value: Value) -> Value:
        if self._hint is None:
            return value
        return self._declared_type(machine, self._hint).admit(machine, value, f"the field `{self.name}`")

    def initialize(self, machine: Host, holder: Value, values: dict[str, Value]) -> None:
        if self.initializer:
            values[self.name] = self.admit(machine, self.initializer.call(machine, holder, []))

    def get(self, machine: Host, holder: Value, values: dict[str, Value]) -> Value:
        if self._getter:
            return self.admit(machine, self._getter.call(machine, holder, []))
        if _is_to_run(machine, holder, self.getter_name):
            return machine.call_method(holder, self.getter_name, [])
        return values[self.name]

    def set(self, machine: Host, holder: Value, values: dict[str, Value], value: Value) -> bool:
        """Whether it can be set."""
        value = self.admit(machine, value)
        if self._setter:
            self._setter.call(machine, holder, [value])
        elif _is_to_run(machine, holder, self.setter_name):
            machine.call_method(holder, self.setter_name, [value])
        elif self._is_stored:
            values[self.name] = value
        return self._is_stored or self._setter is not None

    def _declared_type(self, machine: Host, hint: t.Expr) -> Type:
        """Looked up late, since the hint may name the field's own class."""
        self._type = self._type or hint_of(machine, hint)
        return self._type


def _is_to_run(machine: Host, holder: Value, accessor: str) -> bool:
    """The accessor's own body reaches the storage. What it calls does not."""
    return bool(accessor) and (id(holder), accessor, machine.depth) not in machine.running_accessors
