"""Stands in for the engine: finds a function or a method by name, checks the arguments, and calls ours."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple

from gdlisp_watch.engine.api import EngineApi, EngineFunction
from gdlisp_watch.evaluate.builtins.table import Implementation
from gdlisp_watch.evaluate.conversions import packed_element, require
from gdlisp_watch.evaluate.errors import failure, needs_engine, wrong_count
from gdlisp_watch.evaluate.functions import MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import type_name
from gdlisp_watch.evaluate.types import PrimitiveType
from gdlisp_watch.evaluate.values import MISSING, Dictionary, Packed, StringName, Value

_GLOBAL = ""
# The tables of each owner, as `module.NAME`. A module is imported when those before it lack a name.
_TABLES = {
    _GLOBAL: (
        "general.FUNCTIONS",
        "maths.FUNCTIONS",
        "json_text.FUNCTIONS",
        "notation.FUNCTIONS",
        "hashing.METHODS",
        "colors.FUNCTIONS",
        "objects.FUNCTIONS",
    ),
    "Array": ("arrays.METHODS", "hashing.METHODS"),
    "PackedArray": ("arrays.PACKED_METHODS", "binary.METHODS"),
    "Dictionary": ("dictionaries.METHODS", "hashing.METHODS"),
    **dict.fromkeys(("String", "StringName"), ("strings.METHODS", "text_formats.METHODS", "hashing.METHODS")),
    **dict.fromkeys(
        ("Vector2", "Vector3", "Vector4", "Vector2i", "Vector3i", "Vector4i"),
        ("vectors.METHODS", "vectors.CURVE_METHODS"),
    ),
    **dict.fromkeys(("Rect2", "Rect2i", "AABB"), ("boxes.METHODS",)),
    "Transform2D": ("transforms.METHODS",),
    "Basis": ("space.BASIS_METHODS",),
    **dict.fromkeys(("Transform3D", "Transform"), ("space.TRANSFORM_METHODS",)),
    **dict.fromkeys(("Quaternion", "Quat"), ("quaternions.METHODS", "space.QUATERNION_METHODS")),
    "Plane": ("planes.METHODS",),
    "Color": ("colors.METHODS",),
    "NodePath": ("text_formats.NODE_PATH_METHODS",),
    "Callable": ("callables.METHODS",),
    "Signal": ("signals.SIGNAL_METHODS",),
    "JSON": ("json_text.METHODS",),
    **dict.fromkeys(("Object", "Reference", "RefCounted", "GDScript"), ("objects.METHODS", "signals.METHODS")),
}
_PYTHON_TYPES = {"int": int, "float": float, "bool": bool, "String": str, "Array": list, "Dictionary": Dictionary}
# Godot 3 declares these with floats, but they give an integer for integers. Its `is_instance_valid` takes anything.
_LOOSER_THAN_DECLARED = ("abs", "sign", "min", "max", "clamp", "is_instance_valid")
_SCANNED = (str, list, Packed, Dictionary)


class _Builtin(NamedTuple):
    name: str
    signature: EngineFunction
    implementation: Implementation | None
    checked: tuple[tuple[int, str, type | None], ...]
    """The parameters that have a type: the place, the engine's name for it and, where there is one, Python's."""


@lru_cache(8192)
def _builtin(api: EngineApi, owner: str, name: str) -> _Builtin | None:
    signature = api.method(owner, name) if owner else api.functions.get(name)
    if signature is None:
        return None
    tables = _TABLES.get("PackedArray" if packed_element(owner) else owner, ())
    if not owner and name in _LOOSER_THAN_DECLARED:
        signature = signature._replace(parameters=("Variant",) * len(signature.parameters), returns="Variant")
    checked = [(i, kind, _PYTHON_TYPES.get(kind)) for i, kind in enumerate(signature.parameters) if kind != "Variant"]
    return _Builtin(f"`{name.replace('_', '-')}`", signature, _implementation(tables, name, api.major), tuple(checked))


def _implementation(tables: Iterable[str], name: str, major: int) -> Implementation | None:
    for table in tables:
        module, attribute = table.split(".")
        found: Implementation | None = vars(import_module(f"{__package__}.{module}"))[attribute].find(name, major)
        if found:
            return found
    return None


class Engine:
    def __init__(self, machine: Host) -> None:
        self._machine = machine
        self._values: dict[tuple[str, str], Value] = {}
        self._objects = 0

    # Calls

    def call_function(self, name: str, arguments: list[Value]) -> Value:
        machine = self._machine
        if name in machine.api.type_names:
            from gdlisp_watch.evaluate.builtins.constructors import construct

            return construct(machine, name, arguments)
        builtin = _builtin(machine.api, _GLOBAL, name)
        if builtin is None:
            raise needs_engine(f"`{name}`")
        return self._call(builtin, [], arguments)

    def call_method(self, owner: Value, name: str, arguments: list[Value], kind: str | None = None) -> Value:
        """Gives `MISSING` if the engine has no such method."""
        builtin = self._method(kind or type_name(self._machine, owner), name)
        if builtin is None:
            return MISSING
        receiver = [] if builtin.signature.static else [str(owner) if type(owner) is StringName else owner]
        return self._call(builtin, receiver, arguments)

    def call_static(self, kind: str, name: str, arguments: list[Value]) -> Value:
        builtin = self._method(kind, name)
        return self._call(builtin, [], arguments) if builtin and builtin.signature.static else MISSING

    def method_value(self, owner: Value, name: str) -> Value:
        """On Godot 4, a method that is read like a field is a function."""
        if self._machine.major == 4 and self._method(type_name(self._machine, owner), name):
            return MethodReference(owner, name)
        return MISSING

    def convert(self, value: Value, wanted: str) -> Value:
        from gdlisp_watch.evaluate.builtins.constructors import convert

        return convert(self._machine, value, wanted)

    def color(self, value: str | int) -> Value:
        from gdlisp_watch.evaluate.builtins.colors import make_color

        return make_color(self._machine, [value])

    def type_constant(self, kind: str, name: str) -> Value:
        from gdlisp_watch.evaluate.builtins.constructors import type_constant

        return type_constant(self._machine, kind, name)

    def _method(self, kind: str, name: str) -> _Builtin | None:
        api = self._machine.api
        # Names that a program makes up stay out of the cache.
        is_known = name in api.type_methods if kind in api.type_names else api.method(kind, name)
        return _builtin(api, kind, name) if is_known else None

    def _call(self, builtin: _Builtin, receiver: list[Value], arguments: list[Value]) -> Value:
        machine = self._machine
        name, signature, implementation, checked = builtin
        if implementation is None:
            raise needs_engine(name)
        count, most = len(arguments), None if signature.variadic else len(signature.parameters)
        if count < signature.required or (most is not None and count > most):
            raise wrong_count(name, signature.required, most, count)
        values = receiver + arguments
        for index, kind, exact in checked:
            if index < count and type(arguments[index]) is not exact:
                what = f"argument {index + 1} of {name}"
                values[index - count] = require(machine, arguments[index], kind, what)
        function, takes_machine, steps, scans = implementation
        if scans:
            steps += sum([len(value) for value in values if type(value) in _SCANNED]) // scans
        machine.spend(steps)
        result = function(machine, *values) if takes_machine else function(*values)
        if type(result) is str:
            machine.reserve_text(len(result))
            return result
        return self._as_declared(result, signature.returns)

    def _as_declared(self, result: Value, kind: str) -> Value:
        if kind == "void":
            return None
        if isinstance(result, float):
            return int(result) if kind == "int" else float(result)
        if type(result) is int and kind == "float":
            return float(result)
        if type(result) is list and (element := packed_element(kind)):
            self._machine.reserve_elements(len(result))
            return Packed(kind, element, result)
        return result

    # Names

    def value(self, kind: str, name: str) -> Value:
        """That of an `EngineValue`."""
        value = self._values.get((kind, name), MISSING)
        if value is MISSING:
            value = self._values[kind, name] = self._make(kind, name)
        return value

    def primitive_type(self, name: str) -> Value:
        return self.value("type", name)

    def engine_class(self, name: str) -> Value:
        return self.value("class", name)

    def script(self, path: str) -> Value:
        from gdlisp_watch.evaluate.objects.scripts import ModuleScript

        definitions = self._machine.definitions
        if not definitions.is_module_script(path):
            raise needs_engine(f"loading `{path[:200]}`")
        main = definitions.script_member(path, "")
        return (
            self._machine.global_value(main[1])
            if main
            else self._values.setdefault(("script", path), ModuleScript(path))
        )

    def next_object_number(self) -> int:
        self._objects += 1
        return self._objects

    def _make(self, kind: str, name: str) -> Value:
        api = self._machine.api
        if kind == "type":
            return PrimitiveType(name)
        if kind == "class":
            from gdlisp_watch.evaluate.objects.classes import Class

            return Class(name)
        if kind == "enum":
            entries = [(entry, self.value("constant", constant)) for entry, constant in api.enums[name].items()]
            return Dictionary.of(self._machine, entries)
        if kind == "singleton":
            raise needs_engine(f"the singleton `{name}`")
        owner, _, constant = name.rpartition(".")
        holder = self.value("type" if owner in api.type_names else "class", owner) if owner else None
        value = holder.get(self._machine, constant) if holder else api.constants.get(name, MISSING)
        if value is MISSING:
            raise failure(f"the engine has no constant `{name}`")
        return value
