"""Connecting and emitting the signals of objects."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.functions import Closure, Function, MethodReference, call_value
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.objects.instances import Instance
from gdlisp_watch.evaluate.objects.signals import Connection
from gdlisp_watch.evaluate.values import StringName, Value

METHODS = Table(steps=4)
SIGNAL_METHODS = Table()
_DEFERRED, _ONE_SHOT = 1, 4


def _connections(owner: Value, signal: str) -> dict[Function, Connection]:
    if not _has_signal(owner, signal):
        raise failure(f"this object has no signal `{signal[:100]}`")
    connections: dict[Function, Connection] = owner.connections[signal]
    return connections


@METHODS.define("has_signal")
def _has_signal(owner: Value, signal: str) -> bool:
    return isinstance(owner, Instance) and signal in owner.connections


@METHODS.define("add_user_signal")
def _add_signal(owner: Value, signal: str, _: Value = None) -> None:
    if not isinstance(owner, Instance) or signal in owner.connections:
        raise failure(f"this object cannot take a new signal `{signal[:100]}`")
    owner.connections[signal] = {}


@METHODS.define("connect@4")
def _connect(owner: Value, signal: str, function: Function, flags: int = 0, bound: Value = ()) -> int:
    if flags & _DEFERRED:
        raise needs_engine("a deferred connection")
    if function in _connections(owner, signal):
        raise failure(f"the signal `{signal}` is already connected to this")
    _connections(owner, signal)[function] = Connection(list(bound), flags)
    return 0


@METHODS.define("disconnect@4")
def _disconnect(owner: Value, signal: str, function: Function) -> None:
    if _connections(owner, signal).pop(function, None) is None:
        raise failure(f"the signal `{signal}` is not connected to this")


@METHODS.define("is_connected@4")
def _is_connected(owner: Value, signal: str, function: Function) -> bool:
    return function in _connections(owner, signal)


@METHODS.define("emit_signal")
def _emit(machine: Host, owner: Value, signal: str, *arguments: Value) -> int:
    connections = _connections(owner, signal)
    due = list(connections.items())
    machine.spend(2 * len(due))
    for function, connection in due:
        if connection.flags & _ONE_SHOT and machine.major == 4:
            del connections[function]
    for function, (bound, flags) in due:
        if flags & _ONE_SHOT and machine.major == 3 and connections.pop(function, None) is None:
            continue
        if _is_alive(function):
            function.call(machine, [*arguments, *bound])
        else:
            connections.pop(function, None)
    return 0


def _is_alive(function: Function) -> bool:
    """Whether the object that the function belongs to, if any, is still there."""
    if isinstance(function, _Handle):
        return _is_alive(function.function)
    if isinstance(function, Closure):
        return all(held[0] for held in function.frame_end if type(held) is tuple and held[0] is not None)
    return not isinstance(function, MethodReference) or bool(function.owner)


class _Handle(Function):
    """What `connect>>` connects and gives, so that one function can be connected twice."""

    __slots__ = ("function",)

    def __init__(self, function: Value) -> None:
        self.function = function

    def call(self, machine: Host, arguments: list[Value]) -> Value:
        return call_value(machine, self.function, arguments)


def listen(source: Value, signal: str, function: Value, once: bool) -> Function:
    handle = _Handle(function)
    _connect(source, signal, handle, _ONE_SHOT if once else 0)
    return handle


def stop_listening(source: Value, signal: str, handle: Value) -> None:
    if isinstance(handle, _Handle):
        _connections(source, signal).pop(handle, None)


METHODS.add(
    {
        "connect@3": lambda owner, signal, target, method, bound=(), flags=0: _connect(
            owner, signal, MethodReference(target, method), flags, bound
        ),
        "disconnect@3": lambda owner, signal, *target: _disconnect(owner, signal, MethodReference(*target)),
        "is_connected@3": lambda owner, signal, *target: _is_connected(owner, signal, MethodReference(*target)),
        "has_connections": lambda owner, signal: bool(_connections(owner, signal)),
    }
)
SIGNAL_METHODS.add_with_machine(
    {"emit": lambda machine, signal, *given: _emit(machine, signal.owner, signal.name, *given)}
)
SIGNAL_METHODS.add(
    {
        "connect": lambda signal, *given: _connect(signal.owner, signal.name, *given),
        "disconnect": lambda signal, function: _disconnect(signal.owner, signal.name, function),
        "is_connected": lambda signal, function: _is_connected(signal.owner, signal.name, function),
        "has_connections": lambda signal: bool(_connections(signal.owner, signal.name)),
        "get_name": lambda signal: StringName(signal.name),
        "get_object": lambda signal: signal.owner,
        "is_null": lambda signal: signal.owner is None,
    }
)
