"""Turns a diagnostic's hint into an edit, where the hint says exactly what to write."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.ide.importing import import_edit, use_edit
from gdlisp_watch.ide.meaning.module import forms_around
from gdlisp_watch.ide.meaning.paths import node_path_text
from gdlisp_watch.ide.places import Edit, end, on_line, start, text_at
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.repair import read_mended, tokens_of
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.spans import Span

_REPLACEMENT = re.compile(r"did you mean `([^`]+)`\?|(?:^|: )write `([^`\s()]+)`(?:$| to use)")
_METHOD_CALL = re.compile(r"write `\((@[^\s()]+)(?: \.\.\.)?\)`$")
_ADDITION = re.compile(r"add `(\((use|defn) [^`]+\))`")


class Fix(NamedTuple):
    title: str
    edit: Edit
    diagnostic: Diagnostic


def quick_fixes(view: EditorView, diagnostics: list[Diagnostic], where: Span) -> Iterator[Fix]:
    """For the diagnostics on these lines."""
    text = view.text(where.file) or ""
    here = [each for each in diagnostics if each.span.line <= where.end_line and where.line <= each.span.end_line]
    lines, forms = text.split("\n"), read_mended(tokens_of(text, where.file), where.file) if here else []
    for diagnostic in sorted(here, key=lambda each: not start(each.span) <= start(where) <= end(each.span)):
        hint, span = diagnostic.hint or "", diagnostic.span
        if found := _ADDITION.search(hint):
            edit = (_import if found[2] == "use" else _method)(forms, lines, span, found[1])
            yield from [Fix(f"Add `{found[1]}`", edit, diagnostic)] if edit else []
        elif found := _REPLACEMENT.search(hint) or _METHOD_CALL.search(hint):
            new = found[found.lastindex or 0]
            edit = _replacement(forms, lines, span, new)
            yield from [Fix(f"Change to `{new}`", edit, diagnostic)] if edit else []


def _replacement(forms: list[Form], lines: list[str], span: Span, new: str) -> Edit | None:
    """None where the span is more than one word, as it is for code that a macro wrote."""
    written = text_at(lines, span)
    if re.fullmatch(r'\$?"[^"]*"', written):
        return Edit(span, new if new.startswith(('"', "$")) else f'{written[: written.index(chr(34))]}"{new}"')
    if written.startswith("$") and not new.startswith("$"):
        return Edit(span, "$" + node_path_text(new))
    if written and lines[span.line - 1][: span.column - 1].endswith("$"):
        return Edit(span, node_path_text(new))
    if written.startswith("@") and not new.startswith("@"):
        new = "@" + new
    is_inside_string = any(isinstance(each, Atom) for each in forms_around(forms, start(span)))
    return Edit(span, new) if is_inside_string or re.fullmatch(r"[^\s()]+", written) else None


def _import(forms: list[Form], lines: list[str], span: Span, use: str) -> Edit:
    match read_mended(tokens_of(use, ""), ""):
        case [ListForm(items=[_, Atom(value=str(module)), ListForm(items=[Symbol(name=name)])])]:
            return import_edit(forms, lines, span.file, module, name)
    return use_edit(forms, lines, span.file, use)


def _method(forms: list[Form], lines: list[str], span: Span, method: str) -> Edit | None:
    """At the end of the class that the span is in."""
    classes = [each for each in forms_around(forms, start(span)) if head_name(each) in ("defclass", "defobject")]
    if not classes:
        return None
    whole = classes[-1].span
    closer = on_line(span.file, whole.end_line, whole.end_column - 1)
    is_alone = not lines[closer.line - 1][: closer.column - 1].strip()
    indent = " " * (whole.column + 1)
    return Edit(closer._replace(column=1), f"\n{indent}{method}") if is_alone else Edit(closer, f"\n\n{indent}{method}")
