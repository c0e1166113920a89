"""What a module does with its variables: which are read, assigned and captured, and by which functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from gdlisp_watch.analyze.forwarding import PackedCall, forwarder, signature_of
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition, FunctionDefinition, LazyDefinition
from gdlisp_watch.core.signatures import Signature
from gdlisp_watch.core.walk import classes_in, functions_of, parts, walk
from gdlisp_watch.engine.api import EngineApi

Closure = t.Lambda | t.Class


class Use:
    __slots__ = (
        "assigned", "assignments", "captured", "default", "depth", "first_value", "gathers_array", "read", "sequence",
        "updated",
    )  # fmt: skip

    def __init__(self, depth: int, first_value: t.Expr | None = None) -> None:
        self.depth = depth
        self.first_value = first_value
        self.default: t.Expr | None = None
        self.sequence: t.Expr | None = None
        """What a loop's variable runs over."""
        self.read = self.assigned = self.captured = self.gathers_array = False
        self.updated = False
        """It is read to compute its own next value, which the engine does not count as a use."""
        self.assignments: list[t.Expr] = []
        """Its whole new values. One that is `assigned` without any just has a part changed, and keeps its type."""

    @property
    def needs_cell(self) -> bool:
        """Closures copy what they capture, so a variable that also changes lives in an array that they share."""
        return self.assigned and self.captured

    @property
    def is_parameter(self) -> bool:
        return self.first_value is None and self.sequence is None


class LocalValue(NamedTuple):
    """`#'name` of a local function is one value for each time that the function is bound."""

    holder: t.Variable
    forwarder: t.Lambda
    is_recursive: bool
    """The functions themselves use it. A closure that held itself would leak, so `holder` has only a token."""


@cache
def parts_of_values(api: EngineApi) -> frozenset[str]:
    """The field names of vectors, colors and the like. Assigning one changes the place that holds the value."""
    return frozenset(name for primitive in api.types.values() for name in primitive.properties)


class Variables:
    def __init__(
        self, api: EngineApi, definitions: list[Definition], signature: Callable[[t.GlobalName], Signature | None]
    ) -> None:
        self._api = api
        self._signature = signature
        self.uses: dict[t.Variable, Use] = {}
        self.local_functions: dict[t.Variable, t.Lambda] = {}
        self.local_values: dict[t.Variable, LocalValue] = {}
        self.forwarders: dict[t.FunctionValue, t.Lambda] = {}
        """For a module's function that the engine cannot take as a value, or would call in another way."""
        self.selves: dict[t.Class, t.Variable] = {}
        """`self` is a variable like any other, with one for each class."""
        self.classes: dict[t.Self | t.CallSuper, t.Class] = {}
        """The class that each of these stands in."""
        self.assigned_fields: set[str] = set()
        self.called_methods: set[str] = set()
        self.raw_names: set[str] = set()
        self.waiting: set[t.Lambda] = set()
        """The functions that wait. `analyze.waiting` adds those that end in a call of one."""
        self.awaited: list[t.Expr] = []
        """What each `await` is given."""
        self.returning: dict[t.Lambda, list[t.Expr]] = {}
        """The value of each `return`, for the functions that hold one."""
        self.calls: dict[t.Lambda, list[t.Call | t.CallMethod | t.CallSuper]] = {}
        self.looping: set[t.Lambda] = set()
        self.listeners: set[t.Lambda] = set()
        """The lambdas that are written where only a signal can call them."""
        self.expressions: dict[t.Lambda, list[t.Expr]] = {}
        """Those of each function in the order written, without literals, variables, and what its closures hold."""
        self._expressions: list[t.Expr] = []
        self._function: t.Lambda | None = None
        self._free: dict[Closure, dict[t.Variable, None]] = {}
        self._stack: list[dict[t.Variable, None]] = []
        self._class: t.Class | None = None
        self._being_defined: set[t.Variable] = set()
        for definition in definitions:
            if isinstance(definition, FunctionDefinition):
                self._visit(definition.function)
            elif isinstance(definition, LazyDefinition):
                self._visit(definition.compute)
            elif isinstance(definition, ClassDefinition):
                for body in classes_in(definition.body):
                    self._visit_class(body)

    @property
    def functions(self) -> list[t.Lambda]:
        return list(self.expressions)

    def outcomes(self, function: t.Lambda) -> list[t.Expr]:
        """Its body, and the value of each `return` in it."""
        return [function.body, *self.returning.get(function, ())]

    def origin(self, node: t.Expr) -> t.Expr:
        """The expression behind a variable that never changes."""
        while isinstance(node, t.Local) and not (use := self.uses[node.variable]).assigned and use.first_value:
            node = use.first_value
        return node

    def parameter(self, name: str) -> t.Variable:
        """A new one, for a constructor that passes its arguments on."""
        variable = t.Variable(name)
        self.uses[variable] = Use(0)
        self.uses[variable].read = True
        return variable

    def captures(self, closure: Closure) -> list[t.Variable]:
        """The variables from outside that it uses, itself or through the local functions that it calls."""
        reached = dict(self._free.get(closure, {}))
        pending = list(reached)
        for variable in pending:
            if variable in self.local_functions:
                added = [free for free in self._free[self.local_functions[variable]] if free not in reached]
                reached.update(dict.fromkeys(added))
                pending += added
        return [variable for variable in reached if variable not in self.local_functions]

    def _visit(self, node: t.Expr) -> None:
        if type(node) is t.Local:
            self._use(node.variable).read = True
        elif (kind := type(node)) is not t.Literal:
            self._expressions.append(node)
            if visit := _VISITS.get(kind):
                visit(self, node)
                return
            if note := _NOTES.get(kind):
                note(self, node)
            for part in parts(node):
                self._visit(part)

    def _visit_function(self, function: t.Lambda) -> None:
        self._stack.append(self._free.setdefault(function, {}))
        self._bind(function.parameters)
        if function.rest:
            self.uses[function.rest].gathers_array = function.rest_is_array
        outer = self._function, self._expressions
        self._function, self._expressions = function, []
        self.expressions[function] = self._expressions
        for default in function.defaults:
            self.uses[default.variable].default = default.value
            self._visit(default.value)
        self._visit(function.body)
        self._function, self._expressions = outer
        self._stack.pop()

    def _visit_labels(self, node: t.Labels) -> None:
        """A local function counts as read only if the body uses it."""
        functions = {local.variable: local.function for local in node.functions}
        self._bind(functions)
        self.local_functions.update(functions)
        self._being_defined.update(functions)
        for function in functions.values():
            self._visit(function)
        self._being_defined.difference_update(functions)
        for variable in functions:
            self.uses[variable].read = False
        self._visit(node.body)

    def _visit_function_value(self, node: t.FunctionValue) -> None:
        target = node.function
        if isinstance(target, t.Variable):
            value = self.local_values.get(target) or self._new_local_value(node, target)
            self._use(value.holder).read = True
            (self._use(target) if value.is_recursive else self.uses[target]).read = True
        elif (signature := self._signature(target)) and (signature.rest or self._api.major == 3):
            self.forwarders[node] = forwarder(node.span, target, signature, target.module != t.LIBRARY)
            self._visit(self.forwarders[node])

    def _new_local_value(self, node: t.FunctionValue, target: t.Variable) -> LocalValue:
        """Its lambda counts as standing beside the function, wherever it is first used."""
        function, depth = self.local_functions[target], self.uses[target].depth
        passing = forwarder(node.span, target, signature_of(function), bool(function.defaults))
        value = LocalValue(t.Variable(target.name), passing, target in self._being_defined)
        self.local_values[target] = value
        self.uses[value.holder] = Use(depth)
        stack, self._stack = self._stack, self._stack[:depth]
        self._visit(passing)
        self._stack = stack
        return value

    def _visit_assignment(self, node: t.SetLocal) -> None:
        use, value = self._use(node.variable), node.value
        use.assigned = True
        use.assignments.append(value)
        operands = value.operands if isinstance(value, t.Operation) else [value]
        is_update = len(operands) == 2 and isinstance(operands[0], t.Local) and operands[0].variable is node.variable
        if is_update:
            use.updated = True
            self._expressions.append(value)
        self._visit(operands[1] if is_update else value)

    def _visit_new(self, node: t.New) -> None:
        for argument in node.arguments:
            self._visit(argument)
        self._expressions += walk(node.definition.parent)
        self._visit_class(node.definition)

    def _visit_class(self, definition: t.Class) -> None:
        outer, self._class = self._class, definition
        self.selves[definition] = t.Variable("this")
        self._stack.append(self._free.setdefault(definition, {}))
        self._bind([self.selves[definition]])
        for function in functions_of(definition):
            self._visit(function)
        self._stack.pop()
        self._class = outer

    def _visit_call(self, node: t.Call) -> None:
        self._note_call(node)
        if isinstance(node.function, t.Variable):
            self._use(node.function).read = True
        elif node.function in _CONNECTING_FUNCTIONS:
            self._note_listeners(node.arguments)
        for argument in node.arguments:
            self._visit(argument)

    # What a node binds or uses, apart from its parts

    def _note_self(self, node: t.Self | t.CallSuper) -> None:
        assert self._class is not None
        self.classes[node] = self._class
        self._use(self.selves[self._class]).read = True
        if isinstance(node, t.CallSuper):
            self._note_call(node)

    def _note_call(self, node: t.Call | t.CallMethod | t.CallSuper) -> None:
        assert self._function is not None
        self.calls.setdefault(self._function, []).append(node)

    def _note_method(self, node: t.CallMethod) -> None:
        self._note_call(node)
        self.called_methods.add(node.name)
        if node.name == "connect" and isinstance(node.owner, t.GetField):
            self._note_listeners(node.arguments)

    def _note_listeners(self, arguments: list[t.Expr]) -> None:
        self.listeners.update(each for each in arguments if isinstance(each, t.Lambda))

    def _note_let(self, node: t.Let) -> None:
        for binding in node.bindings:
            self.uses[binding.variable] = Use(len(self._stack), binding.value)

    def _note_loop(self, node: t.For | t.While) -> None:
        assert self._function is not None
        self.looping.add(self._function)
        if isinstance(node, t.For):
            self._bind([node.variable])
            self.uses[node.variable].sequence = node.sequence

    def _note_waiting(self, node: t.Yield | t.Await) -> None:
        assert self._function is not None
        self.awaited += [node.call] if isinstance(node, t.Await) else node.operands[:1]
        self.waiting.add(self._function)

    def _note_return(self, node: t.Return) -> None:
        assert self._function is not None
        self.returning.setdefault(self._function, []).append(node.value)

    def _note_place(self, node: t.SetField | t.SetIndex) -> None:
        step: t.Expr = node
        while isinstance(step, (t.SetField, t.GetField, t.SetIndex, t.GetIndex)):
            if isinstance(step, (t.SetField, t.GetField)):
                self.assigned_fields.add(step.name)
                if step.name not in parts_of_values(self._api):
                    return
            step = step.owner
        if isinstance(step, t.Local):
            use = self.uses[step.variable]
            first = use.first_value
            is_shared = isinstance(first, (t.MakeArray, t.MakeDict, t.New)) or (
                isinstance(first, t.CallMethod) and first.name == "new"
            )
            use.assigned = use.assigned or not is_shared

    def _bind(self, variables: Iterable[t.Variable]) -> None:
        for variable in variables:
            self.uses[variable] = Use(len(self._stack))

    def _use(self, variable: t.Variable) -> Use:
        use = self.uses[variable]
        if use.depth < len(self._stack):
            use.captured = True
            for free in self._stack[use.depth :]:
                free[variable] = None
        return use


_CONNECTING_FUNCTIONS = {t.GlobalName(t.LIBRARY, name) for name in ("connect>>", "connect1>>")}
_VISITS: dict[type, Callable[[Variables, Any], None]] = {
    t.SetLocal: Variables._visit_assignment,
    t.Lambda: Variables._visit_function,
    t.Labels: Variables._visit_labels,
    t.FunctionValue: Variables._visit_function_value,
    t.New: Variables._visit_new,
    **dict.fromkeys((t.Call, PackedCall), Variables._visit_call),
}
_NOTES: dict[type, Callable[[Variables, Any], None]] = {
    **dict.fromkeys((t.Self, t.CallSuper), Variables._note_self),
    **dict.fromkeys((t.For, t.While), Variables._note_loop),
    **dict.fromkeys((t.Yield, t.Await), Variables._note_waiting),
    **dict.fromkeys((t.SetField, t.SetIndex), Variables._note_place),
    t.CallMethod: Variables._note_method,
    t.Let: Variables._note_let,
    t.Return: Variables._note_return,
    t.RawName: lambda variables, node: variables.raw_names.add(node.name),
}
