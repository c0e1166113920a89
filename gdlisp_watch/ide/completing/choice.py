"""One completion."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.places import Edit


class Choice(NamedTuple):
    label: str
    entity: Entity
    distance: int = 0
    """Of two that fit equally well, the nearer comes first."""
    text: str = ""
    """What it inserts, if that is more than the label."""
    also: Edit | None = None
    """The import that it needs."""
    in_full: Callable[[], Entity | None] | None = None
    """The entity with its documentation, where that takes work."""
