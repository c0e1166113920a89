"""The strings that name something: a file, a node, an input action, a member, an animation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from gdlisp_watch.core.paths import resolve, source_of
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, head_name
from gdlisp_watch.syntax.spans import Span

_TAKE_PATHS = ("use", "preload", "read-resource")


class NamedString(NamedTuple):
    span: Span
    """Without the quotes."""
    text: str
    resolve: Callable[[], Entity | None]


def file_named(view: EditorView, holder: str, written: str) -> str | None:
    """The file that a path leads to, or the source of that file."""
    if written.startswith("uid://"):
        path = view.uid_path(written)
    else:
        path = resolve(written if "://" in written else f"{holder.rpartition('/')[0]}/{written}")
    if path is None or not (path := view.find(path)):
        return None
    return source_of(path) if path.endswith(".gd") and view.is_module(source_of(path)) else path


def named_strings(catalog: Catalog, meaning: Meaning) -> Iterator[NamedString]:
    for string in path_strings(meaning.forms):
        text = str(string.value)
        yield NamedString(inside_quotes(string.span), text, partial(_file, catalog, meaning.path, text))


def path_strings(forms: list[Form], takes_path: bool = False) -> Iterator[Atom]:
    for index, form in enumerate(forms):
        if isinstance(form, ListForm):
            yield from path_strings(form.items, head_name(form) in _TAKE_PATHS)
        elif isinstance(form, Atom) and isinstance(text := form.value, str):
            yield from [form] if (takes_path and index == 1) or text.startswith(("res:", "uid:")) else []


def inside_quotes(span: Span) -> Span:
    return span._replace(column=span.column + 1, end_column=span.end_column - 1)


def _file(catalog: Catalog, holder: str, written: str) -> Entity | None:
    path = file_named(catalog.view, holder, written)
    return catalog.file(path) if path else None
