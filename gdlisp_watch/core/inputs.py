"""All that compiling a module can depend on, besides its own text.

This file stays light, because a build with nothing to do imports it and no other part of the compiler.
"""

from functools import lru_cache
from typing import Any, Literal, NamedTuple, Protocol, cast

from gdlisp_watch.engine.target import Target
from gdlisp_watch.syntax.spans import Span

try:
    from _blake2 import blake2b  # The same function, without the milliseconds that `hashlib` spends on OpenSSL.
except ImportError:
    from hashlib import blake2b

DEFAULT_MACRO_BUDGET = 2_000_000
UNAVAILABLE = "unavailable"
"""The fingerprint of any fact of a module that has no interface."""
RUNTIME_CLASSES = ("Cell", "Cons", "Function", "Symbol", "Type")
"""The runtime's inner classes. On Godot 3 they give way to a global of the same name."""


class Options(NamedTuple):
    target: Target
    runtime_path: str = "res://GDLisp.gd"
    macro_budget: int = DEFAULT_MACRO_BUDGET
    """The steps that one use of a macro may take."""
    sets_warnings: bool = False
    """Whether the project sets the level of any of GDScript's warnings."""
    taken_names: str = ""
    """Only for compiling the runtime: those of `RUNTIME_CLASSES` that the project has as globals, joined by spaces."""


class Interface(NamedTuple):
    """What a module offers to others, as text that only the compiler reads.

    Each fact stands alone and holds no position, so that an importer depends on just the facts that it used.
    A key is `kind:name`. `positions` has the places that go with a fact, under the same key.
    """

    facts: dict[str, str]
    positions: dict[str, str]


class Summary(NamedTuple):
    """What the checks need of a module, each part as JSON. Only `body` holds positions."""

    tags: str
    facts: str
    body: str


class ProjectGlobal(NamedTuple):
    """An autoload, or a global class. `path` is a module's `.lisp` source where there is one."""

    kind: Literal["autoload", "class"]
    path: str


class Project(Protocol):
    """The compiler's only view of the world. Paths start with `res://`, and hold no `.` or `..` part."""

    def interface(self, path: str) -> Interface | None:
        """That of a module which is up to date and has no errors."""

    def find(self, path: str) -> str | None:
        """The path as the disk spells it, which may differ in letter case; None when there is no such file.

        A module's `.gd` exists exactly when its source does, whatever is on the disk; the runtime always exists.
        """

    def is_module(self, path: str) -> bool:
        """Whether this is a source that the build compiles."""

    def read(self, path: str) -> bytes | None:
        """A file's content. The compiler never asks for a file that we generate."""

    def project_global(self, name: str) -> ProjectGlobal | None: ...

    def uid_path(self, uid: str) -> str | None:
        """The file that has this `uid://`. For a module that is its `.gd`."""

    def script_method(self, name: str) -> str:
        """What the text of any script suggests of a member of this name: some of `words.TRAITS`, joined by spaces."""

    def exporters(self, name: str) -> list[str]:
        """The modules whose outline defines this name, sorted. Only the hint of an error asks."""


class Query(NamedTuple):
    """One question that the compiler asked: a `fact` has a path and a key, the others one of the two."""

    kind: Literal[
        "fact", "find", "is_module", "read", "project_global", "exporters", "uid", "scene_root", "script_method"
    ]
    path: str = ""
    key: str = ""


Dependencies = dict[str, str]
"""The fingerprint of the answer to each question. A question is text, which loads far faster than a Query."""


def question(kind: str, path: str = "", key: str = "") -> str:
    return f"{kind} {len(path)} {path}{key}"


def parse_question(text: str) -> Query:
    kind, length, rest = text.split(" ", 2)
    return Query(cast(Any, kind), rest[: int(length)], rest[int(length) :])


class ImportNeeded(Exception):
    """Compiling stopped, since it needs a module that has no interface yet. `span` is where this module asks."""

    def __init__(self, path: str, span: Span) -> None:
        super().__init__(path, span)
        self.path = path
        self.span = span


def fingerprint(query: Query, project: Project) -> str:
    """A short text that changes when the answer does."""
    kind, path, key = query
    if kind == "fact":
        return fact_of(project.interface(path), key)[1]
    if kind == "read":
        data = project.read(path)
        return "missing" if data is None else digest(data)
    if kind == "find":
        found = project.find(path)
        return "found" if found == path else found or "missing"
    if kind == "is_module":
        return str(project.is_module(path))
    if kind == "project_global":
        return " ".join(project.project_global(key) or ())
    if kind == "script_method":
        return project.script_method(key)
    if kind == "uid":
        return project.uid_path(key) or ""
    if kind == "scene_root":
        return " ".join(scene_root(path, project))
    return "\n".join(project.exporters(key))


def fact_of(interface: Interface | None, key: str) -> tuple[str, str]:
    """Its text, which is empty if there is none, and its fingerprint."""
    return _with_digest(interface.facts.get(key, "")) if interface else ("", UNAVAILABLE)


@lru_cache(maxsize=1024)
def _with_digest(fact: str) -> tuple[str, str]:
    """Many modules ask for the same fact, and most often for one that is not there."""
    return fact, digest(fact.encode())


def scene_root(path: str, project: Project) -> tuple[str, str]:
    """The path and the uid of what makes a text scene's root: its script, or else the scene that it inherits."""
    from gdlisp_watch.engine.game.scenes import root_of

    root = root_of(project.read(path) or b"")
    use = root and (root.script or root.instance)
    return (use.path, use.uid) if use else ("", "")


def digest(data: bytes) -> str:
    return blake2b(data, digest_size=8).hexdigest()
