"""Classes. Only those that descend from `Object` or `Reference` alone can have instances here."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import PLAIN_CLASSES
from gdlisp_watch.evaluate.access import no_member
from gdlisp_watch.evaluate.constants import constant_value, enum_value
from gdlisp_watch.evaluate.errors import failure, needs_engine, wrong_count
from gdlisp_watch.evaluate.functions import Function, MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.objects.fields import Field
from gdlisp_watch.evaluate.objects.instances import Instance
from gdlisp_watch.evaluate.objects.methods import CodeSource, Method
from gdlisp_watch.evaluate.objects.scripts import ModuleScript
from gdlisp_watch.evaluate.types import CONS, SYMBOL, Type
from gdlisp_watch.evaluate.values import MISSING, Cons, Dictionary, Value, is_object
from gdlisp_watch.syntax.forms import Symbol

_FUNCTION = t.GlobalName(t.LIBRARY, "Function")


class Class(Type):
    """A class of the engine. The tables hold the inherited members too, and are filled only for a script's class."""

    def __init__(self, name: str, parent: Class | None = None) -> None:
        super().__init__(name)
        self.parent = parent
        self.engine_class: str = parent.engine_class if parent else name
        self.fields: dict[str, Field] = dict(parent.fields) if parent else {}
        self.methods: dict[str, Method] = dict(parent.methods) if parent else {}
        self.signals: set[str] = set(parent.signals) if parent else set()

    def describe(self) -> str:
        return f"the class `{self.name}`"

    def includes(self, machine: Host, value: Value) -> bool:
        return is_object(machine, value) and bool(value) and machine.api.inherits(base_of(machine, value), self.name)

    def get(self, machine: Host, name: str) -> Value:
        for ancestor in machine.api.ancestry(self.engine_class):
            if ancestor.constants.get(name) is not None:
                return ancestor.constants[name]
            if machine.major == 4 and name in ancestor.enums:
                machine.spend(len(ancestor.enums[name]))
                return Dictionary.of(machine, [(entry, ancestor.constants[entry]) for entry in ancestor.enums[name]])
        return MISSING

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        if name != "new":
            method = machine.api.method(self.engine_class, name)
            if method and method.static:
                return machine.engine.call_static(self.engine_class, name, arguments)
            return invoke_inherited(machine, self, name, arguments)
        if self.engine_class not in PLAIN_CLASSES:
            raise needs_engine(f"making a `{self.engine_class}`")
        machine.spend(6 + len(self.fields))
        instance = Instance(machine, self)
        self.prepare(machine, instance)
        self.construct(machine, instance, arguments)
        return instance

    def module_function(self, machine: Host, name: str) -> Function | None:
        return None

    def prepare(self, machine: Host, instance: Instance) -> None:
        """What comes before any constructor. On Godot 3, a class's early fields come before its own only."""

    def construct(self, machine: Host, instance: Instance, arguments: list[Value]) -> None:
        if arguments:
            raise wrong_count(f"the constructor of `{self.name}`", 0, 0, len(arguments))


class ScriptClass(Class):
    """Its constants, inner classes and static fields are made when first used, since they may name the class itself."""

    parent: Class

    def __init__(self, machine: Host, name: str, source: t.Class, parent: Value, code_for: CodeSource) -> None:
        if isinstance(parent, ModuleScript):
            parent = parent.main_class(machine)
        if not isinstance(parent, Class):
            raise needs_engine(f"extending {describe(machine, parent)}")
        super().__init__(name, parent)
        self.script: ModuleScript | None = None
        """That of the module, for a main class."""
        self._is_abstract = source.abstract
        self._code_for = code_for
        self._constructor: Method | None = None
        self._initialized: list[Field] = []
        self._constant_members: dict[str, t.Member] = {}
        self._constants: dict[str, Value] = {}
        self._static_fields: dict[str, Field] = {}
        self._statics: dict[str, Value] | None = None
        machine.spend(30 + (len(self.methods) + len(self.fields)) // 8)
        for member in source.members:
            self._add(member)
        for field in (*self.fields.values(), *self._static_fields.values()):
            for accessor in {field.getter_name, field.setter_name} & self.methods.keys():
                self.methods[accessor].accessor_name = accessor

    def _add(self, member: t.Member) -> None:
        name = member.name
        if isinstance(member, (t.Field, t.Property)):
            field = Field(member, self._code_for, self, self.fields.get(name))
            (self._static_fields if field.static else self.fields)[name] = field
            if field.initializer and not field.static:
                self._initialized.append(field)
        elif isinstance(member, t.Signal):
            self.signals.add(name)
        elif isinstance(member, t.Method):
            replaced = None if name == "_init" else self.methods.get(name)
            self.methods[name] = Method(member.function, self._code_for, self, member.static, replaced)
            if name == "_init":
                self._constructor = self.methods[name]
        else:
            self._constant_members[name] = member

    def includes(self, machine: Host, value: Value) -> bool:
        ancestor = class_of(machine, value) if isinstance(value, (Instance, Function)) and value else None
        while isinstance(ancestor, ScriptClass) and ancestor is not self:
            ancestor = ancestor.parent
        return ancestor is self

    def get(self, machine: Host, name: str) -> Value:
        if name in self._constant_members:
            if name not in self._constants:
                self._constants[name] = self._constant(machine, self._constant_members[name])
            return self._constants[name]
        if name in self._static_fields:
            return self._static_fields[name].get(machine, self, self._static_values(machine))
        if machine.major == 4 and name in self.methods and self.methods[name].static:
            return MethodReference(self, name)
        value = self.script.get_own(machine, name) if self.script else MISSING
        if value is MISSING and name == "source_code":
            raise needs_engine("a script's `source-code`")
        return self.parent.get(machine, name) if value is MISSING else value

    def set(self, machine: Host, name: str, value: Value) -> bool:
        if name in self._static_fields:
            return self._static_fields[name].set(machine, self, self._static_values(machine), value)
        return self.parent.set(machine, name, value)

    def storage(self, machine: Host, name: str) -> Value:
        if name in self._static_fields:
            return self._static_fields[name], self._static_values(machine)
        return self.parent.storage(machine, name)

    def _constant(self, machine: Host, member: t.Member) -> Value:
        if isinstance(member, t.InnerEnum):
            return enum_value(machine, member.entries)
        if isinstance(member, t.InnerClass):
            return ScriptClass(machine, member.name, member.body, machine.evaluate(member.body.parent), self._code_for)
        assert isinstance(member, t.ClassConstant)
        return constant_value(machine, member.name, member.value, member.type)

    def _static_values(self, machine: Host) -> dict[str, Value]:
        if self._statics is None:
            self._statics = {name: field.zero(machine) for name, field in self._static_fields.items()}
            for field in self._static_fields.values():
                field.initialize(machine, self, self._statics)
            if (setup := self.methods.get("_static_init")) and setup.owner is self:
                setup.call(machine, self, [])
        return self._statics

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        method = self.methods.get(name)
        if method is None:
            if name == "new" and self._is_abstract:
                raise failure(f"the class `{self.name}` is abstract, so it has no instances")
            function = self.module_function(machine, name)
            return function.call(machine, arguments) if function else super().invoke(machine, name, arguments)
        if not method.static:
            raise failure(f"`{name}` is not static, so it needs an instance of `{self.name}`")
        return method.call(machine, self, arguments, f"`{name}`")

    def module_function(self, machine: Host, name: str) -> Function | None:
        """A main class has its module's functions as static methods."""
        function = self.script.function(machine, name) if self.script else None
        return function or self.parent.module_function(machine, name)

    def member_names(self) -> Iterable[str]:
        return (*self.fields, *self._static_fields, *self.methods, *self._constant_members, *self.signals)

    def prepare(self, machine: Host, instance: Instance) -> None:
        self.parent.prepare(machine, instance)
        if machine.major == 4:
            self._initialize(machine, instance, early=True)

    def _initialize(self, machine: Host, instance: Instance, early: bool) -> None:
        for field in self._initialized:
            if (field.early or self._is_all_early) == early:
                field.initialize(machine, instance, instance.values)

    @cached_property
    def _is_all_early(self) -> bool:
        """With no constructor to wait for, the fields keep their order."""
        parent = self.parent
        while isinstance(parent, ScriptClass) and not parent._constructor:
            parent = parent.parent
        return not isinstance(parent, ScriptClass) and any(field.early for field in self._initialized)

    def construct(self, machine: Host, instance: Instance, arguments: list[Value]) -> None:
        if machine.major == 3:
            self._initialize(machine, instance, early=True)
        if self._constructor:
            self._constructor.call(machine, instance, arguments, f"the constructor of `{self.name}`")
        else:
            self.begin_construction(machine, instance, arguments)

    def begin_construction(self, machine: Host, instance: Instance, arguments: list[Value] | None) -> None:
        """With None for the arguments, the parent's constructor is left out."""
        if arguments is not None:
            self.parent.construct(machine, instance, arguments)
        self._initialize(machine, instance, early=False)

    def call_parent(self, machine: Host, instance: Instance, name: str, arguments: list[Value]) -> Value:
        if name == "_init":
            return self.parent.construct(machine, instance, arguments)
        if method := self.parent.methods.get(name):
            return method.call(machine, instance, arguments, f"`{name}`")
        result = invoke_inherited(machine, instance, name, arguments)
        if result is MISSING:
            raise no_member(machine, self.parent, "method", name)
        return result


def base_of(machine: Host, value: Value) -> str:
    """The engine's class of an object."""
    if isinstance(value, Instance):
        return value.kind.engine_class
    if isinstance(value, (ScriptClass, ModuleScript)) or value is CONS or value is SYMBOL:
        return "GDScript"
    return "Reference" if machine.major == 3 else "RefCounted"


def class_of(machine: Host, value: Value) -> Value:
    if isinstance(value, Instance):
        return value.kind
    if type(value) is Cons or type(value) is Symbol:
        return CONS if type(value) is Cons else SYMBOL
    if isinstance(value, Function) and machine.major == 3:
        return machine.global_value(_FUNCTION)
    return machine.engine.engine_class(base_of(machine, value))


def invoke_inherited(machine: Host, owner: Value, name: str, arguments: list[Value]) -> Value:
    """Calls a method that an object has from the engine."""
    return machine.engine.call_method(owner, name, arguments, base_of(machine, owner))
