"""What may be written at the cursor."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.completing.members import member_choices
from gdlisp_watch.ide.completing.names import name_choices
from gdlisp_watch.ide.completing.strings import string_choices
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import Position, on_line
from gdlisp_watch.ide.repair import tokens_of, with_hole, word_at
from gdlisp_watch.syntax.spans import Span


class Completion(NamedTuple):
    span: Span
    """What a choice replaces. It ends at the cursor."""
    choices: list[Choice]
    """The best first."""


def complete(catalog: Catalog, path: str, cursor: Position) -> Completion:
    text = catalog.view.text(path) or ""
    tokens = tokens_of(text, path)
    word = word_at(text, tokens, path, cursor)
    typed = word.typed
    choices: Iterable[Choice] = ()
    if word.kind == "symbol":
        meaning = Meaning(catalog.view, path, text, with_hole(tokens, word))
        choices = member_choices(catalog, meaning, word) or name_choices(catalog, meaning, word)
    elif word.kind in ("string", "path") and "\n" not in typed:
        typed, choices = string_choices(catalog, catalog.meaning(path), word)
    span = on_line(path, cursor.line, max(cursor.column - len(typed), 1), len(typed))
    return Completion(span, _best_first(typed, choices))


def _best_first(typed: str, choices: Iterable[Choice]) -> list[Choice]:
    """A choice fits if it has the typed characters in order. An earlier one hides a later one of its label."""
    wanted = _folded(typed)
    fits = re.compile("".join(f"[^{re.escape(each)}]*{re.escape(each)}" for each in wanted)).match
    found: dict[object, tuple[tuple[object, ...], Choice]] = {}
    for choice in choices:
        label = _folded(choice.label)
        if fits(label):
            is_unasked_for = label.startswith("-") and not wanted.startswith("-")
            order = not label.startswith(wanted), wanted not in label, is_unasked_for, choice.distance, label
            found.setdefault((choice.label, choice.entity.owner if choice.also else ""), (order, choice))
    return [choice for _, choice in sorted(found.values(), key=lambda each: each[0])]


def _folded(name: str) -> str:
    return name.lower().replace("_", "-")
