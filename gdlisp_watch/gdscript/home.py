"""A class of the output, as a place to write code in."""

from __future__ import annotations

from typing import NamedTuple

from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Code, Lines


class Local(NamedTuple):
    holder: str
    """The GDScript variable, which a closure copies. For a variable in a cell, it holds the cell."""
    code: Code


class Home:
    """The script's own class has no name."""

    def __init__(self, name: str, type_: ScriptClass, this: t.Variable | None = None) -> None:
        self.name = name
        self.type = type_
        self.this = this
        self.captures: dict[t.Variable, Local] = {}
        """Those of an anonymous class, in its fields."""
        self.variables: Lines = []
        self.helpers: list[Lines] = []
        self.symbols: dict[str, str] = {}
        self.super_proxies: dict[tuple[str, int], str] = {}
        self.emitted_signals: set[str] = set()
        self.free_names: dict[str, bool] = {}
        """Whether a local may have a name, for those asked about so far."""
