"""Which functions a module runs many times over, so that speed is worth a longer line in them."""

from __future__ import annotations

from functools import cached_property

from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import Definition, FunctionDefinition
from gdlisp_watch.core.walk import walk

_Callee = t.GlobalName | t.Variable | str
"""A module's function, a local one, or any method of that name."""


class Heat:
    def __init__(self, path: str, definitions: list[Definition], analysis: Variables) -> None:
        self._path = path
        self._definitions = definitions
        self._analysis = analysis

    def is_hot(self, function: t.Lambda) -> bool:
        """Whether it calls itself, or is reached from a loop or from a function that does."""
        return function in self._hot

    @cached_property
    def _hot(self) -> set[t.Lambda]:
        functions = self._functions()
        pending: list[_Callee] = []
        for name, group in functions.items():
            for function in group:
                loops = [node for node in walk(function.body) if isinstance(node, (t.For, t.While))]
                pending += [callee for loop in loops for callee in _callees(loop.body)]
                if name in _callees(function.body):
                    pending.append(name)
        hot: set[t.Lambda] = set()
        while pending:
            for function in functions.pop(pending.pop(), ()):
                hot.add(function)
                pending += _callees(function.body)
        return hot

    def _functions(self) -> dict[_Callee, list[t.Lambda]]:
        functions: dict[_Callee, list[t.Lambda]] = {
            name: [function] for name, function in self._analysis.local_functions.items()
        }
        for definition in self._definitions:
            if isinstance(definition, FunctionDefinition):
                functions[t.GlobalName(self._path, definition.name)] = [definition.function]
        for body in self._analysis.selves:
            for member in body.members:
                if isinstance(member, t.Method):
                    functions.setdefault(member.name, []).append(member.function)
        return functions


def _callees(node: t.Expr) -> list[_Callee]:
    calls = (each for each in walk(node) if isinstance(each, (t.Call, t.CallMethod)))
    return [each.function if isinstance(each, t.Call) else each.name for each in calls]
