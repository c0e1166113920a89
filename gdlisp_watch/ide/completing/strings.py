"""Completions inside a string, and after `$`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import islice

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import member_name
from gdlisp_watch.core.paths import resolve, source_of
from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.module import Meaning, forms_around
from gdlisp_watch.ide.meaning.paths import node_path_text, path_strings
from gdlisp_watch.ide.meaning.strings import NamingString, candidates, naming_strings, node_entity
from gdlisp_watch.ide.places import end, start
from gdlisp_watch.ide.repair import Word
from gdlisp_watch.sync.paths import RES
from gdlisp_watch.syntax.forms import head_name

_AUTOLOADS = "/root/"
_MOST_NODES = 300
_COMPANIONS = (".import", ".uid", ".bak")


def string_choices(catalog: Catalog, meaning: Meaning, word: Word) -> tuple[str, Iterable[Choice]]:
    """With the end of the typed text, which they replace."""
    typed = word.typed.removeprefix("$").removeprefix('"')
    if any(each.span == word.span for each in path_strings(meaning.forms)):
        is_import = head_name(forms_around(meaning.forms, start(word.span))[0]) == "use"
        return typed, _files(catalog, meaning.path, typed, is_import)
    for string in naming_strings(meaning):
        span = string.literal.span
        if span.file == meaning.path and start(word.span) <= start(span) and end(span) == end(word.span):
            if string.what == "file":
                return typed, _files(catalog, RES, typed, False)
            if string.what == "node":
                return typed, _nodes(meaning, string.owner, typed, '"' in word.typed)
            return typed, _named(catalog, meaning, string)
    return typed, ()


def _named(catalog: Catalog, meaning: Meaning, string: NamingString) -> Iterator[Choice]:
    """A string has a member's name as the engine spells it."""
    for distance, entity in candidates(catalog, meaning, string):
        if not (entity.is_virtual and entity.help):
            yield Choice(member_name(entity.name, catalog.major) if entity.is_member else entity.name, entity, distance)


def _nodes(meaning: Meaning, owner: t.Expr, typed: str, is_quoted: bool) -> Iterator[Choice]:
    """All those below the typed part of the path, each as a whole path."""
    head, likely = typed[: typed.rfind("/") + 1], meaning.likely
    if likely is None:
        return
    kinds = meaning.nodes_at(owner, head.rstrip("/")) if head else meaning.kinds_of(owner)
    paths = [*("%" + name for name in likely.unique_names(kinds)), *likely.children(kinds)]
    for path in meaning.view.game.autoloads() if head == _AUTOLOADS else islice(paths, _MOST_NODES):
        found, label = likely.find(kinds, path), head + path
        if len(paths) < _MOST_NODES and not path.startswith("%"):
            paths += (f"{path}/{child}" for child in likely.children(found))
        entity = node_entity(meaning, label, found[0]) if found else Entity("node", label)
        yield Choice(label, entity, path.count("/"), label if is_quoted else node_path_text(label))


def _files(catalog: Catalog, holder: str, typed: str, is_import: bool) -> Iterator[Choice]:
    """One folder's, each as a whole path. A module is imported by its source, and loaded by its script."""
    view = catalog.view
    written = RES if RES.startswith(typed) else typed[: typed.rfind("/") + 1]
    inside = resolve((written if "://" in written else f"{holder.rpartition('/')[0]}/{written}") + "_")
    if inside is None:
        return
    folder = inside[:-1]
    try:
        with os.scandir(view.location(folder)) as entries:
            names = {entry.name: entry.is_dir() for entry in entries if not entry.name.startswith(".")}
    except (OSError, ValueError):
        return
    for name, is_folder in names.items():
        path = folder + name
        if is_folder:
            yield Choice(f"{written}{name}/", Entity("folder", path), 1)
        elif view.is_module(path):
            if not is_import or path != holder:
                yield Choice(written + (name if is_import else name.removesuffix("lisp") + "gd"), Entity("file", path))
        elif not name.endswith(_COMPANIONS) and not view.is_module(source_of(path)):
            yield Choice(written + name, Entity("file", path))
