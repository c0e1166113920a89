"""Formats a text. Each token stays on its line, so line numbers do not change."""

from __future__ import annotations

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.format.indentation import Indentation
from gdlisp_watch.syntax.format.macros import ReadModule, rules_for
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.tokens import TOKEN, scan

_TAB_WIDTH = 4


def format_text(text: str, file: str = "", read_module: ReadModule | None = None) -> str:
    """Lines end in `\\n`. Raises CompileError for the first syntax error."""
    forms, errors = read(text, file)
    if forms is None or errors:
        error = errors[0]
        raise CompileError(error.code, error.message, error.span, error.hint, error.notes)
    page = _Page(Indentation(rules_for(forms, read_module)))
    gap, line_start = "", 0
    for match in TOKEN.finditer(text.rstrip(" \t")):
        kind = match.lastgroup or ""
        token, start = match[kind], match.start(kind)
        gap += text[match.start() : start]
        if kind == "blank" and not token.startswith((";", "#|")):
            gap += token
        else:
            page.add("comment" if kind == "blank" else kind, token, gap, start - line_start)
            gap = ""
        if "\n" in token:
            line_start = start + token.rindex("\n") + 1
    return page.text()


def indent_of_line(text: str, line: int, read_module: ReadModule | None = None) -> int | None:
    """The spaces that a line (from 1) should start with, under the lines above as they stand.

    The text may be half typed. None inside a string.
    """
    indentation = Indentation(rules_for(read(text, "")[0] or [], read_module))
    lines = text.split("\n")
    for kind, token, span in scan(text, ""):
        if kind == "end" or span.line >= line:
            break
        if span.end_line >= line:
            return None
        if kind == "open" and span.column == 1:  # A bracket that was left open above does not reach past this one.
            indentation.restart()
        indentation.add(kind, token, span.line, len(lines[span.line - 1][: span.column - 1].expandtabs(_TAB_WIDTH)))
    return indentation.next_line()


class _Page:
    def __init__(self, indentation: Indentation) -> None:
        self._indentation = indentation
        self._pieces: list[str] = []
        self._line = 0
        self._column = 0
        self._last = ("", "")
        self._remark: tuple[int, int] | None = None
        """The old and the new column of a comment that follows code, which the next line may go on with."""

    def text(self) -> str:
        return "".join(self._pieces) + "\n" if self._pieces else ""

    def add(self, kind: str, token: str, gap: str, old_column: int) -> None:
        is_line_comment = token.startswith(";")
        breaks, remark = gap.count("\n"), None
        if is_line_comment and breaks == 1 and self._remark and self._remark[0] == old_column:
            remark = self._remark
            self._write("\n" + " " * remark[1])
        elif breaks or not self._pieces:
            self._write("\n" * breaks + " " * (self._indentation.next_line() or _is_conflict_marker(kind, token)))
        elif is_line_comment:
            self._write(" " * max(len(gap), 1))  # The author may have lined such comments up.
            remark = old_column, self._column
        elif self._needs_space(kind, token, gap):
            self._write(" ")
        if kind != "comment":
            self._indentation.add(kind, token, self._line, self._column)
        self._write(token.rstrip() if is_line_comment else token)
        self._last, self._remark = (kind, token), remark

    def _needs_space(self, kind: str, token: str, gap: str) -> bool:
        last_kind, last = self._last
        if last_kind == "open" or kind == "close":
            return False
        if "colon" in (last_kind, kind):  # Joined up, a mistake such as `(f :key)` would look intended.
            return bool(gap)
        return last_kind != "prefix" or kind == "comment" or (last == "," and token[0] in "@.")

    def _write(self, text: str) -> None:
        self._pieces.append(text)
        if "\n" in text:
            self._line += text.count("\n")
            self._column = len(text) - text.rindex("\n") - 1
        else:
            self._column += len(text)


def _is_conflict_marker(kind: str, token: str) -> bool:
    """Whether a name such as `=======` would read as one in the first column."""
    return kind == "symbol" and next(scan(token, ""))[0] == "conflict"
