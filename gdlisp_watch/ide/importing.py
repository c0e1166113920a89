"""Adds an import to a module's text."""

from __future__ import annotations

from gdlisp_watch.ide.places import Edit, on_line
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, head_name
from gdlisp_watch.syntax.printer import show


def import_edit(forms: list[Form], lines: list[str], path: str, module: str, name: str) -> Edit:
    """It joins the list of an import of that module, if there is one."""
    for form in forms:
        match form:
            case ListForm(items=[_, Atom(value=written), ListForm() as names]) if head_name(form) == "use":
                if written == module:
                    place = on_line(path, names.span.end_line, names.span.end_column - 1)
                    return Edit(place, f" {name}" if names.items else name)
    return use_edit(forms, lines, path, f"(use {show(Atom(module, on_line(path, 1, 1)))} ({name}))")


def use_edit(forms: list[Form], lines: list[str], path: str, use: str) -> Edit:
    """After the imports at the top, or else above the first form and the comments that belong to it."""
    first = next((index for index, form in enumerate(forms) if head_name(form) not in ("use", "dialect")), len(forms))
    if first:
        line = forms[first - 1].span.end_line
        if line < len(lines):
            return Edit(on_line(path, line + 1, 1), use + "\n")
        return Edit(on_line(path, line, len(lines[line - 1]) + 1), "\n" + use)
    line = forms[0].span.line if forms else 1
    while line > 1 and lines[line - 2].lstrip().startswith(";"):
        line -= 1
    return Edit(on_line(path, line, 1), use + "\n\n")
