"""The methods of Godot 4's `Callable`."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import wrong_count
from gdlisp_watch.evaluate.functions import Function, MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.values import MISSING, Object, StringName, Value

METHODS = Table()


class _Adapted(Function):
    """Leaves out the last arguments of a call, or adds some after them."""

    __slots__ = ("bound", "dropped", "function")

    def __init__(self, function: Function, bound: list[Value], dropped: int = 0) -> None:
        self.function = function
        self.bound = bound
        self.dropped = dropped

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        if len(arguments) < self.dropped:
            raise wrong_count("this function", self.dropped, None, len(arguments))
        machine.spend(2 + len(self.bound) // 8)
        return self.function.call(machine, arguments[: len(arguments) - self.dropped] + self.bound)

    def argument_count(self) -> int:
        return self.function.argument_count() - len(self.bound) + self.dropped


def _inmost(function: Function) -> Function:
    while isinstance(function, _Adapted):
        function = function.function
    return function


def _bound_arguments(function: Function) -> list[Value]:
    return function.bound + _bound_arguments(function.function) if isinstance(function, _Adapted) else []


@METHODS.define("is_valid")
def _is_valid(machine: Host, function: Function) -> bool:
    function = _inmost(function)
    if not isinstance(function, MethodReference):
        return True
    if isinstance(function.owner, Object):
        return bool(function.owner and machine.call_method(function.owner, "has_method", [function.name]))
    return machine.engine.method_value(function.owner, function.name) is not MISSING


@METHODS.define("get_method")
def _method_name(function: Function) -> StringName:
    function = _inmost(function)
    return StringName(function.name if isinstance(function, MethodReference) else "<anonymous lambda>")


@METHODS.define("get_object")
def _owner(function: Function) -> Value:
    function = _inmost(function)
    return function.owner if isinstance(function, MethodReference) else None


@METHODS.define("get_argument_count")
def _argument_count(machine: Host, function: Function) -> int:
    if isinstance(function, MethodReference) and isinstance(function.owner, Object):
        return int(machine.call_method(function.owner, "get_method_argument_count", [function.name]))
    return function.argument_count()


METHODS.add_with_machine(
    {
        "call": lambda machine, function, *arguments: function.call(machine, list(arguments)),
        "callv": lambda machine, function, arguments: function.call(machine, list(arguments)),
    },
    scans=8,
)
METHODS.add(
    {
        "create": MethodReference,
        "bind": lambda function, *arguments: _Adapted(function, list(arguments)),
        "bindv": lambda function, arguments: _Adapted(function, list(arguments)),
        "unbind": lambda function, count: _Adapted(function, [], max(count, 0)),
        "get_bound_arguments": _bound_arguments,
        "get_bound_arguments_count": lambda function: len(_bound_arguments(function)),
        "is_null": lambda function: not function,
    },
    scans=8,
)
