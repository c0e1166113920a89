"""The names that each Godot offers, read from the tables that `scripts/generate-engine-tables` writes.

Names are spelled as in GDScript. Types are strings, with typed arrays as "Array". An enum is "int", except in the
classes of Godot 4, whose parser tells enums apart: there it is like "enum:Node.ProcessMode".
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from gdlisp_watch.engine.declarations import ENUM_PREFIX as ENUM_PREFIX
from gdlisp_watch.engine.declarations import EngineSignature, read_signature
from gdlisp_watch.engine.differences import Patches, patches_of, read_differences
from gdlisp_watch.engine.table import Table

SOME_ENUM = "?"
"""In place of the name of an enum that has none, or that we do not know."""
PLAIN_CLASSES = ("Object", "Reference", "RefCounted")
"""The classes whose instances need no running engine, so that a macro can make them."""


class EngineFunction(NamedTuple):
    parameters: tuple[str, ...]
    required: int
    variadic: bool
    returns: str
    virtual: bool
    static: bool
    constant: bool
    """Whether GDScript accepts a call of this global function in a constant expression."""


class EngineClass(NamedTuple):
    """A class and its own members, without the inherited ones."""

    name: str
    parent: str | None
    instantiable: bool
    methods: dict[str, EngineFunction]
    properties: dict[str, str]
    signals: dict[str, int]
    """The number of arguments of each signal."""
    constants: dict[str, int | None]
    enums: dict[str, list[str]]
    read_only: list[str]
    """The properties that have no setter."""


class PrimitiveType(NamedTuple):
    name: str
    id: int
    constant: str
    """The global constant whose value is `id`."""
    constructors: list[tuple[str, ...]]
    methods: dict[str, EngineFunction]
    properties: dict[str, str]
    constants: dict[str, str]
    """The engine's text of each constant's value, such as `Vector2(0, -1)`."""
    enums: set[str]
    iterable: bool
    indexable: bool


def _functions(rows: dict[str, list[Any]]) -> dict[str, EngineFunction]:
    return {
        name: EngineFunction(
            tuple(parameters), required, "*" in flags, returns, "v" in flags, "s" in flags, "c" in flags
        )
        for name, (parameters, required, returns, flags) in rows.items()
    }


class EngineApi:
    def __init__(self, major: int, patches: Patches) -> None:
        self.major = major
        self._names = Table(f"godot{major}-names.tsv", patches.names)
        self._members = Table(f"godot{major}-classes.tsv", patches.classes)
        self._signatures = lru_cache(64)(Table(f"godot{major}-signatures.tsv", patches.signatures).__getitem__)
        self._classes: dict[str, EngineClass] = {}
        self._ancestries: dict[str, Sequence[EngineClass]] = {}
        self._declarers: dict[str, list[str]] = {}
        self._operators: dict[str, dict[str, dict[str, str]]] = {}

    @cached_property
    def version(self) -> tuple[int, ...]:
        """The major, minor and patch number of the engine that the tables come from."""
        return tuple(self._names["version"])

    @cached_property
    def functions(self) -> dict[str, EngineFunction]:
        """The global functions, without those that are syntax: `assert`, `preload` and `yield`."""
        return _functions(self._names["functions"])

    @cached_property
    def annotations(self) -> dict[str, EngineFunction]:
        """Godot 4's annotations, without the `@`."""
        return _functions(self._names["annotations"])

    @cached_property
    def constants(self) -> dict[str, int | float]:
        return dict(self._names["constants"])

    @cached_property
    def singletons(self) -> dict[str, str]:
        """The class of each singleton. On Godot 3, that of `Engine` is `_Engine`."""
        return dict(self._names["singletons"])

    @cached_property
    def class_names(self) -> frozenset[str]:
        """Every class that GDScript can name. Godot 3's `_File` is here as `File`, and `_Engine` as `Engine`."""
        return frozenset(self._parents)

    @cached_property
    def type_names(self) -> frozenset[str]:
        """The keys of `types`, which are cheaper to load."""
        return frozenset(self._names["type_names"])

    @cached_property
    def types(self) -> dict[str, PrimitiveType]:
        """The primitive types, with "null" and without Object."""
        return {name: self._read_type(name) for name in self._names["type_names"]}

    @cached_property
    def enums(self) -> dict[str, dict[str, str]]:
        """The library's groups of constants: group -> entry -> the GDScript expression of the constant."""
        return dict(self._names["enums"])

    @cached_property
    def global_enum_names(self) -> frozenset[str]:
        return frozenset(self._names["global_enum_names"])

    @cached_property
    def void_class_methods(self) -> frozenset[str]:
        """The method names that give no value in at least one class, not counting virtual methods."""
        return frozenset(self._names["void_class_methods"])

    @cached_property
    def void_type_methods(self) -> frozenset[str]:
        """The method names that give no value in at least one primitive type."""
        return frozenset(self._names["void_type_methods"])

    @cached_property
    def type_methods(self) -> frozenset[str]:
        return frozenset(self._names["type_methods"])

    def engine_class(self, name: str) -> EngineClass | None:
        """On Godot 3, `_File` and `File` both find the class, whose `name` is `File`."""
        name = self._script_name(name)
        if name not in self._classes and name in self._parents:
            row = self._members[name]
            self._classes[name] = EngineClass(
                name,
                self._parents[name],
                row.get("instantiable", True),
                _functions(row["methods"]),
                row["properties"],
                row["signals"],
                row["constants"],
                row["enums"],
                row["read_only"],
            )
        return self._classes.get(name)

    def ancestry(self, name: str) -> Sequence[EngineClass]:
        """The class, then its parent, up to Object. Empty for an unknown name."""
        if name not in self._ancestries:
            if (found := self.engine_class(name)) is None:
                return ()
            self._ancestries[name] = (found, *self.ancestry(found.parent or ""))
        return self._ancestries[name]

    def classes_with(self, member: str) -> list[str]:
        """The classes that themselves declare a method, property, signal, constant or enum of this name."""
        if member not in self._declarers:
            self._declarers[member] = [
                each.name
                for each in map(self.engine_class, self._members.keys_with(member))
                if each
                and any(
                    member in kind for kind in (each.methods, each.properties, each.signals, each.constants, each.enums)
                )
            ]
        return self._declarers[member]

    def inherits(self, name: str, ancestor: str) -> bool:
        """Whether the class is `ancestor` or descends from it."""
        ancestor = self._script_name(ancestor)
        current: str | None = self._script_name(name)
        while current is not None and current in self._parents:
            if current == ancestor:
                return True
            current = self._parents[current]
        return False

    def method(self, owner: str, name: str) -> EngineFunction | None:
        """The method of a primitive type or a class, inherited or not."""
        return next((each.methods[name] for each in self.owners(owner) if name in each.methods), None)

    def property_type(self, owner: str, name: str) -> str | None:
        return next((each.properties[name] for each in self.owners(owner) if name in each.properties), None)

    def signature(self, owner: str, name: str) -> EngineSignature | None:
        """Of a method or a signal, inherited or not. The owner of a global function is "", of an annotation "@"."""
        row = self._declared(owner, "callables", name)
        return read_signature(row) if row else None

    def declared_property_type(self, owner: str, name: str) -> str | None:
        """Unlike `property_type`, it tells a typed collection's elements, as in `Array[Node]`."""
        return self._declared(owner, "properties", name) or self.property_type(owner, name)

    def is_read_only(self, owner: str, name: str) -> bool:
        """Whether the parser rejects an assignment to a property. Godot 3's does not look."""
        return self.major == 4 and any(name in each.read_only for each in self.ancestry(owner))

    def enum_has(self, enum: str, constant: str) -> bool:
        """Whether a constant, as GDScript writes it, is an entry of an enum such as `Key` or `Node.ProcessMode`."""
        owner, _, name = enum.rpartition(".")
        holder, _, entry = constant.rpartition(".")
        if declaring := self.engine_class(owner):
            return (not holder or self.inherits(holder, owner)) and entry in declaring.enums.get(name, ())
        return constant in self.enums.get("Type" if owner == "Variant" else enum, {}).values()

    def operator_result(self, operator: str, left: str, right: str) -> str | None:
        """The type that an operator gives on primitive types, or None if the engine rejects them.

        `right` is "" for a unary operator.
        """
        if left not in self.type_names:
            return None
        if left not in self._operators:
            self._operators[left] = self._names[f"operators {left}"]
        return self._operators[left].get(operator, {}).get(right)

    def successor(self, name: str) -> str | None:
        """Godot 4's name for a class, type, function or constant that Godot 3 named otherwise."""
        return self._godot_3_names.get(name)

    def was_in_godot_3(self, name: str) -> bool:
        """Whether Godot 3 had this global name and this engine lacks it, renamed or not."""
        return name in self._godot_3_names

    @cached_property
    def _parents(self) -> dict[str, str | None]:
        return dict(self._names["parents"])

    @cached_property
    def _underscored(self) -> frozenset[str]:
        return frozenset(self._names["underscored"])

    @cached_property
    def _godot_3_names(self) -> dict[str, str | None]:
        return dict(self._names["godot_3_names"])

    def _declared(self, owner: str, kind: str, name: str) -> Any:
        rows = (self._signatures(each) for each in [each.name for each in self.owners(owner)] or [owner])
        return next((row[kind][name] for row in rows if name in row.get(kind, ())), None)

    def _script_name(self, name: str) -> str:
        return name[1:] if name.startswith("_") and name in self._underscored else name

    def owners(self, name: str) -> Sequence[PrimitiveType] | Sequence[EngineClass]:
        return [self.types[name]] if name in self.type_names else self.ancestry(name)

    def _read_type(self, name: str) -> PrimitiveType:
        row = self._names[f"type {name}"]
        return PrimitiveType(
            name,
            row["id"],
            row["constant"],
            [tuple(parameters) for parameters in row["constructors"]],
            _functions(row["methods"]),
            row["properties"],
            row["constants"],
            set(row["enums"]),
            row["iterable"],
            row["indexable"],
        )


def api_for(major: int, differences: str = "") -> EngineApi:
    """`differences` is the text of a project's `gdlisp.engine`."""
    return _api_for(major, differences)


@lru_cache(8)
def _api_for(major: int, differences: str) -> EngineApi:
    return EngineApi(major, patches_of(read_differences(differences)) if differences else Patches({}, {}, {}))
