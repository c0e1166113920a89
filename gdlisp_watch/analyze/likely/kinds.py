"""What a term resolves to."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gdlisp_watch.analyze.likely.facts import Address, Member, Term, name_of

Place = tuple[str, str]
"""A scene, and the path of a node from its root. The node may come from a scene that this one instances."""


class Kind(NamedTuple):
    """One thing that a value may be."""

    base: str
    """An engine class, a primitive type or `list`. It is empty for an object that may have any member."""
    script: Address | None = None
    is_exact: bool = False
    """It is of no subclass."""
    is_class: bool = False
    """It is the class itself."""
    node: Place | None = None
    scene: str = ""
    """The file of a `PackedScene`."""
    callee: Callee | None = None
    """Of a function value or a signal."""
    elements: Sequence[Term] = ()
    enum: tuple[str, Sequence[str]] | None = None
    """The name and the entries of an enum itself."""


class Callee(NamedTuple):
    name: str
    member: Member


Kinds = tuple[Kind, ...]
"""Empty if nothing is known."""

_LISP_NAMES = {"int": "Int", "float": "Float", "bool": "Bool", "list": "List"}


def title(kind: Kind) -> str:
    if kind.enum:
        return kind.enum[0]
    if kind.script and not kind.script[1].startswith("new "):
        return kind.script[1] or name_of(kind.script[0])
    return _LISP_NAMES.get(kind.base, kind.base)
