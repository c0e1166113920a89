"""Formats a file of a project, which may import the macros that it uses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from os.path import commonprefix

from gdlisp_watch.core.paths import resolve
from gdlisp_watch.ide.places import Edit, Position, between, on_line
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.format.formatter import format_text, indent_of_line
from gdlisp_watch.syntax.format.macros import ReadModule
from gdlisp_watch.syntax.forms import Form
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.text import decode

ReadFile = Callable[[str], bytes | None]
_LINE_END = re.compile(r"\r\n?|\n")


def formatted(text: str, path: str, read_file: ReadFile) -> str:
    """Each line keeps the end that it has. Raises CompileError for a syntax error."""
    ends = _LINE_END.findall(text)
    lines = format_text(_LINE_END.sub("\n", text), path, _importer(path, read_file)).split("\n")[:-1]
    ends.append(ends[-1] if ends else "\n")
    return "".join(line + end for line, end in zip(lines, ends, strict=False))


def format_edits(text: str, path: str, read_file: ReadFile) -> list[Edit] | None:
    """As small as can be, so that cursors and marks stay. None for a text with a syntax error."""
    try:
        new = format_text(text, path, _importer(path, read_file)).split("\n")
    except CompileError:
        return None
    old, edits = text.split("\n"), []
    shared = min(len(old), len(new)) - 1
    pairs = [*zip(old[:shared], new, strict=False), ("\n".join(old[shared:]), "\n".join(new[shared:]))]
    for line, (before, after) in enumerate(pairs, 1):
        if before != after:
            head = len(commonprefix([before.partition("\n")[0], after]))
            tail = 0 if line == len(pairs) else len(commonprefix([before[head:][::-1], after[head:][::-1]]))
            last = (
                Position(len(old), len(old[-1]) + 1) if line == len(pairs) else Position(line, len(before) - tail + 1)
            )
            edits.append(Edit(between(path, Position(line, head + 1), last), after[head : len(after) - tail]))
    return edits


def indent_edit(text: str, line: int, path: str, read_file: ReadFile) -> Edit | None:
    """It replaces all the space that the line starts with. The text may be half typed. None inside a string."""
    width, old = indent_of_line(text, line, _importer(path, read_file)), text.split("\n")[line - 1]
    return None if width is None else Edit(on_line(path, line, 1, len(old) - len(old.lstrip(" \t"))), " " * width)


def _importer(path: str, read_file: ReadFile) -> ReadModule:
    def read_module(written: str) -> tuple[str, Iterable[Form]] | None:
        module = resolve(written if "://" in written else f"{path.rpartition('/')[0]}/{written}")
        data = read_file(module) if module and module.endswith(".lisp") else None
        if module is None or data is None or b"defmacro" not in data.replace(b"\0", b""):
            return None
        try:
            return module, read(decode(data, module), module)[0] or []
        except CompileError:
            return None

    return read_module
