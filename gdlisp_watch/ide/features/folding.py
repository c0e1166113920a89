"""The ranges of lines that an editor may fold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from gdlisp_watch.ide.repair import read_mended, tokens_of
from gdlisp_watch.syntax.forms import Form, ListForm, head_name
from gdlisp_watch.syntax.tokens import TOKEN


class Fold(NamedTuple):
    first_line: int
    last_line: int
    kind: Literal["code", "comment", "imports"] = "code"


def folds(text: str, path: str) -> list[Fold]:
    """An editor takes one fold for each line, so of those that start on one, only the longest is here."""
    forms = read_mended(tokens_of(text, path), path)
    found: dict[int, Fold] = {}
    for fold in sorted((*_of_forms(forms), *_of_imports(forms), *_of_comments(text))):
        if fold.last_line > fold.first_line:
            found[fold.first_line] = fold
    return list(found.values())


def _of_forms(forms: list[Form]) -> Iterator[Fold]:
    for form in forms:
        if form.span.end_line > form.span.line:
            yield Fold(form.span.line, form.span.end_line)
            yield from _of_forms(form.items) if isinstance(form, ListForm) else ()


def _of_imports(forms: list[Form]) -> Iterator[Fold]:
    for head, group in groupby(forms, head_name):
        if head == "use":
            run = list(group)
            yield Fold(run[0].span.line, run[-1].span.end_line, "imports")


def _of_comments(text: str) -> Iterator[Fold]:
    line, is_blank_so_far = 1, True
    run = Fold(0, -1, "comment")
    for match in TOKEN.finditer(text):
        token, breaks = match[0].lstrip(" \t"), match[0].count("\n")
        if token.startswith("#|"):
            yield Fold(line, line + breaks, "comment")
        elif token.startswith(";") and is_blank_so_far:
            run = run._replace(first_line=run.first_line if run.last_line == line - 1 else line, last_line=line)
            yield run
        is_blank_so_far = token.isspace() and (breaks > 0 or is_blank_so_far)
        line += breaks
