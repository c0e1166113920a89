"""Every use of a name: in modules and their macros, in scenes, and in hand-written scripts."""

from __future__ import annotations

from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.mentions import Mentions
from gdlisp_watch.ide.places import Position
from gdlisp_watch.ide.search.in_godot import GodotSearch
from gdlisp_watch.ide.search.in_lisp import LispSearch
from gdlisp_watch.syntax.spans import Span


def references(catalog: Catalog, path: str, position: Position, with_definitions: bool = True) -> list[Span]:
    """The methods that override one another count as one."""
    found = Mentions(catalog, catalog.meaning(path)).at(position)
    if found is None:
        return []
    target = found[1]
    uses = [*LispSearch(catalog, path, target).uses(), *GodotSearch(catalog, path, target).uses()]
    spans = (use.span for use in uses if use.is_sure and (with_definitions or not use.is_definition))
    return sorted({span for span in spans if span.file.startswith("res://")}, key=lambda span: span[:5])
