"""GDScript's static types. None stands for `Variant`, and for what we cannot tell."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from gdlisp_watch.convert.reading import tree as g


@dataclass(frozen=True, slots=True)
class Native:
    """A primitive type or a class of the engine."""

    name: str
    elements: tuple[Type | None, ...] = ()


class ScriptClass:
    def __init__(self, node: g.Class, path: str, outer: ScriptClass | None = None) -> None:
        self.node, self.path, self.outer = node, path, outer
        self.members: dict[str, g.Member] = {}
        self.classes: dict[str, ScriptClass] = {}
        for member in node.members:
            if member.name:
                self.members[member.name] = member
            elif isinstance(member, g.Enum):
                self.members.update((entry.name, entry) for entry in member.entries)
            if isinstance(member, g.Class):
                self.classes[member.name] = ScriptClass(member, path, self)


@dataclass(frozen=True, slots=True)
class EnumType:
    """A global enum has no owner."""

    owner: Native | ScriptClass | None
    name: str


@dataclass(frozen=True, slots=True)
class Meta:
    """That of a class's or an enum's own name."""

    of: Native | ScriptClass | EnumType


Type: TypeAlias = Native | ScriptClass | EnumType | Meta

BOOL, INT, FLOAT, STRING, VOID = map(Native, ("bool", "int", "float", "String", "void"))
ARRAY, DICTIONARY, CALLABLE, SIGNAL = map(Native, ("Array", "Dictionary", "Callable", "Signal"))


def native_name(type_: Type | None) -> str:
    """What an operator sees. Empty for any other type."""
    return type_.name if isinstance(type_, Native) else "int" if isinstance(type_, EnumType) else ""
