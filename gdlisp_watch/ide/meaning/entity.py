"""Whatever a name can stand for, described in one way for all features."""

from __future__ import annotations

from typing import Literal, NamedTuple

from gdlisp_watch.analyze.types import DYNAMIC, StaticType, title
from gdlisp_watch.core.names import normalize
from gdlisp_watch.syntax.spans import Span

Kind = Literal[
    "variable", "function", "macro", "form", "constant", "enum", "entry", "class", "field", "method", "signal",
    "autoload", "file", "folder", "node", "action", "animation",
]  # fmt: skip

DEFINING_WORDS: dict[str, Kind] = {
    "defn": "function", "defmacro": "macro", "define-symbol-macro": "macro", "defconst": "constant",
    "deflazy": "constant", "defobject": "class", "defclass": "class", "defenum": "enum", "defvar": "field",
    "defvars": "field", "defsignal": "signal", "def": "variable",
}  # fmt: skip


class HelpPage(NamedTuple):
    """A place in the engine's manual, spelled as there. The class of a global name is `@GlobalScope`."""

    class_name: str
    member: str = ""
    kind: Literal["name", "method", "property", "signal", "constant", "enum"] = "name"


class Entity(NamedTuple):
    kind: Kind
    name: str
    """As a program would write it, without an import's prefix."""
    type: str = ""
    parameters: tuple[str, ...] | None = None
    """As in a definition, with `&opt` and `&rest`; or as in a usage line, with `[optional]` and `several...`."""
    owner: str = ""
    """The class, or else the file."""
    doc: str = ""
    place: Span | None = None
    """That of its name where it is defined."""
    help: HelpPage | None = None
    is_static: bool = False
    is_virtual: bool = False
    overrides: Entity | None = None

    @property
    def origin(self) -> Entity:
        """The first method of those that override one another."""
        return self.overrides.origin if self.overrides else self

    @property
    def is_local(self) -> bool:
        return self.kind in ("variable", "function", "macro") and not (self.owner or self.help)

    @property
    def is_member(self) -> bool:
        """Whether an object has it."""
        return self.kind in ("field", "method", "signal")

    @property
    def identity(self) -> object:
        origin = self.origin
        return normalize(origin.name), origin.kind, origin.place[:3] if origin.place else origin.help

    @property
    def signature(self) -> str:
        if self.parameters is None:
            return f"{self.name}: {self.type}" if self.type else self.name
        return f"({' '.join((self.name, *self.parameters))})" + (f" -> {self.type}" if self.type else "")


def type_name(type_: StaticType | None) -> str:
    return "Any" if type_ == DYNAMIC else title(type_)


def parameter_list(parameters: list[tuple[str, str, str | None]], rest: str = "") -> tuple[str, ...]:
    """Each has a name, a type that may be empty, and a default, which is None for a required one."""
    words: list[str] = []
    for name, type_, default in parameters:
        if default is not None and "&opt" not in words:
            words.append("&opt")
        typed = f"({name} {type_})" if type_ else name
        words.append(f"({typed} {default})" if default else typed)
    return (*words, *rest.split())
