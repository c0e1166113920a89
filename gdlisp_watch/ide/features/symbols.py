"""What a file defines, as a tree, and the definitions of a project that fit a query."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import DEFINING_WORDS, Kind
from gdlisp_watch.ide.places import plain
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.repair import HOLE, read_mended, tokens_of
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief, show
from gdlisp_watch.syntax.spans import Span

_MOST_PROJECT_SYMBOLS = 200
_DEFINED = re.compile(r"\(def(?:vars|enum)\s([^()]*)|\(def[\w-]*\s+(?:\([gs]et\s+)?([^\s()]+)")
_VISIBILITY = ("public", "private")


class Defined(NamedTuple):
    name: str
    kind: Kind
    detail: str
    span: Span
    name_span: Span
    children: list[Defined]


def file_symbols(catalog: Catalog, path: str) -> list[Defined]:
    """With those that macros define."""
    meaning = catalog.meaning(path)
    return list(_defined(meaning.forms, {id(call): result for call, result in meaning.expander.macro_calls}, False))


def project_symbols(view: EditorView, query: str) -> list[tuple[Defined, str]]:
    """Each with the name of what holds it. It goes by the text, and runs no macro."""
    wanted = _folded(query)
    texts = ((path, view.text(path) or "") for path in sorted(view.world.modules))
    fitting = (
        (symbol, holder)
        for path, text in texts
        if wanted in _folded(text) and any(wanted in _folded("".join(names)) for names in _DEFINED.findall(text))
        for symbol, holder in _flattened(list(_defined(read_mended(tokens_of(text, path), path), {}, False)), "")
        if wanted in _folded(symbol.name)
    )
    return sorted(islice(fitting, _MOST_PROJECT_SYMBOLS), key=lambda each: len(each[0].name))


def _folded(text: str) -> str:
    return text.lower().replace("_", "-")


def _flattened(symbols: list[Defined], holder: str) -> Iterator[tuple[Defined, str]]:
    for symbol in symbols:
        yield symbol, holder
        yield from _flattened(symbol.children, symbol.name)


def _defined(forms: list[Form], expansions: Mapping[int, Form], in_class: bool) -> Iterator[Defined]:
    for form in forms:
        while id(form) in expansions:
            form = expansions[id(form)]
        if isinstance(form, ListForm) and head_name(form) == "progn":
            yield from _defined(form.items[1:], expansions, in_class)
        elif isinstance(form, ListForm) and (kind := DEFINING_WORDS.get(head_name(form) or "")) and form.items[1:]:
            yield from _definition(form, "method" if in_class and kind == "function" else kind, expansions)


def _definition(form: ListForm, kind: Kind, expansions: Mapping[int, Form]) -> Iterator[Defined]:
    _, name, *rest = form.items
    if head_name(form) == "defvars":
        yield from _names(form.items[1:], kind)
        return
    children = [*_defined(rest, expansions, True)] if kind == "class" else []
    if kind == "enum":
        entries = (each.items[0] if isinstance(each, ListForm) and each.items else each for each in rest)
        children = [each for each in _names(list(entries), "entry") if each.name not in _VISIBILITY]
    has_header = bool(rest) and head_name(form) in ("defn", "defmacro", "defclass", "defobject", "defsignal")
    if kind == "enum" and isinstance(name, ListForm):
        yield from children
    elif HOLE not in (text := show(name)):
        detail = brief(rest[0]) if has_header else ""
        yield Defined(text, kind, detail, plain(form.span), plain(name.span), children)


def _names(forms: list[Form], kind: Kind) -> Iterator[Defined]:
    return (Defined(f.name, kind, "", plain(f.span), plain(f.span), []) for f in forms if isinstance(f, Symbol))
