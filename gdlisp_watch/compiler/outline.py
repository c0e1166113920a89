"""What the build can learn of a module without compiling it."""

from __future__ import annotations

import re

from gdlisp_watch.compiler.results import Import, Outline
from gdlisp_watch.core.paths import resolve_from
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.reader import read_leniently
from gdlisp_watch.syntax.text import decode

_MATTERS = re.compile(r"(?:use(?<![\w-]use)|global(?<![\w-]global))(?![\w-])")  # Looking behind first is slow.
_DEFINITION = re.compile(r"^\((?:def(?:n|macro|const|class|enum|lazy|object|ine-symbol-macro))\s+([^\s()]+)", re.M)


def outline(path: str, data: bytes) -> Outline:
    try:
        text = decode(data, path)
    except CompileError:
        return Outline([], None, [])
    # Imports stand near the top, so most of a module need not be read.
    last = max((match.start() for match in _MATTERS.finditer(text)), default=0)
    place = text.count("\n", 0, last) + 1, last - text.rfind("\n", 0, last)
    imports: list[Import] = []
    classes: list[str] = []
    for form in read_leniently(text, path):
        _collect(form, imports, classes)
        if form.span[3:5] > place:
            break
    return Outline(imports, classes[0] if classes else None, _DEFINITION.findall(text))


def _collect(form: Form, imports: list[Import], classes: list[str]) -> None:
    if not isinstance(form, ListForm) or len(form.items) < 2:
        return
    head, first = head_name(form), form.items[1]
    if head == "progn":
        for item in form.items[1:]:
            _collect(item, imports, classes)
    elif head == "use" and isinstance(first, Atom) and isinstance(first.value, str):
        path = resolve_from(first.span.file, first.value)
        if path and path.endswith(".lisp"):
            imports.append(Import(path, first.span))
    elif head == "defclass" and isinstance(first, Symbol) and any(is_symbol(m, "global") for m in form.items[3:]):
        from gdlisp_watch.core.names import normalize

        classes.append(normalize(first.name))
