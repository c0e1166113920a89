"""Where a name is defined: in a file, or for the engine's names, in its manual."""

from __future__ import annotations

from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import HelpPage
from gdlisp_watch.ide.meaning.mentions import Mentions
from gdlisp_watch.ide.places import Position
from gdlisp_watch.syntax.spans import Span


def definition(catalog: Catalog, path: str, position: Position) -> Span | HelpPage | None:
    """From an override's own name, it leads to the method that it overrides."""
    found = Mentions(catalog, catalog.meaning(path)).at(position)
    if found is None:
        return None
    mention, entity = found
    if mention.role == "definition" and entity.overrides:
        entity = entity.overrides
    return entity.place or entity.help
