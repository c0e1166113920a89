"""The strings that name a file, and the spelling of a node's path."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gdlisp_watch.core.paths import resolve, source_of
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, head_name
from gdlisp_watch.syntax.spans import Span

_TAKE_PATHS = ("use", "preload", "read-resource")


def file_named(view: EditorView, holder: str, written: str) -> str | None:
    """The file that a path leads to, or the source of that file."""
    if written.startswith("uid://"):
        path = view.uid_path(written)
    else:
        path = resolve(written if "://" in written else f"{holder.rpartition('/')[0]}/{written}")
    if path is None or not (path := view.find(path)):
        return None
    return source_of(path) if path.endswith(".gd") and view.is_module(source_of(path)) else path


def path_strings(forms: list[Form], takes_path: bool = False) -> Iterator[Atom]:
    for index, form in enumerate(forms):
        if isinstance(form, ListForm):
            yield from path_strings(form.items, head_name(form) in _TAKE_PATHS)
        elif isinstance(form, Atom) and isinstance(text := form.value, str):
            yield from [form] if (takes_path and index == 1) or text.startswith(("res:", "uid:")) else []


def node_path_text(path: str) -> str:
    """As it must stand after a `$`."""
    return path if re.fullmatch(r"[\w/%-]+", path, re.ASCII) else f'"{path}"'


def inside_quotes(span: Span) -> Span:
    return span._replace(column=span.column + 1, end_column=span.end_column - 1)
