"""Runs the core tree. A machine holds all the state of one module's macros, or of one REPL."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.target import Target
from gdlisp_watch.evaluate.access import no_member
from gdlisp_watch.evaluate.budget import too_deep
from gdlisp_watch.evaluate.builtins.engine import Engine
from gdlisp_watch.evaluate.closures import closure_over, code_of
from gdlisp_watch.evaluate.constants import constant_value, enum_value
from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.functions import Closure, Function
from gdlisp_watch.evaluate.host import Definitions, Host
from gdlisp_watch.evaluate.natives import NATIVES
from gdlisp_watch.evaluate.types import LIBRARY_TYPES
from gdlisp_watch.evaluate.values import MISSING, Cons, Object, Value
from gdlisp_watch.syntax.forms import NOWHERE, Symbol

_CHARACTERS_PRINTED_PER_STEP = 8


class Machine(Host):
    engine: Engine

    def __init__(self, target: Target, definitions: Definitions, budget: int, gensym_tag: str = "") -> None:
        super().__init__(budget)
        self.major = target.major
        self.api = api_for(target.major, target.differences)
        self.definitions = definitions
        self.engine = Engine(self)
        self.typed_collections = {}
        self.running_accessors = set()
        self.functions: dict[t.GlobalName, Function] = {}
        self._values: dict[t.GlobalName, Value] = {}
        self._being_computed: set[t.GlobalName] = set()
        self._gensym_tag = gensym_tag
        self._gensyms = 0
        self._output: list[str] = []
        self.echo: Callable[[str], None] | None = None
        """Takes what is printed at once, in place of `take_output`."""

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
            from gdlisp_watch.evaluate.objects.classes import invoke_inherited

            result = invoke_inherited(self, owner, name, arguments)
        elif id(owner) in self.typed_collections:
            result = self.typed_collections[id(owner)][1].call_method(self, owner, name, arguments)
        else:
            result = self.engine.call_method(owner, name, arguments)
        if result is MISSING:
            raise no_member(self, owner, "method", name)
        return result

    def wait(self) -> Value:
        raise needs_engine("waiting")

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
            return constant_value(self, name.name, definition.value, definition.type)
        if isinstance(definition, d.LazyDefinition):
            return self.run(definition.compute, [])
        if isinstance(definition, d.EnumDefinition):
            return enum_value(self, definition.entries)
        assert isinstance(definition, d.ClassDefinition)
        return self._class(name, definition)

    def _class(self, name: t.GlobalName, definition: d.ClassDefinition) -> Value:
        from gdlisp_watch.evaluate.objects.classes import ScriptClass
        from gdlisp_watch.evaluate.objects.methods import MethodCode
        from gdlisp_watch.evaluate.objects.scripts import ModuleScript

        body, parent = definition.body, self.evaluate(definition.body.parent)
        # All that such a method can capture is `self`, and a frame may be longer than its function needs.
        made = ScriptClass(self, name.name, body, parent, lambda function: MethodCode(code_of(function), [None], 0))
        if definition.main:
            made.script = ModuleScript(script_of(name.module))
        return made
