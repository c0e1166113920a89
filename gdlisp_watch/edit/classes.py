"""Finds a module's main class in its text, which need not compile."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from gdlisp_watch.edit.errors import Declined
from gdlisp_watch.sync.paths import short
from gdlisp_watch.syntax.forms import Form, ListForm, head_name, is_symbol
from gdlisp_watch.syntax.reader import read

LINE_END = re.compile(r"\r\n?|\n")


def main_class(text: str, path: str) -> ListForm:
    forms, errors = read(LINE_END.sub("\n", text), path)
    for form in spliced(forms or []):
        is_class = type(form) is ListForm and head_name(form) == "defclass"
        if is_class and any(is_symbol(item, "main") for item in form.items[3:]):
            return form
    if errors:
        raise Declined(f"{short(path)} cannot be read at line {errors[0].span.line}: {errors[0].message}.")
    raise Declined(f"{short(path)} has no `defclass` that is marked `main`.")


def spliced(forms: Iterable[Form]) -> Iterator[ListForm]:
    """The lists, with those inside a `progn` in its place."""
    for form in forms:
        if isinstance(form, ListForm):
            yield from spliced(form.items[1:]) if head_name(form) == "progn" else [form]
