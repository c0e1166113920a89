"""What the evaluator's parts may ask of the machine that runs them. `machine.py` joins the parts, and provides it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, Protocol, TypeAlias

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.evaluate.budget import Meter
from gdlisp_watch.syntax.forms import Symbol

Value: TypeAlias = Any


class Definitions(Protocol):
    """The machine's only view of the world. Whatever these raise passes through it."""

    def function(self, name: t.GlobalName) -> d.FunctionDefinition: ...

    def value(self, name: t.GlobalName) -> d.Definition: ...

    def is_module_script(self, path: str) -> bool:
        """Whether this is the `.gd` of a module whose definitions can be reached."""

    def script_member(self, path: str, member: str) -> tuple[str, t.GlobalName] | None:
        """The namespace and the name of what a module's script calls `member`. The empty name is the main class."""

    def read_resource(self, path: str) -> str: ...


class BuiltIns(Protocol):
    """The engine's functions, methods and names. Those that look for a member give `MISSING` if there is none."""

    def call_function(self, name: str, arguments: list[Value]) -> Value: ...

    def call_method(self, owner: Value, name: str, arguments: list[Value], kind: str | None = None) -> Value: ...

    def call_static(self, kind: str, name: str, arguments: list[Value]) -> Value: ...

    def method_value(self, owner: Value, name: str) -> Value: ...

    def convert(self, value: Value, wanted: str) -> Value: ...

    def color(self, value: str | int) -> Value: ...

    def type_constant(self, kind: str, name: str) -> Value: ...

    def primitive_type(self, name: str) -> Value: ...

    def engine_class(self, name: str) -> Value: ...

    def next_object_number(self) -> int: ...


class Host(Meter, ABC):
    major: int
    api: EngineApi
    engine: BuiltIns
    definitions: Definitions
    typed_collections: dict[int, tuple[Value, Value]]
    """Each array or dictionary that has a type, and that type, by the `id` of the collection."""
    running_accessors: set[tuple[int, str, int]]
    """Each call of a method that is a field's accessor: the `id` of its object, its name, and its depth of calls."""

    @cached_property
    def type_codes(self) -> dict[str, int]:
        codes = {name: primitive.id for name, primitive in self.api.types.items()}
        return codes | {"Object": int(self.api.constants["TYPE_OBJECT"])}

    @abstractmethod
    def evaluate(self, expression: t.Expr) -> Value: ...

    @abstractmethod
    def global_function(self, name: t.GlobalName) -> Value: ...

    @abstractmethod
    def global_value(self, name: t.GlobalName) -> Value: ...

    @abstractmethod
    def call_method(self, owner: Value, name: str, arguments: list[Value]) -> Value: ...

    @abstractmethod
    def gensym(self, prefix: str) -> Symbol: ...

    @abstractmethod
    def is_gensym(self, name: str) -> bool: ...

    @abstractmethod
    def write(self, text: str) -> None: ...
