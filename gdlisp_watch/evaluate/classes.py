"""Classes and their instances. Only those that descend from `Object` or `Reference` alone can exist here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.walk import functions_of
from gdlisp_watch.engine.api import PLAIN_CLASSES
from gdlisp_watch.evaluate.access import no_member
from gdlisp_watch.evaluate.closures import code_of
from gdlisp_watch.evaluate.errors import failure, needs_engine, wrong_count
from gdlisp_watch.evaluate.functions import Closure, Code, Function, MethodReference
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.types import CONS, SYMBOL, Type, as_type
from gdlisp_watch.evaluate.values import MISSING, Cons, Dictionary, Object, StringName, Value, is_object
from gdlisp_watch.syntax.forms import Symbol

if TYPE_CHECKING:
    from gdlisp_watch.evaluate.builtins.signals import Connection
    from gdlisp_watch.evaluate.machine import Machine

_FUNCTION = t.GlobalName(t.LIBRARY, "Function")


class MethodCode(NamedTuple):
    """`own` is the place among the captured values that `self` takes."""

    code: Code
    captured: list[Value]
    own: int | None


class Method(NamedTuple):
    code: MethodCode
    owner: Class
    static: bool = False

    def call(self, machine: Machine, instance: Instance | None, arguments: list[Value]) -> Value:
        code, captured, own = self.code
        if own is not None:
            captured = captured.copy()
            captured[own] = instance, self.owner
        machine.fuel -= 2
        return Closure(code, captured).call(machine, arguments)


class Class(Type):
    """A class of the engine. The tables hold the inherited members too, and are filled only for a script's class."""

    def __init__(self, name: str, parent: Class | None = None) -> None:
        super().__init__(name)
        self.parent = parent
        self.engine_class: str = parent.engine_class if parent else name
        self.field_types: dict[str, Type | None] = dict(parent.field_types) if parent else {}
        self.methods: dict[str, Method] = dict(parent.methods) if parent else {}
        self.getters: dict[str, Method] = dict(parent.getters) if parent else {}
        self.setters: dict[str, Method] = dict(parent.setters) if parent else {}
        self.signals: set[str] = set(parent.signals) if parent else set()

    def describe(self) -> str:
        return f"the class `{self.name}`"

    def includes(self, machine: Machine, value: Value) -> bool:
        return is_object(machine, value) and bool(value) and machine.api.inherits(base_of(machine, value), self.name)

    def get(self, machine: Machine, name: str) -> Value:
        for ancestor in machine.api.ancestry(self.engine_class):
            if ancestor.constants.get(name) is not None:
                return ancestor.constants[name]
            if machine.major == 4 and name in ancestor.enums:
                machine.spend(len(ancestor.enums[name]))
                return Dictionary.of(machine, [(entry, ancestor.constants[entry]) for entry in ancestor.enums[name]])
        return MISSING

    def invoke(self, machine: Machine, name: str, arguments: list[Value]) -> Value:
        if name != "new":
            method = machine.api.method(self.engine_class, name)
            if method and method.static:
                return machine.engine.call_static(self.engine_class, name, arguments)
            return invoke_inherited(machine, self, name, arguments)
        if self.engine_class not in PLAIN_CLASSES:
            raise needs_engine(f"making a `{self.engine_class}`")
        machine.spend(6 + len(self.field_types))
        instance = Instance(machine, self)
        self.construct(machine, instance, arguments)
        return instance

    def construct(self, machine: Machine, instance: Instance, arguments: list[Value]) -> None:
        if arguments:
            raise wrong_count(f"the constructor of `{self.name}`", 0, 0, len(arguments))


class ScriptClass(Class):
    parent: Class

    def __init__(
        self, machine: Machine, name: str, source: t.Class, parent: Value, codes: Mapping[t.Lambda, MethodCode]
    ) -> None:
        if isinstance(parent, ModuleScript):
            parent = parent.main_class(machine)
        if not isinstance(parent, Class):
            raise needs_engine(f"extending {describe(machine, parent)}")
        super().__init__(name, parent)
        self.script: ModuleScript | None = None
        """That of the module, for a main class."""
        self._constructor: Method | None = None
        self._initializers: list[tuple[str, Method]] = []
        self._constant_code: dict[str, t.Expr] = {}
        self._constants: dict[str, Value] = {}
        self._hints: dict[str, t.Expr] = {}
        machine.spend(30 + (len(self.methods) + len(self.field_types)) // 8)
        for member in source.members:
            self._add(member, codes)

    def _add(self, member: t.Member, codes: Mapping[t.Lambda, MethodCode]) -> None:
        name = member.name
        if isinstance(member, t.Field):
            self.field_types[name] = None
            if member.type:
                self._hints[name] = member.type
            if member.initializer and not member.onready:
                self._initializers.append((name, Method(codes[member.initializer], self)))
        elif isinstance(member, t.ClassConstant):
            self._constant_code[name] = member.value
        elif isinstance(member, t.Signal):
            self.signals.add(name)
        elif isinstance(member, t.Property):
            for table, function in ((self.getters, member.getter), (self.setters, member.setter)):
                if function:
                    table[name] = Method(codes[function], self)
        elif isinstance(member, t.Method):
            self.methods[name] = Method(codes[member.function], self, member.static)
            if name == "_init":
                self._constructor = self.methods[name]

    def includes(self, machine: Machine, value: Value) -> bool:
        ancestor = class_of(machine, value) if isinstance(value, (Instance, Function)) and value else None
        while isinstance(ancestor, ScriptClass) and ancestor is not self:
            ancestor = ancestor.parent
        return ancestor is self

    def get(self, machine: Machine, name: str) -> Value:
        if name in self._constant_code:
            if name not in self._constants:
                self._constants[name] = machine.evaluate(self._constant_code[name])
            return self._constants[name]
        if machine.major == 4 and name in self.methods and self.methods[name].static:
            return MethodReference(self, name)
        value = self.script.get_own(machine, name) if self.script else MISSING
        return self.parent.get(machine, name) if value is MISSING else value

    def invoke(self, machine: Machine, name: str, arguments: list[Value]) -> Value:
        method = self.methods.get(name)
        if method is None:
            function = self.module_function(machine, name)
            return function.call(machine, arguments) if function else super().invoke(machine, name, arguments)
        if not method.static:
            raise failure(f"`{name}` is not static, so it needs an instance of `{self.name}`")
        return method.call(machine, None, arguments)

    def module_function(self, machine: Machine, name: str) -> Function | None:
        """A main class has its module's functions as static methods."""
        function = self.script.function(machine, name) if self.script else None
        return function or (
            self.parent.module_function(machine, name) if isinstance(self.parent, ScriptClass) else None
        )

    def member_names(self) -> Iterable[str]:
        return (*self.field_types, *self.methods, *self.getters, *self.setters, *self._constant_code, *self.signals)

    def field_type(self, machine: Machine, name: str) -> Type | None:
        # Looked up late, since the hint may name this very class.
        if name in self._hints:
            self.field_types[name] = as_type(machine, machine.evaluate(self._hints.pop(name)))
        if isinstance(self.parent, ScriptClass) and name in self.parent.field_types:
            return self.parent.field_type(machine, name)
        return self.field_types[name]

    def construct(self, machine: Machine, instance: Instance, arguments: list[Value]) -> None:
        if self._constructor is None:
            self.begin_construction(machine, instance, arguments)
            return
        count = self._constructor.code.code.least
        if len(arguments) != count:
            raise wrong_count(f"the constructor of `{self.name}`", count, count, len(arguments))
        self._constructor.call(machine, instance, arguments)

    def begin_construction(self, machine: Machine, instance: Instance, arguments: list[Value]) -> None:
        self.parent.construct(machine, instance, arguments)
        for name, initializer in self._initializers:
            instance.set(machine, name, initializer.call(machine, instance, []))

    def call_parent(self, machine: Machine, instance: Instance, name: str, arguments: list[Value]) -> Value:
        method = self.parent.methods.get(name)
        result = (
            method.call(machine, instance, arguments)
            if method
            else invoke_inherited(machine, instance, name, arguments)
        )
        if result is MISSING:
            raise no_member(machine, self.parent, "method", name)
        return result


class Instance(Object):
    __slots__ = ("__weakref__", "connections", "fields", "is_freed", "kind", "metadata", "number")

    def __init__(self, machine: Machine, kind: Class) -> None:
        self.kind = kind
        self.number = machine.engine.next_object_number()
        self.is_freed = False
        self.connections: dict[str, dict[Function, Connection]] = {name: {} for name in kind.signals}
        self.metadata: dict[str, Value] = {}
        self.fields: dict[str, Value] = {}
        for name in kind.field_types:
            hint = self._hint(machine, name)
            self.fields[name] = hint.default(machine) if hint else None

    def __bool__(self) -> bool:
        return not self.is_freed

    def describe(self) -> str:
        return "a freed object" if self.is_freed else f"an instance of `{self.kind.name}`"

    def text(self, machine: Machine) -> str:
        if self.is_freed:
            return "[Deleted Object]" if machine.major == 3 else "<Freed Object>"
        if "_to_string" in self.kind.methods:
            return text_of(machine, self.invoke(machine, "_to_string", []))
        base = self.kind.engine_class
        return f"[{base}:{self.number}]" if machine.major == 3 else f"<{base}#{self.number}>"

    def stores(self, name: str) -> bool:
        return name in self.fields

    def get(self, machine: Machine, name: str) -> Value:
        kind = self.kind
        if self.is_freed:
            return MISSING
        if name in self.fields:
            return self.fields[name]
        if name in kind.getters:
            return kind.getters[name].call(machine, self, [])
        if name in kind.setters:
            return None
        if machine.major == 4 and name in self.connections:
            from gdlisp_watch.evaluate.builtins.signals import Signal

            return Signal(self, name)
        if machine.major == 4 and name in kind.methods:
            return MethodReference(self, name)
        value = kind.get(machine, name)
        if value is MISSING and "_get" in kind.methods:
            value = self.invoke(machine, "_get", [_member_name(machine, name)])
            return MISSING if value is None else value
        return value

    def set(self, machine: Machine, name: str, value: Value) -> bool:
        if self.is_freed:
            return False
        if name in self.fields:
            hint = self._hint(machine, name)
            self.fields[name] = hint.admit(machine, value, f"the field `{name}`") if hint else value
        elif name in self.kind.setters:
            self.kind.setters[name].call(machine, self, [value])
        else:
            return "_set" in self.kind.methods and bool(
                self.invoke(machine, "_set", [_member_name(machine, name), value])
            )
        return True

    def invoke(self, machine: Machine, name: str, arguments: list[Value]) -> Value:
        kind = self.kind
        if self.is_freed:
            return MISSING
        if method := kind.methods.get(name):
            count = method.code.code.least
            if len(arguments) != count:
                raise wrong_count(f"`{name}`", count, count, len(arguments))
            return method.call(machine, self, arguments)
        function = kind.module_function(machine, name) if isinstance(kind, ScriptClass) else None
        return function.call(machine, arguments) if function else invoke_inherited(machine, self, name, arguments)

    def member_names(self) -> Iterable[str]:
        return self.kind.member_names()

    def _hint(self, machine: Machine, name: str) -> Type | None:
        return self.kind.field_type(machine, name) if isinstance(self.kind, ScriptClass) else None


class ModuleScript(Type):
    """A module's `.gd` file, as `load` gives it, where the module has no main class or that is not needed yet."""

    def describe(self) -> str:
        return f"the script `{self.name}`"

    def main_class(self, machine: Machine) -> Class:
        found = machine.definitions.script_member(self.name, "")
        main: Class = machine.global_value(found[1]) if found else machine.engine.engine_class("Node")
        return main

    def function(self, machine: Machine, name: str) -> Function | None:
        found = machine.definitions.script_member(self.name, name)
        return machine.global_function(found[1]) if found and found[0] == "function" else None

    def get_own(self, machine: Machine, name: str) -> Value:
        found = machine.definitions.script_member(self.name, name)
        if found is None:
            return self.name if name == "resource_path" else MISSING
        if found[0] == "value":
            return machine.global_value(found[1])
        return machine.global_function(found[1]) if machine.major == 4 else MISSING

    def includes(self, machine: Machine, value: Value) -> bool:
        return self.main_class(machine).includes(machine, value)

    def get(self, machine: Machine, name: str) -> Value:
        value = self.get_own(machine, name)
        return self.main_class(machine).get(machine, name) if value is MISSING else value

    def invoke(self, machine: Machine, name: str, arguments: list[Value]) -> Value:
        if function := self.function(machine, name):
            return function.call(machine, arguments)
        result = self.main_class(machine).invoke(machine, name, arguments)
        return invoke_inherited(machine, self, name, arguments) if result is MISSING else result


def named_class(machine: Machine, name: t.GlobalName, definition: ClassDefinition) -> Class:
    body = definition.body
    # All that such a method can capture is `self`, and a frame may be longer than its function needs.
    codes = {function: MethodCode(code_of(function), [None], 0) for function in functions_of(body)}
    made = ScriptClass(machine, name.name, body, machine.evaluate(body.parent), codes)
    if definition.main:
        made.script = ModuleScript(script_of(name.module))
    return made


def anonymous_instance(
    machine: Machine, source: t.Class, parent: Value, codes: Mapping[t.Lambda, MethodCode], arguments: list[Value]
) -> Value:
    kind = ScriptClass(machine, "(anonymous)", source, parent, codes)
    return Class.invoke(kind, machine, "new", arguments)


def base_of(machine: Machine, value: Value) -> str:
    """The engine's class of an object."""
    if isinstance(value, Instance):
        return value.kind.engine_class
    if isinstance(value, (ScriptClass, ModuleScript)) or value is CONS or value is SYMBOL:
        return "GDScript"
    return "Reference" if machine.major == 3 else "RefCounted"


def class_of(machine: Machine, value: Value) -> Value:
    if isinstance(value, Instance):
        return value.kind
    if type(value) is Cons or type(value) is Symbol:
        return CONS if type(value) is Cons else SYMBOL
    if isinstance(value, Function) and machine.major == 3:
        return machine.global_value(_FUNCTION)
    return machine.engine.engine_class(base_of(machine, value))


def invoke_inherited(machine: Machine, owner: Value, name: str, arguments: list[Value]) -> Value:
    """Calls a method that an object has from the engine."""
    return machine.engine.call_method(owner, name, arguments, base_of(machine, owner))


def _member_name(machine: Machine, name: str) -> str:
    return StringName(name) if machine.major == 4 else name
