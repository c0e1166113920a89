"""What a hand-written script declares. Types and values are as written: the reader resolves no name."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Keyword = Literal["func", "var", "const", "signal", "enum", "class"]


class Parameter(NamedTuple):
    name: str
    type: str = ""
    default: str = ""
    """Its source text."""


class Declaration(NamedTuple):
    keyword: Keyword
    name: str
    """Empty for an enum that has none."""
    line: int
    column: int
    type: str = ""
    """That of a variable, a constant or a function's result. For `:=`, it is there if the value plainly shows it."""
    static: bool = False
    abstract: bool = False
    waits: bool = False
    parameters: tuple[Parameter, ...] = ()
    rest: str = ""
    has_getter: bool = False
    has_setter: bool = False
    entries: tuple[tuple[str, int | None], ...] = ()
    preload: str = ""
    """The path, if the value is a `preload`."""
    alias: str = ""
    """The value, if it is only a name such as `A.B`."""
    literal: bool | int | float | str | None = None
    doc: str = ""

    @property
    def least(self) -> int:
        return sum(not parameter.default for parameter in self.parameters)

    @property
    def most(self) -> int | None:
        return None if self.rest else len(self.parameters)


@dataclass
class ScriptOutline:
    extends: tuple[str, ...] = ()
    """A class's name or a path, then any inner classes. A path keeps its opening quote."""
    class_name: str = ""
    abstract: bool = False
    tool: bool = False
    whole: bool = True
    """False if some of the text could not be parsed, so that it may declare more."""
    declarations: list[Declaration] = field(default_factory=list)
    classes: dict[str, ScriptOutline] = field(default_factory=dict)
