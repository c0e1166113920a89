"""Where each variable of a function lives in its frame.

A closure copies what it captures. So a variable that is captured and also assigned lives in a box, a list of one
value, and the closure copies the box.
"""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import parts

SELF = t.Variable("self")
"""Stands for a pair: the instance, and the class that defines the running method."""


def boxed_variables(function: t.Lambda) -> set[t.Variable]:
    """Those of the function, and of the functions inside it, that need a box."""
    first_seen_in: dict[t.Variable, t.Lambda] = {}
    shared: set[t.Variable] = set()
    assigned: set[t.Variable] = set()
    pending: list[tuple[t.Expr, t.Lambda]] = [(function, function)]
    while pending:
        node, owner = pending.pop()
        owner = node if type(node) is t.Lambda else owner
        for variable in _mentioned(node):
            if first_seen_in.setdefault(variable, owner) is not owner:
                shared.add(variable)
        if type(node) is t.Labels:
            # They capture one another before they all exist.
            assigned.update(local.variable for local in node.functions)
        elif variable_changed := _changed(node):
            assigned.add(variable_changed)
        pending += [(part, owner) for part in parts(node)]
    return shared & assigned


def _mentioned(node: t.Expr) -> list[t.Variable]:
    if isinstance(node, (t.Local, t.SetLocal, t.For)):
        return [node.variable]
    if isinstance(node, (t.Call, t.FunctionValue)):
        return [node.function] if isinstance(node.function, t.Variable) else []
    if isinstance(node, t.Let):
        return [binding.variable for binding in node.bindings]
    if isinstance(node, t.Labels):
        return [local.variable for local in node.functions]
    return node.parameters if isinstance(node, t.Lambda) else []


def _changed(node: t.Expr) -> t.Variable | None:
    """Setting a part of a vector, or calling a method of a pool array, also assigns the variable that holds it."""
    if isinstance(node, t.SetLocal):
        return node.variable
    if not isinstance(node, (t.SetField, t.SetIndex, t.CallMethod)):
        return None
    root = node.owner
    while isinstance(root, (t.GetField, t.GetIndex)):
        root = root.owner
    return root.variable if isinstance(root, t.Local) else None


class Layout:
    """Slot 0 holds the machine. Captured variables count back from the end, since their number is known last."""

    def __init__(self, parameters: list[t.Variable], boxed: set[t.Variable]) -> None:
        self.boxed = boxed
        self._slots = {variable: slot for slot, variable in enumerate(parameters, 1)}
        self._parameters = len(parameters)
        self.other_variables = 0
        self.captured: list[t.Variable] = []
        """In the order of the frame."""

    def declare(self, variable: t.Variable) -> int:
        self.other_variables += 1
        self._slots[variable] = self._parameters + self.other_variables
        return self._slots[variable]

    def slot(self, variable: t.Variable) -> int:
        if variable not in self._slots:
            self.captured.insert(0, variable)
            self._slots[variable] = -len(self.captured)
        return self._slots[variable]
