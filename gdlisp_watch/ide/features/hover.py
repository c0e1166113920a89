"""What to show of the name under the pointer."""

from __future__ import annotations

import re
from typing import NamedTuple

from gdlisp_watch.core.tree import LIBRARY
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.mentions import Mentions
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import Position
from gdlisp_watch.sync.engine.help import description
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.printer import pretty
from gdlisp_watch.syntax.spans import Span

_MOST_EXPANSION_LINES = 40


class Description(NamedTuple):
    signature: str
    """Code."""
    about: str
    """What it is and where it comes from."""
    doc: str
    """Plain text."""
    manual: str
    """The engine's own description, in Markdown."""
    expansion: str = ""
    """Code."""


def hover(catalog: Catalog, path: str, position: Position) -> tuple[Span, Description] | None:
    meaning = catalog.meaning(path)
    found = Mentions(catalog, meaning).at(position)
    if found is None:
        return None
    mention, entity = found
    expansion = _expansion(meaning, mention.span) if entity.kind == "macro" else ""
    return mention.span, describe(catalog, entity)._replace(expansion=expansion)


def describe(catalog: Catalog, entity: Entity) -> Description:
    """An override with no documentation has that of the method it overrides."""
    doc, documented = entity.doc, entity
    while not doc and documented.overrides:
        documented = documented.overrides
        doc = documented.doc
    page = None if doc else documented.help
    owner = page.class_name if page and not page.class_name.startswith("@") else ""
    manual = page and description(catalog.view.world.root, owner, page.member)
    about = " ".join(filter(None, ("static" * (entity.is_static and entity.kind in ("method", "field")), entity.kind)))
    if entity.owner == LIBRARY:
        about = f"built-in {about}"
    elif entity.owner:
        is_parent = entity.kind == "class" and entity.help
        about += f" {'extending' if is_parent else 'in' if '://' in entity.owner else 'of'} {entity.owner}"
    if entity.overrides:
        about += f", overriding that of {entity.overrides.owner}"
    return Description(entity.signature, about, doc, manual or "")


def _expansion(meaning: Meaning, name: Span) -> str:
    results = {id(call): result for call, result in meaning.expander.macro_calls}

    def expanded(form: Form) -> Form:
        while id(form) in results:
            form = results[id(form)]
        if isinstance(form, Symbol):  # No source can spell a gensym's name.
            return Symbol(re.sub(r"#(?:\w+_)?", "-", form.name), form.span)
        return ListForm([*map(expanded, form.items)], form.span, form.tail) if isinstance(form, ListForm) else form

    for call, _ in meaning.expander.macro_calls:
        if (call.items[0] if isinstance(call, ListForm) else call).span[:5] == name[:5]:
            lines = pretty(expanded(call)).split("\n")
            return "\n".join(lines[:_MOST_EXPANSION_LINES] + ["..."] * (len(lines) > _MOST_EXPANSION_LINES))
    return ""
