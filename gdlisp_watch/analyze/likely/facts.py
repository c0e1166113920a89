"""What each of the game's files says, as plain data that JSON can hold.

A term is None if nothing is known, or a type's name, or `number`, or `list`, or one of these:

    ("self", script, class)     an object of a class or of a subclass. The script's own class is "", an inner one "A.B"
    ("class", script, class)    that class itself
    ("global", name)            an engine class or a type itself, a global class, an autoload or a singleton
    ("file", path)              what loading it gives
    ("enum", name, entries)     an enum itself
    ("function", least, most)   a function value
    ("of", term)                a value of the type that the term names
    ("array", term)             a collection, with what a loop over it gives and what an index gives
    ("dictionary", term, term)
    ("field", term, name)       ("call", term, name), ("node", term, path), ("item", term), ("element", term)
    ("bound", term, count)      a function value that takes so many fewer arguments
    ("await", term)
    ("operation", operator, term, term)
    ("any", term, ...)          one of these
    ("declared", term, term)    a place's type, and the value that it is likely to hold
    ("stored", name, term, term)  the same for a field, unless another file assigns one of this name
    ("parameter", term, name, index)  that of the method which this one overrides, or of a scene's signal
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from gdlisp_watch.core.inputs import ProjectGlobal
from gdlisp_watch.engine.api import EngineApi

Term = Any
Address = tuple[str, str]
"""A script's path, and a class in it."""
Facts = dict[str, Any]
"""A script has `classes` and `global`, and for each class `class:A`, `names:A` and `member:A:name`.

A module also has `title`, its main class's name, and `handlers:signal`,
the terms of all that it connects to signals of that name.
A scene has `scene`, `connections`, `scripts` and `uid`.
"""

NUMBER, LIST = "number", "list"
NO_TEXT = "arithmetic"
"""In place of a type, for an untyped parameter or field that is used in arithmetic."""


class Member(NamedTuple):
    kind: str
    """A method, field, constant, signal or class."""
    type: Term = None
    """Of a method, that of its result."""
    least: int = 0
    most: int | None = 0
    parameters: Sequence[Term] = ()
    """For a field, what it can be assigned."""
    is_read_only: bool = False
    names: Sequence[str] = ()
    """Those of a signal's parameters."""


class Tag:
    """How a file is found by what it does. Each is followed by a name, or by `ANY` if the name is computed."""

    HAS = "has "
    """It declares a member."""
    SETS = "sets "
    """It assigns a field that is not its own."""
    CALLS = "calls "
    """It refers to a method that could be taken for a misspelled callback."""
    EXTENDS = "extends "
    """It may hold a subclass of a class in this script, or of this name."""
    USES = "uses "
    """A scene attaches or instances this file. The path stands whole, and again without its folders."""
    LOADS = "loads "
    """Code may instantiate this scene."""
    ROOT = "root "
    """A scene's root has this name."""
    GRAFTS = "grafts "
    """A scene adds or changes a node of this name in an instance, or has this `%name`."""
    NAMES = "names "
    """It gives a node this name."""
    MAKES = "makes "
    """It makes an object of this class of the engine."""
    EMITS = "emits "
    """It emits a signal of this name with arguments."""
    HANDLES = "handles "
    """It connects one, or waits for one."""
    ACTION = "action "
    SIGNAL = "signal "
    ANIMATION = "animation "
    """It adds one while the game runs."""
    SCRIPTS = "scripts"
    """It changes an object's script. This one stands alone."""
    WORD = "word "
    """We cannot tell what the file declares, and it holds this word."""
    ANY = "*"


class Game(Protocol):
    """All that is known of the project. Each answer is recorded, so that a change reaches only those who asked."""

    @property
    def api(self) -> EngineApi: ...

    def fact(self, file: str, key: str) -> Any:
        """None if the file does not have it, or cannot be read, or is a module with errors."""

    def place(self, script: str, name: str) -> Sequence[int] | None:
        """The lines and columns of a member of a module's main class, or with no name, of that class."""

    def tagged(self, tag: str) -> Collection[str]: ...

    def member_names(self) -> Iterable[str]:
        """Of all scripts."""

    def project_global(self, name: str) -> ProjectGlobal | None: ...

    def locate(self, path: str, uid: str = "") -> str | None:
        """The file, as the disk spells it. The uid counts only if the path leads nowhere."""

    def former_path(self, uid: str) -> str | None:
        """That of a file which is gone, and has left its uid behind."""

    def autoloads(self) -> dict[str, tuple[str, str, int]]:
        """The path or the uid of each, and the file and the line that give it."""

    def look_alikes(self, path: str) -> Sequence[str]:
        """The files in its folder, and the scripts and scenes of the same name elsewhere."""

    def actions(self) -> Sequence[str]:
        """Those of the project's input map."""


def name_of(path: str) -> str:
    return path.rpartition("/")[2]


def inner_name(outer: str, name: str) -> str:
    return f"{outer}.{name}" if outer else name


def class_facts(name: str, parent: Term, members: Iterable[tuple[str, Member]], is_whole: bool = True) -> Facts:
    """One name may have several members: on Godot 3, and where a module has a function and a value."""
    grouped: dict[str, list[Member]] = {}
    for member_name, member in members:
        grouped.setdefault(member_name, []).append(member)
    facts: Facts = {f"member:{name}:{member_name}": each for member_name, each in grouped.items()}
    return facts | {f"class:{name}": (parent, is_whole), f"names:{name}": sorted(grouped)}
