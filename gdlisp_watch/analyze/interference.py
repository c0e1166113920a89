"""Whether running some code could assign a field, so that an earlier read of the field must be kept in a variable."""

from __future__ import annotations

from collections.abc import Iterable

from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition, FunctionDefinition
from gdlisp_watch.core.walk import functions_of, walk
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.library.source import calls_its_argument

_RUNS_ANYTHING = (t.CallValue, t.CallSuper, t.New, t.Yield, t.Await, t.SetField, t.SetIndex)
# Primitive types have these methods too, but they call functions, or set an object's field.
_CALLING_METHODS = frozenset(
    ("call", "callv", "emit", "map", "filter", "reduce", "any", "all", "sort_custom", "find_custom", "set")
)


class Interference:
    def __init__(self, expander: Expander, definitions: list[Definition], analysis: Variables) -> None:
        self._expander = expander
        self._path = expander.path
        self._api = expander.api
        self._analysis = analysis
        self._functions = {d.name: d.function for d in definitions if isinstance(d, FunctionDefinition)}
        self._values = {d.name: d for d in definitions if not isinstance(d, FunctionDefinition)}
        members = [member for definition in analysis.selves for member in definition.members]
        self._methods = {member.name for member in members if isinstance(member, t.Method)}
        self._properties: dict[str, list[t.Lambda]] = {}
        """The getters of the module's properties, by name."""
        for member in members:
            if isinstance(member, t.Property):
                self._properties.setdefault(member.name, []).extend([member.getter] if member.getter else [])
            elif isinstance(member, t.Field) and (member.getter or member.getter_name):
                getters = [member.getter] if member.getter else _methods_named(members, member.getter_name)
                self._properties.setdefault(member.name, []).extend(getters)
        recorder = expander.recorder
        self._imported_getters = {name for path in recorder.imports for name in recorder.fact(path, "getters:") or ()}
        self._harmless: set[t.Lambda] = set()

    def is_property(self, name: str) -> bool:
        """Whether a field of this name could have an accessor, here or in an imported module."""
        return name in self._properties or name in self._imported_getters

    def may_assign(self, nodes: Iterable[t.Expr]) -> bool:
        pending = list(nodes)
        reached: set[t.Lambda] = set()
        while pending:
            for node in walk(pending.pop(), into_functions=False):
                functions = self._functions_run_by(node)
                if functions is None:
                    return True
                for function in functions:
                    if function not in reached and function not in self._harmless:
                        reached.add(function)
                        pending += _without_own_stores(function)
        self._harmless |= reached
        return False

    def _functions_run_by(self, node: t.Expr) -> list[t.Lambda] | None:
        """None where it assigns, or could run code that we cannot see."""
        if isinstance(node, t.Call):
            target = node.function
            if isinstance(target, t.Variable):
                return [self._analysis.local_functions[target]]
            if target.module == self._path and target.name in self._functions:
                return [self._functions[target.name]]
            return [] if target.module == t.LIBRARY and not calls_its_argument(target.name) else None
        if isinstance(node, t.CallMethod):
            if node.name == "new":
                return self._constructor(node.owner)
            if node.name == "get_node" and node.name not in self._methods:
                return []
            is_plain = node.name in self._api.type_methods and node.name not in _CALLING_METHODS
            return [] if is_plain and node.name not in self._methods else None
        if isinstance(node, t.Global):
            return None if node.name.module != t.LIBRARY and self._expander.kind_of(node) == "lazy" else []
        if isinstance(node, t.SetLocal):
            return None if self._analysis.uses[node.variable].captured else []
        if isinstance(node, t.GetField):
            return None if node.name in self._imported_getters else self._properties.get(node.name, [])
        return None if isinstance(node, _RUNS_ANYTHING) else []

    def _constructor(self, owner: t.Expr) -> list[t.Lambda] | None:
        if isinstance(owner, t.EngineValue):
            return []
        if not isinstance(owner, t.Global) or owner.name.module != self._path:
            return None
        definition = self._values.get(owner.name.name)
        if not isinstance(definition, ClassDefinition) or not isinstance(definition.body.parent, t.EngineValue):
            return None
        members = definition.body.members
        if any(isinstance(member, t.Property) or _has_setter(member) for member in members):
            return None
        starters = [member for member in members if isinstance(member, t.Field) or member.name == "_init"]
        return functions_of(t.Class(definition.span, definition.body.parent, starters))


def _has_setter(member: t.Member) -> bool:
    return isinstance(member, t.Field) and bool(member.setter or member.setter_name)


def _methods_named(members: list[t.Member], name: str) -> list[t.Lambda]:
    return [member.function for member in members if isinstance(member, t.Method) and member.name == name]


def _without_own_stores(function: t.Lambda) -> list[t.Expr]:
    """A constructor that fills the fields of its new object cannot disturb anyone."""
    body = function.body
    defaults = [default.value for default in function.defaults]
    if not (isinstance(body, t.Progn) and isinstance(body.body[0], t.InitParent)):
        return [*defaults, body]
    steps = (each.value if type(each) is t.SetField and type(each.owner) is t.Self else each for each in body.body)
    return [*defaults, *steps]
