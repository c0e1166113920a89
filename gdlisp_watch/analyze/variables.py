"""What a module does with its variables: which are read, assigned and captured, and by which functions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition, FunctionDefinition, LazyDefinition
from gdlisp_watch.core.signatures import Signature
from gdlisp_watch.core.walk import classes_in, functions_of, parts
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.syntax.spans import Span

Closure = t.Lambda | t.Class
# One look here spares most nodes the tests in `_note`.
_NOTEWORTHY = {t.Call, t.FunctionValue, t.Self, t.CallSuper, t.CallMethod, t.Let, t.For, t.SetField, t.SetIndex}
_NOTEWORTHY |= {t.RawName, t.Yield, t.Await, t.Return}


@dataclass(slots=True, eq=False)
class PackedCall(t.Call):
    """A call whose last argument already is the list or the array of the remaining ones."""


class Use:
    __slots__ = (
        "assigned", "assignments", "captured", "depth", "first_value", "gathers_array", "read", "sequence", "updated"
    )  # fmt: skip

    def __init__(self, depth: int, first_value: t.Expr | None = None) -> None:
        self.depth = depth
        self.first_value = first_value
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


@cache
def parts_of_values(api: EngineApi) -> frozenset[str]:
    """The field names of vectors, colors and the like. Assigning one changes the place that holds the value."""
    return frozenset(name for primitive in api.types.values() for name in primitive.properties)


class Variables:
    def __init__(self, api: EngineApi, definitions: list[Definition]) -> None:
        self._api = api
        self.uses: dict[t.Variable, Use] = {}
        self.local_functions: dict[t.Variable, t.Lambda] = {}
        self.selves: dict[t.Class, t.Variable] = {}
        """`self` is a variable like any other, with one for each class."""
        self.classes: dict[t.Self | t.CallSuper, t.Class] = {}
        """The class that each of these stands in."""
        self.assigned_fields: set[str] = set()
        self.called_methods: set[str] = set()
        self.raw_names: set[str] = set()
        self.waiting: set[t.Lambda] = set()
        """The functions that wait. The generator adds those that end in a call of one."""
        self.returning: set[t.Lambda] = set()
        """The functions that hold a `return`."""
        self._function: t.Lambda | None = None
        self._free: dict[Closure, dict[t.Variable, None]] = {}
        self._stack: list[dict[t.Variable, None]] = []
        self._class: t.Class | None = None
        for definition in definitions:
            if isinstance(definition, FunctionDefinition):
                self._visit(definition.function)
            elif isinstance(definition, LazyDefinition):
                self._visit(definition.compute)
            elif isinstance(definition, ClassDefinition):
                for body in classes_in(definition.body):
                    self._visit_class(body)

    def parameter(self, name: str) -> t.Variable:
        """A new one, for a function that the generator writes to pass its arguments on."""
        variable = t.Variable(name)
        self.uses[variable] = Use(0)
        self.uses[variable].read = True
        return variable

    def wrapper(self, span: Span, target: t.GlobalName | t.Variable, signature: Signature) -> t.Lambda:
        """A lambda that passes its arguments on to a named function."""
        count = signature.required + signature.optional
        parameters = [self.parameter(f"arg{number + 1}") for number in range(count)]
        rest = self.parameter("rest") if signature.rest else None
        arguments: list[t.Expr] = [t.Local(span, variable) for variable in (*parameters, rest) if variable]
        required, optional = parameters[: signature.required], parameters[signature.required :]
        function = t.Lambda(
            span, required, optional, rest, signature.rest == "array", PackedCall(span, target, arguments)
        )
        self._free[function] = {target: None} if isinstance(target, t.Variable) else {}
        return function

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
        if type(node) is t.Literal:
            return
        if type(node) is t.Local:
            self._use(node.variable).read = True
        elif type(node) is t.SetLocal:
            self._visit_assignment(node)
        elif type(node) is t.Lambda:
            self._visit_function(node)
        elif type(node) is t.Labels:
            self._visit_labels(node)
        elif type(node) is t.New:
            for argument in node.arguments:
                self._visit(argument)
            self._visit_class(node.definition)
        else:
            self._note(node)
            for part in parts(node):
                self._visit(part)

    def _note(self, node: t.Expr) -> None:
        """What the node itself binds or uses, apart from its parts."""
        if type(node) not in _NOTEWORTHY:
            return
        if isinstance(node, (t.Call, t.FunctionValue)):
            if isinstance(node.function, t.Variable):
                self._use(node.function).read = True
        elif isinstance(node, (t.Self, t.CallSuper)):
            assert self._class is not None
            self.classes[node] = self._class
            self._use(self.selves[self._class]).read = True
        elif isinstance(node, t.CallMethod):
            self.called_methods.add(node.name)
        elif isinstance(node, t.Let):
            for binding in node.bindings:
                self.uses[binding.variable] = Use(len(self._stack), binding.value)
        elif isinstance(node, t.For):
            self._bind([node.variable])
            self.uses[node.variable].sequence = node.sequence
        elif isinstance(node, (t.SetField, t.SetIndex)):
            self._visit_place(node)
        elif isinstance(node, t.RawName):
            self.raw_names.add(node.name)
        elif isinstance(node, (t.Yield, t.Await, t.Return)):
            assert self._function is not None
            (self.returning if isinstance(node, t.Return) else self.waiting).add(self._function)

    def _visit_function(self, function: t.Lambda) -> None:
        self._stack.append(self._free.setdefault(function, {}))
        self._bind(function.parameters)
        if function.rest:
            self.uses[function.rest].gathers_array = function.rest_is_array
        outer, self._function = self._function, function
        for default in function.defaults:
            self._visit(default.value)
        self._visit(function.body)
        self._function = outer
        self._stack.pop()

    def _visit_labels(self, node: t.Labels) -> None:
        """A local function counts as read only if the body uses it."""
        self._bind(local.variable for local in node.functions)
        for local in node.functions:
            self.local_functions[local.variable] = local.function
            self._visit(local.function)
        for local in node.functions:
            self.uses[local.variable].read = False
        self._visit(node.body)

    def _visit_assignment(self, node: t.SetLocal) -> None:
        use, value = self._use(node.variable), node.value
        use.assigned = True
        use.assignments.append(value)
        operands = value.operands if isinstance(value, t.Operation) else [value]
        is_update = len(operands) == 2 and isinstance(operands[0], t.Local) and operands[0].variable is node.variable
        use.updated |= is_update
        self._visit(operands[1] if is_update else value)

    def _visit_class(self, definition: t.Class) -> None:
        outer, self._class = self._class, definition
        self.selves[definition] = t.Variable("this")
        self._stack.append(self._free.setdefault(definition, {}))
        self._bind([self.selves[definition]])
        for function in functions_of(definition):
            self._visit(function)
        self._stack.pop()
        self._class = outer

    def _visit_place(self, node: t.SetField | t.SetIndex) -> None:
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


Analysis = Variables
