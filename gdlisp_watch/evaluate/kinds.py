"""What type a value has, as the engine names it and as a message does."""

from __future__ import annotations

from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.structs import GODOT_3_NAMES, Struct
from gdlisp_watch.evaluate.values import Cons, Dictionary, NodePath, Object, Packed, StringName, Value
from gdlisp_watch.syntax.forms import Symbol

_NAMES: dict[type, str] = {type(None): "null", bool: "bool", int: "int", float: "float", str: "String", list: "Array"}
_NAMES |= {Dictionary: "Dictionary", StringName: "StringName", NodePath: "NodePath", Cons: "Object", Symbol: "Object"}
_PHRASES = {"null": "`()`", "bool": "a Boolean", "int": "an integer", "float": "a float", "String": "a string"}
_PHRASES |= {"Array": "an array", "Dictionary": "a dictionary", "Object": "an object", "Callable": "a function"}


def type_name(machine: Host, value: Value) -> str:
    """A key of `EngineApi.types`, or "Object"."""
    name = _NAMES.get(type(value))
    if name is not None:
        return name
    if isinstance(value, Struct):
        name = type(value).__name__
        return name if machine.major == 4 else GODOT_3_NAMES.get(name, name)
    if isinstance(value, Packed):
        return value.kind
    assert isinstance(value, Object)
    return value.type_name(machine)


def type_code(machine: Host, value: Value) -> int:
    return machine.type_codes[type_name(machine, value)]


def describe_type(name: str) -> str:
    return _PHRASES.get(name) or f"{'an' if name[0] in 'AEIOU' else 'a'} `{name}`"


def describe(machine: Host, value: Value) -> str:
    if type(value) is Symbol:
        return f"the symbol `{value.name[:50]}`"
    if type(value) is Cons:
        return "a list"
    return value.describe() if isinstance(value, Object) else describe_type(type_name(machine, value))
