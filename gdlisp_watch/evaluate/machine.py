"""Runs the core tree. A machine holds all the state of one module's macros, or of one REPL."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Protocol

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.target import Target
from gdlisp_watch.evaluate.access import no_member
from gdlisp_watch.evaluate.budget import Meter, too_deep
from gdlisp_watch.evaluate.builtins.engine import Engine
from gdlisp_watch.evaluate.closures import closure_over, code_of
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.functions import Closure, Function
from gdlisp_watch.evaluate.natives import NATIVES
from gdlisp_watch.evaluate.numbers import wrap64
from gdlisp_watch.evaluate.types import LIBRARY_TYPES
from gdlisp_watch.evaluate.values import MISSING, Cons, Dictionary, Object, Value
from gdlisp_watch.syntax.forms import NOWHERE, Symbol

_CHARACTERS_PRINTED_PER_STEP = 8


class Definitions(Protocol):
    """The machine's only view of the world. Whatever these raise passes through it."""

    def function(self, name: t.GlobalName) -> d.FunctionDefinition: ...

    def value(self, name: t.GlobalName) -> d.Definition: ...

    def is_module_script(self, path: str) -> bool:
        """Whether this is the `.gd` of a module whose definitions can be reached."""

    def script_member(self, path: str, member: str) -> tuple[str, t.GlobalName] | None:
        """The namespace and the name of what a module's script calls `member`. The empty name is the main class."""

    def read_resource(self, path: str) -> str: ...


class Machine(Meter):
    def __init__(self, target: Target, definitions: Definitions, budget: int, gensym_tag: str = "") -> None:
        super().__init__(budget)
        self.major = target.major
        self.api = api_for(target.major)
        self.definitions = definitions
        self.engine = Engine(self)
        self.functions: dict[t.GlobalName, Function] = {}
        self._values: dict[t.GlobalName, Value] = {}
        self._being_computed: set[t.GlobalName] = set()
        self._gensym_tag = gensym_tag
        self._gensyms = 0
        self._output: list[str] = []
        self.echo: Callable[[str], None] | None = None
        """Takes what is printed at once, in place of `take_output`."""

    @cached_property
    def type_codes(self) -> dict[str, int]:
        codes = {name: primitive.id for name, primitive in self.api.types.items()}
        return codes | {"Object": int(self.api.constants["TYPE_OBJECT"])}

    def run(self, function: t.Lambda, arguments: list[Value]) -> Value:
        """Calls a function that captures nothing. Unless other code is running, it gets the whole budget."""
        return self._start(Closure(code_of(function)), arguments)

    def evaluate(self, expression: t.Expr) -> Value:
        return self.run(t.thunk(expression.span, expression), [])

    def evaluate_among(self, expression: t.Expr, boxes: Mapping[t.Variable, list[Value]], budget: int) -> Value:
        """For an expression that uses variables which outlive it. Each box is a list of the one value."""
        return self._start(closure_over(t.thunk(expression.span, expression), boxes), [], budget)

    def _start(self, function: Function, arguments: list[Value], budget: int | None = None) -> Value:
        if self.depth == 0:
            self.renew_budget(budget)
        try:
            return function.call(self, arguments)
        except RecursionError:
            raise too_deep() from None

    def global_function(self, name: t.GlobalName) -> Function:
        function = self.functions.get(name)
        if function is None:
            native = NATIVES.get(name.name) if name.module == t.LIBRARY else None
            function = self.functions[name] = native or Closure(code_of(self.definitions.function(name).function))
        return function

    def global_value(self, name: t.GlobalName) -> Value:
        value = self._values.get(name, MISSING)
        if value is MISSING:
            if name in self._being_computed:
                raise failure(f"the value of `{name.name}` depends on itself")
            self._being_computed.add(name)
            try:
                value = self._values[name] = self._compute(name)
            finally:
                self._being_computed.remove(name)
        return value

    def forget(self, namespace: str, name: t.GlobalName) -> None:
        """For a definition that has been replaced."""
        (self.functions if namespace == "function" else self._values).pop(name, None)

    def forget_modules(self, keep: tuple[str, ...]) -> None:
        self.functions = {name: function for name, function in self.functions.items() if name.module in keep}
        self._values = {name: value for name, value in self._values.items() if name.module in keep}

    def call_method(self, owner: Value, name: str, arguments: list[Value]) -> Value:
        self.spend(2)
        if isinstance(owner, Object):
            result = owner.invoke(self, name, arguments)
        elif type(owner) is Cons or type(owner) is Symbol:
            from gdlisp_watch.evaluate.classes import invoke_inherited

            result = invoke_inherited(self, owner, name, arguments)
        else:
            result = self.engine.call_method(owner, name, arguments)
        if result is MISSING:
            raise no_member(self, owner, "method", name)
        return result

    def gensym(self, prefix: str) -> Symbol:
        self._gensyms += 1
        return Symbol(f"{prefix}#{self._gensyms}{self._gensym_tag}", NOWHERE)

    def is_gensym(self, name: str) -> bool:
        return "#" in name and name.endswith(self._gensym_tag)

    def write(self, text: str) -> None:
        self.spend(len(text) // _CHARACTERS_PRINTED_PER_STEP)
        (self.echo or self._output.append)(text)

    def take_output(self) -> str:
        """What has been printed since the last time."""
        text = "".join(self._output)
        self._output.clear()
        return text

    def _compute(self, name: t.GlobalName) -> Value:
        if name.module == t.LIBRARY and name.name in LIBRARY_TYPES:
            return LIBRARY_TYPES[name.name]
        definition = self.definitions.value(name)
        if isinstance(definition, d.ConstantDefinition):
            return self.evaluate(definition.value)
        if isinstance(definition, d.LazyDefinition):
            return self.run(definition.compute, [])
        if isinstance(definition, d.EnumDefinition):
            return self._enum(definition)
        from gdlisp_watch.evaluate.classes import named_class

        assert isinstance(definition, d.ClassDefinition)
        return named_class(self, name, definition)

    def _enum(self, definition: d.EnumDefinition) -> Dictionary:
        entries, number = Dictionary(), 0
        for entry in definition.entries:
            if entry.value:
                number = require(self, self.evaluate(entry.value), "int", f"the value of `{entry.name}`")
            entries.put(self, entry.name, number)
            number = wrap64(number + 1)
        return entries
