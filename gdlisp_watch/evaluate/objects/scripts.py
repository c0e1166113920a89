"""A module's script as a value."""

from __future__ import annotations

from gdlisp_watch.evaluate.errors import needs_engine
from gdlisp_watch.evaluate.functions import Function
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.types import Type
from gdlisp_watch.evaluate.values import MISSING, Value


class ModuleScript(Type):
    """A module's `.gd` file, as `load` gives it, where the module has no main class or that is not needed yet."""

    def describe(self) -> str:
        return f"the script `{self.name}`"

    def main_class(self, machine: Host) -> Type:
        found = machine.definitions.script_member(self.name, "")
        main: Type = machine.global_value(found[1]) if found else machine.engine.engine_class("Node")
        return main

    def function(self, machine: Host, name: str) -> Function | None:
        found = machine.definitions.script_member(self.name, name)
        function: Function | None = machine.global_function(found[1]) if found and found[0] == "function" else None
        return function

    def get_own(self, machine: Host, name: str) -> Value:
        found = machine.definitions.script_member(self.name, name)
        if found is None:
            return self.name if name == "resource_path" else MISSING
        if found[0] == "value":
            return machine.global_value(found[1])
        return machine.global_function(found[1]) if machine.major == 4 else MISSING

    def includes(self, machine: Host, value: Value) -> bool:
        return self.main_class(machine).includes(machine, value)

    def get(self, machine: Host, name: str) -> Value:
        value = self.get_own(machine, name)
        if value is MISSING:
            value = self.main_class(machine).get(machine, name)
        if value is MISSING and any(name in each.properties for each in machine.api.ancestry("GDScript")):
            raise needs_engine(f"a script's `{name.replace('_', '-')}`")
        return value

    def set(self, machine: Host, name: str, value: Value) -> bool:
        return self.main_class(machine).set(machine, name, value)

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        if function := self.function(machine, name):
            return function.call(machine, arguments)
        result = self.main_class(machine).invoke(machine, name, arguments)
        return machine.engine.call_method(self, name, arguments, "GDScript") if result is MISSING else result
