"""Function values, and calling them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from gdlisp_watch.core.tree import Lambda
from gdlisp_watch.evaluate.budget import MOST_DEPTH, too_deep
from gdlisp_watch.evaluate.errors import failure, wrong_count
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.values import MISSING, Object, Value, is_object, make_list
from gdlisp_watch.syntax.forms import Symbol

Frame: TypeAlias = list[Value]
"""One call's state: the machine, the arguments, the other variables, and last those that the function captured."""
Run: TypeAlias = Callable[[Frame], Value]


class Code:
    """A compiled lambda. It belongs to no machine."""

    __slots__ = ("body", "cost", "least", "most", "named", "omitted", "rest_is_array", "unset")

    def __init__(self, source: Lambda, body: Run, variables: int, cost: int) -> None:
        self.body = body
        self.cost = cost
        self.unset = (None,) * variables
        self.least = len(source.required)
        self.named = self.least + len(source.optional)
        self.most = None if source.rest else self.named
        self.rest_is_array = source.rest_is_array
        self.omitted = [MISSING if source.default_of(parameter) else None for parameter in source.optional]
        """What each optional parameter starts as. The body puts its default in the place of `MISSING`."""

    def arrange(self, machine: Host, arguments: list[Value]) -> list[Value]:
        """One value for each parameter."""
        count = len(arguments)
        if count < self.least or (self.most is not None and count > self.most):
            raise wrong_count("this function", self.least, self.most, count)
        machine.spend(1 + count // 2)
        values = arguments[: self.named] + self.omitted[count - self.least :]
        if self.most is None:
            values.append(arguments[self.named :] if self.rest_is_array else make_list(arguments[self.named :]))
        return values


class Function(Object):
    """A `Callable` on Godot 4, and an object with `call_func` on Godot 3."""

    __slots__ = ()

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        raise NotImplementedError

    def argument_count(self) -> int:
        return 0

    def type_name(self, machine: Host) -> str:
        return "Callable" if machine.major == 4 else "Object"

    def describe(self) -> str:
        return "a function"

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        if machine.major == 4:
            return machine.engine.call_method(self, name, arguments)
        if name == "call_func":
            return self.call(machine, arguments)
        if name == "call_funcv" and len(arguments) == 1 and type(arguments[0]) is list:
            return self.call(machine, list(arguments[0]))
        return MISSING


class Closure(Function):
    __slots__ = ("code", "frame_end")

    def __init__(self, code: Code, captured: Sequence[Value] = ()) -> None:
        self.code = code
        self.frame_end = (*code.unset, *captured)

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        code = self.code
        if len(arguments) != code.most:
            arguments = code.arrange(machine, arguments)
        machine.fuel -= code.cost
        if machine.fuel < 0:
            machine.refuel()
        if machine.depth >= MOST_DEPTH:
            raise too_deep()
        machine.depth += 1
        try:
            return code.body([machine, *arguments, *self.frame_end])
        finally:
            machine.depth -= 1

    def argument_count(self) -> int:
        return self.code.named


class Native(Function):
    """A Python function, which takes the machine before the arguments."""

    __slots__ = ("_function", "_least", "_most")

    def __init__(self, function: Callable[..., Value], least: int, most: int | None) -> None:
        self._function = function
        self._least = least
        self._most = most

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        if len(arguments) < self._least or (self._most is not None and len(arguments) > self._most):
            raise wrong_count("this function", self._least, self._most, len(arguments))
        machine.spend(2)
        return self._function(machine, *arguments)

    def argument_count(self) -> int:
        return self._least if self._most is None else self._most


class MethodReference(Function):
    """A method by its owner and its name: Godot 4's `object.method`, and Godot 3's `FuncRef`."""

    __slots__ = ("name", "owner")

    def __init__(self, owner: Value, name: str) -> None:
        self.owner = owner
        self.name = name

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        return machine.call_method(self.owner, self.name, arguments)

    def __bool__(self) -> bool:
        return self.owner is not None

    def __eq__(self, other: object) -> bool:
        return type(other) is MethodReference and self.owner is other.owner and self.name == other.name

    def __hash__(self) -> int:
        return hash((id(self.owner), self.name))


def call_value(machine: Host, function: Value, arguments: list[Value]) -> Value:
    if isinstance(function, Function):
        return function.call(machine, arguments)
    if machine.major == 3 and isinstance(function, Object) and is_object(machine, function):
        return machine.call_method(function, "call_func", arguments)
    hint = f"write `#'{function.name}` for the function of that name" if type(function) is Symbol else None
    raise failure(f"{describe(machine, function)} is not a function", hint)
