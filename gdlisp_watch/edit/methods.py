"""Adds a signal's handler to a module's main class, as the editor's Connect dialog does for GDScript."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from gdlisp_watch.core.names import lisp_spelling, normalize
from gdlisp_watch.edit.classes import LINE_END, main_class, spliced
from gdlisp_watch.sync.files.text_file import line_end_of
from gdlisp_watch.syntax.forms import Symbol, head_name

_COMMENT = re.compile(r"[ \t]*;[^\r\n]*")
_LISP_TYPES = {"int": "Int", "float": "Float", "bool": "Bool"}


class Method(NamedTuple):
    text: str
    """The module, with the method in it."""
    line: int
    column: int


def with_method(text: str, path: str, name: str, parameters: list[str], is_type: Callable[[str], bool]) -> Method:
    """`name` and `parameters` are as GDScript writes them, such as `body: Node2D`. A method that is there stays."""
    main = main_class(text, path)
    for member in spliced(main.items[3:]):
        if head_name(member) == "defn" and len(member.items) > 1:
            known = member.items[1]
            if isinstance(known, Symbol) and normalize(known.name) == name:
                return Method(text, member.span.line, member.span.column)
    starts = [0, *(each.end() for each in LINE_END.finditer(text))]
    end = starts[main.span.end_line - 1] + main.span.end_column - 1
    comment = _COMMENT.match(text, end)
    before = text[: end - 1].rstrip() + (comment[0] if comment else "")
    indent = " " * (main.span.column + 1)
    head = f"{indent}(defn {lisp_spelling(name)} ({' '.join(_parameter(each, is_type) for each in parameters)})"
    added = line_end_of(text).join(["", "", head, f"{indent}  ()))"])
    after = text[comment.end() if comment else end :]
    return Method(before + added + after, len(LINE_END.findall(before + added)) + 1, len(indent) + 3)


def _parameter(written: str, is_type: Callable[[str], bool]) -> str:
    name, _, type_name = (part.strip() for part in written.partition(":"))
    name = lisp_spelling(name)
    return f"({name} {_LISP_TYPES.get(type_name, type_name)})" if is_type(type_name) else name
