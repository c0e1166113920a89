"""Completions inside a string, and after `$`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from gdlisp_watch.core.paths import resolve, source_of
from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.module import Meaning, forms_around
from gdlisp_watch.ide.meaning.strings import path_strings
from gdlisp_watch.ide.places import start
from gdlisp_watch.ide.repair import Word
from gdlisp_watch.sync.paths import RES
from gdlisp_watch.syntax.forms import head_name

_COMPANIONS = (".import", ".uid", ".bak")


def string_choices(catalog: Catalog, meaning: Meaning, word: Word) -> tuple[str, Iterable[Choice]]:
    """With the end of the typed text, which they replace."""
    typed = word.typed.removeprefix("$").removeprefix('"')
    if any(each.span == word.span for each in path_strings(meaning.forms)):
        is_import = head_name(forms_around(meaning.forms, start(word.span))[0]) == "use"
        return typed, _files(catalog, meaning.path, typed, is_import)
    return typed, ()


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
