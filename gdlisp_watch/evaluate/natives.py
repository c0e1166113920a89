"""The library's functions that cannot run from their source, and those that macros call most."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import EvaluationError, failure
from gdlisp_watch.evaluate.functions import Function, Native, call_value
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_name
from gdlisp_watch.evaluate.operators import equal
from gdlisp_watch.evaluate.printing import joined, text_of
from gdlisp_watch.evaluate.types import CONS, SYMBOL, PrimitiveType, as_type
from gdlisp_watch.evaluate.values import MISSING, Cons, Dictionary, Packed, Value, list_items, make_list
from gdlisp_watch.syntax.forms import NOWHERE, Symbol

_Function = TypeVar("_Function", bound=Callable[..., Value])
_TAKES_ANY_NUMBER = 0x04  # CO_VARARGS
_LONGEST_ERROR = 2000
_SAME_KIND = {"int": "float", "StringName": "String"}

NATIVES: dict[str, Function] = {}


def _native(name: str) -> Callable[[_Function], _Function]:
    def define(function: _Function) -> _Function:
        most = function.__code__.co_argcount - 1
        least = most - len(function.__defaults__ or ())
        NATIVES[name] = Native(function, least, None if function.__code__.co_flags & _TAKES_ANY_NUMBER else most)
        return function

    return define


# Lists


@_native("cons")
def _cons(_: Host, car: Value, cdr: Value) -> Value:
    return Cons(car, cdr)


@_native("list")
def _list(machine: Host, *items: Value) -> Value:
    return _array_to_list(machine, list(items))


@_native("array->list")
def _array_to_list(machine: Host, items: Value) -> Value:
    if type(items) not in (list, Packed, str):
        raise failure(f"`array->list` takes an array, not {describe(machine, items)}")
    machine.spend(len(items))
    return make_list(list(items))


@_native("list->array")
def _list_to_array(machine: Host, items: Value) -> Value:
    return list_items(machine, items)


@_native("sys/spliced")
def spliced(machine: Host, items: Value) -> list[Value]:
    if items is None or type(items) is Cons:
        return list_items(machine, items)
    if type(items) is not list and type(items) is not Packed:
        raise failure(f"only a list or an array can be spliced, not {describe(machine, items)}")
    machine.spend(len(items) // 2)
    return list(items)


@_native("append")
def _append(machine: Host, *lists: Value) -> Value:
    result = lists[-1] if lists else None
    for part in reversed(lists[:-1]):
        items = list_items(machine, part)
        machine.spend(len(items) // 2)
        result = make_list(items, result)
    return result


@_native("len")
def _length(machine: Host, value: Value) -> Value:
    if value is None or type(value) is Cons:
        return len(list_items(machine, value))
    return len(value) if type(value) is list else machine.engine.call_function("len", [value])


@_native("list/map")
def _map(machine: Host, function: Value, items: Value) -> Value:
    return make_list([call_value(machine, function, [item]) for item in list_items(machine, items)])


@_native("list/reverse")
def _reverse(machine: Host, items: Value) -> Value:
    return _array_to_list(machine, list_items(machine, items)[::-1])


@_native("sys/same-content?")
def _same_content(machine: Host, a: Value, b: Value) -> bool:
    while type(a) is Cons and type(b) is Cons:
        if not _same_content(machine, a.car, b.car):
            return False
        a, b = a.cdr, b.cdr
    machine.spend(3)
    left, right = type_name(machine, a), type_name(machine, b)
    if _SAME_KIND.get(left, left) != _SAME_KIND.get(right, right):
        return False
    if type(a) is list:
        pairs = list(zip(a, b, strict=False))
    elif type(a) is Dictionary:
        pairs = [(value, b.get(machine, key)) for key, value in a.pairs()]
    else:
        return equal(machine, a, b)
    machine.spend(len(pairs))
    if len(a) != len(b):
        return False
    for x, y in pairs:  # noqa: SIM110 - A generator would recurse on the C stack.
        if y is MISSING or not _same_content(machine, x, y):
            return False
    return True


@_native("equal?")
def _all_same(machine: Host, first: Value, *others: Value) -> Value:
    return all(_same_content(machine, a, b) for a, b in zip((first, *others), others, strict=False))


# Symbols and functions


class _Lookalike(str):
    """The name of an interned symbol that is spelled like a generated one, and yet is another symbol."""

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return type(other) is _Lookalike and str(self) == str(other)


@_native("intern")
def _intern(machine: Host, text: Value) -> Value:
    name = text_of(machine, text)
    return Symbol(_Lookalike(name) if machine.is_gensym(name) else name, NOWHERE)


@_native("gensym")
def _gensym(machine: Host, prefix: Value = None) -> Value:
    name = text_of(machine, prefix or "g")
    machine.reserve_text(len(name))
    return machine.gensym(name)


@_native("funcall")
def _funcall(machine: Host, function: Value, *arguments: Value) -> Value:
    return call_value(machine, function, list(arguments))


@_native("sys/call")
def _call(machine: Host, function: Value, arguments: list[Value]) -> Value:
    return call_value(machine, function, list(arguments))


@_native("apply")
def _apply(machine: Host, function: Value, first: Value, *others: Value) -> Value:
    *leading, last = first, *others
    return call_value(machine, function, leading + spliced(machine, last))


# Types


@_native("instance?")
def _is_instance(machine: Host, value: Value, kind: Value) -> Value:
    return as_type(machine, kind).includes(machine, value)


@_native("typeof")
def _type_of(machine: Host, value: Value) -> Value:
    if type(value) is Cons or type(value) is Symbol:
        return CONS if type(value) is Cons else SYMBOL
    name = type_name(machine, value)
    if name != "Object" or not value:
        return machine.engine.primitive_type("null" if name == "Object" else name)
    from gdlisp_watch.evaluate.objects.classes import class_of

    return class_of(machine, value)


@_native("convert")
def _convert(machine: Host, value: Value, kind: Value) -> Value:
    if isinstance(kind, PrimitiveType):
        return machine.engine.convert(value, kind.name)
    return machine.engine.call_function("convert" if machine.major == 3 else "type_convert", [value, kind])


@_native("sys/engine-type")
def _engine_type(machine: Host, name: Value) -> Value:
    return machine.engine.engine_class(name)


# Signals


@_native("sys/connect")
def _connect(machine: Host, source: Value, signal: Value, function: Value, once: bool) -> Value:
    from gdlisp_watch.evaluate.builtins.signals import listen

    return listen(source, require(machine, signal, "String", "a signal's name"), function, once)


@_native("disconnect>>")
def _disconnect(machine: Host, source: Value, signal: Value, handle: Value) -> None:
    from gdlisp_watch.evaluate.builtins.signals import stop_listening

    stop_listening(source, require(machine, signal, "String", "a signal's name"), handle)


# The compiler


@_native("error")
def _error(machine: Host, *parts: Value) -> Value:
    raise EvaluationError("macro-error", joined(machine, (text_of(machine, part) for part in parts))[:_LONGEST_ERROR])


@_native("read-resource")
def _read_resource(machine: Host, path: Value) -> Value:
    text = machine.definitions.read_resource(require(machine, path, "String", "the path"))
    machine.spend(200 + len(text) // 200)
    return text
