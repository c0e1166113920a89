"""The types that the analysis speaks of, and how messages and signatures name them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from gdlisp_watch.analyze import primitives
from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM

if TYPE_CHECKING:
    from gdlisp_watch.analyze.classes.script_class import ScriptClass

Type: TypeAlias = "str | ScriptClass"
"""What a running value can be of: a primitive type or an engine class by name, or a script's class."""

DYNAMIC = "Variant"
"""Declared to be anything."""
UNTYPED = (None, DYNAMIC)
"""Either way, we cannot say what the value is."""
VOID = "void"
NUMBERS = primitives.NUMBERS


@dataclass(frozen=True, slots=True)
class Collection:
    """A typed array, with the type of its elements; or a typed dictionary, with those of its keys and values."""

    name: str
    elements: tuple[StaticType, ...]


@dataclass(frozen=True, slots=True)
class Enum:
    """An entry of an enum. A global one has no owner, and one that we cannot place has the name `SOME_ENUM`."""

    owner: Type | None
    name: str = SOME_ENUM


@dataclass(frozen=True, slots=True)
class Named:
    """A class, a primitive type or an enum itself, as `Timer` is in `(Timer:new)`."""

    type: Type | Enum


StaticType: TypeAlias = "Type | Collection | Enum | Named"
"""All that a declaration or the analysis can say of a value."""

_LISP_NAMES = {"int": "Int", "float": "Float", "bool": "Bool", "null": "Null", VOID: "Void"}


def plain(type_: StaticType | None) -> Type | None:
    """What is left when the game runs: `Array` of any array, `int` of an enum's entry. None for a class itself."""
    if type_ is None or type(type_) is str:
        return type_
    if isinstance(type_, Collection):
        return type_.name
    if isinstance(type_, Enum):
        return "int"
    if isinstance(type_, Named):
        return "Dictionary" if isinstance(type_.type, Enum) else None
    return type_


def element_type(type_: StaticType | None) -> str | None:
    """That of each element of a string, a vector or a packed array."""
    return primitives.element_type(type_) if isinstance(type_, str) else None


def title(type_: StaticType | None) -> str:
    """How a message names a type."""
    if type_ is None or isinstance(type_, str):
        return _LISP_NAMES.get(type_ or "", type_ or "")
    if isinstance(type_, Collection):
        return f"({type_.name} {' '.join('Any' if each == DYNAMIC else title(each) for each in type_.elements)})"
    if isinstance(type_, Enum):
        if type_.name == SOME_ENUM:
            return "Int"
        return f"{type_.owner}:{type_.name}" if isinstance(type_.owner, str) else type_.name
    return title(type_.type) if isinstance(type_, Named) else type_.title


def type_text(type_: StaticType | None) -> str:
    """How a signature stores a type. `read_type` is the way back."""
    if type_ is None or isinstance(type_, str):
        return type_ or ""
    if isinstance(type_, Collection):
        return f"{type_.name}[{'|'.join(map(type_text, type_.elements))}]"
    if isinstance(type_, Enum):
        return ENUM_PREFIX + (f"{type_text(type_.owner)}.{type_.name}" if type_.owner else type_.name)
    return f"class {type_text(type_.type)}" if isinstance(type_, Named) else "::".join(type_.address)


def read_type(text: str, find: Callable[[str], Type | None]) -> StaticType | None:
    """`find` gives the class or primitive type that a text names, where it is known."""
    if text.startswith(("Array[", "Dictionary[")):
        name, _, inside = text[:-1].partition("[")
        # An element's class may be out of sight, and the collection is typed all the same.
        return Collection(name, tuple(read_type(each, find) or each for each in inside.split("|")))
    if text.startswith(ENUM_PREFIX):
        owner, _, name = text.removeprefix(ENUM_PREFIX).rpartition(".")
        if not owner.startswith("res://"):
            return Enum(owner or None, name)
        return Enum(found, name) if (found := find(owner)) else Enum(None)
    if text.startswith("class "):
        named = read_type(text.removeprefix("class "), find)
        return None if named is None or isinstance(named, (Collection, Named)) else Named(named)
    return find(text) if text else None
