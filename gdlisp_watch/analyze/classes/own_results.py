"""Overrides that give what their inherited type cannot hold, in a program that uses that value.

Such a body becomes a second, untyped method. The override calls it, and so does whoever wants its value.
"""

from __future__ import annotations

from collections.abc import Container
from functools import cached_property

from gdlisp_watch.analyze.classes.overrides import Inherited
from gdlisp_watch.analyze.results import results_of
from gdlisp_watch.analyze.types import DYNAMIC, VOID
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import functions_of, parts
from gdlisp_watch.engine.api import ENUM_PREFIX, EngineApi

_EVIDENT_TYPES = {t.MakeArray: "Array", t.MakeDict: "Dictionary", t.MakeList: "Object", t.QuotedSymbol: "Object"}
_WIDER = {"int": ("float",), "String": ("StringName", "NodePath")}


def result_method_name(method: str) -> str:
    return f"__result_of_{method}"


def keeps_own_result(api: EngineApi, function: t.Lambda, name: str, inherited: Inherited, used: Container[str]) -> bool:
    """One that only shares its name with a method of the engine has promised nothing, so any doubt counts."""
    if inherited.result in ("", DYNAMIC):
        return False
    engine = inherited.methods[-1].engine
    types = (_evident_type(node) for node in results_of(function.body, with_returns=True))
    if inherited.result == VOID:
        return name in used and any(each != "null" for each in types)
    if engine and not engine.virtual:
        return not all(each and _fits(api, each, inherited.result) for each in types)
    return name in used and not all(_fits(api, each, inherited.result) for each in types if each)


def _fits(api: EngineApi, given: str, expected: str) -> bool:
    expected = "int" if expected.startswith(ENUM_PREFIX) else expected.partition("[")[0]
    if expected not in api.type_names:
        return given == "null"
    return given == expected or expected in _WIDER.get(given, ()) or (given == "Array" and expected.endswith(given))


def _evident_type(node: t.Expr) -> str | None:
    if isinstance(node, t.Literal):
        return {str: "String", type(None): "null"}.get(type(node.value), type(node.value).__name__)
    if isinstance(node, t.CallEngine) and node.name == "str":
        return "String"
    return "null" if isinstance(node, (t.While, t.For)) else _EVIDENT_TYPES.get(type(node))


class UsedResults:
    """By name alone. A call that ends a function counts if that function's own result is used."""

    def __init__(self, definitions: list[d.Definition], variables: Variables) -> None:
        self._definitions = definitions
        self._variables = variables
        self._ends_with: dict[str | None, list[str]] = {}
        """The calls that give each function's result. Those under None are used outright."""

    def __contains__(self, name: object) -> bool:
        return name in self._called and name in self._names

    @cached_property
    def _called(self) -> set[str]:
        """Most callbacks are never called by the program, and that spares a walk."""
        supers = (node.name for node in self._variables.classes if isinstance(node, t.CallSuper))
        return {*self._variables.called_methods, *supers}

    @cached_property
    def _names(self) -> set[str]:
        for definition in self._definitions:
            if isinstance(definition, d.FunctionDefinition):
                self._visit(definition.function.body, definition.name, definition.name)
            elif isinstance(definition, d.LazyDefinition):
                self._visit(definition.compute.body, None, None)
        for body in self._variables.selves:
            names = {each.function: each.name for each in body.members if isinstance(each, t.Method)}
            for function in functions_of(body):
                self._visit(function.body, names.get(function), names.get(function))
        used: set[str] = set()
        pending = list(self._ends_with.get(None, ()))
        while pending:
            if (name := pending.pop()) not in used:
                used.add(name)
                pending += self._ends_with.get(name, ())
        return used

    def _visit(self, node: t.Expr, user: str | None, function: str | None) -> None:
        """`user` is the function whose result the node gives; None if its value is used, and "" if it is dropped."""
        passing: list[t.Expr] = []
        dropped: list[t.Expr] = []
        if isinstance(node, (t.CallMethod, t.CallSuper)):
            self._ends_with.setdefault(user, []).append(node.name)
        elif isinstance(node, t.Call) and isinstance(node.function, t.GlobalName):
            self._ends_with.setdefault(user, []).append(node.function.name)
        elif isinstance(node, t.Progn):
            dropped, passing = node.body[:-1], node.body[-1:]
        elif isinstance(node, (t.Let, t.Labels)):
            passing = [node.body]
        elif isinstance(node, t.Cond):
            passing = [node.otherwise, *(clause.body for clause in node.clauses if clause.body)]
        elif isinstance(node, (t.While, t.For)):
            dropped = [node.body]
        elif isinstance(node, t.Await):
            passing = [node.call]
        elif isinstance(node, t.Return):
            passing, user = [node.value], function
        elif isinstance(node, t.Lambda):
            function = None
        users = {**dict.fromkeys(dropped, ""), **dict.fromkeys(passing, user)}
        for part in node.arguments if isinstance(node, t.New) else parts(node):
            self._visit(part, users.get(part), function)
