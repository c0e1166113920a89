"""A class that a script declares, whoever wrote it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import MemberKind, MemberSignature
from gdlisp_watch.engine.api import EngineFunction

if TYPE_CHECKING:
    from gdlisp_watch.analyze.types import Type

SPACES = ("value", "function", "signal")
MEMBER_KINDS: dict[type, MemberKind] = {
    t.Field: "field",
    t.Property: "property",
    t.ClassConstant: "constant",
    t.InnerEnum: "enum",
    t.InnerClass: "class",
    t.Signal: "signal",
    t.Method: "method",
}
_SPACE_OF_KIND = {"method": "function", "signal": "signal"}


def space_of(kind: MemberKind) -> str:
    """Where `Hierarchy.find` looks for a member of this kind."""
    return _SPACE_OF_KIND.get(kind, "value")


def space_of_member(member: t.Member) -> str:
    return space_of(MEMBER_KINDS[type(member)])


class ScriptClass:
    """`parent` is None where we cannot tell. `address` is the script's `res://` path, then any inner classes."""

    def __init__(self, title: str, address: Sequence[str], parent: Callable[[], Type | None]) -> None:
        self.title = title
        self.address = tuple(address)
        self.members: dict[tuple[str, str], MemberSignature] = {}
        """By space and name. A class of another script fills this as it is asked."""
        self.first_types: dict[str, Type | None] = {}
        """The types of the untyped fields' first values."""
        self.abstract = False
        self.is_whole = True
        """False if its script could not be read to the end, so that it may have more members."""
        self._find_parent = parent

    @cached_property
    def parent(self) -> Type | None:
        vars(self)["parent"] = None  # What a class that extends itself sees.
        return self._find_parent()

    def own_member(self, space: str, name: str) -> MemberSignature | None:
        return self.members.get((space, name))

    def update(self, space: str, name: str, **changes: Any) -> None:
        self.members[space, name] = self.members[space, name]._replace(**changes)

    def own_names(self, space: str) -> Sequence[str]:
        return [name for member_space, name in self.members if member_space == space]

    def abstract_methods(self) -> Sequence[str] | None:
        """Those that it declares itself. None if the class is not abstract."""
        if not self.abstract:
            return None
        signatures = {name: self.own_member("function", name) for name in self.own_names("function")}
        return [name for name, signature in signatures.items() if signature and signature.abstract]


class Member(NamedTuple):
    signature: MemberSignature
    owner: Type
    engine: EngineFunction | None = None
