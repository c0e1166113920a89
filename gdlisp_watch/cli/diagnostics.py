"""Diagnostics as people read them: the place, an excerpt of the source, a hint and notes."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import combining, east_asian_width

from gdlisp_watch.cli.terminal import Line, plain, printable, shown_path
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.paths import RES, on_disk
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, detect_encoding

_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold blue", "hint": "bold green"}
_MARGIN_STYLE = "blue"
_MOST_CHARACTERS = 140
_CHARACTERS_BEFORE = 50
_MOST_WAITERS_NAMED = 3


def render_plain(diagnostic: Diagnostic, root: str, text: str | None = None) -> str:
    """`text` is that of the diagnostic's file, when it is not on the disk."""
    return plain(Renderer(root, {} if text is None else {diagnostic.span.file: text}).render(diagnostic))


def fold_waiters(diagnostics: Iterable[Diagnostic]) -> dict[Diagnostic, list[Diagnostic]]:
    """Each diagnostic to show, with the "import-failed" ones that it causes."""
    diagnostics = list(diagnostics)
    causes = {Note(d.message, d.span): d for d in reversed(diagnostics) if d.code != "import-failed"}
    folded: dict[Diagnostic, list[Diagnostic]] = {}
    waiters = []
    for diagnostic in diagnostics:
        if diagnostic.code == "import-failed" and diagnostic.notes[0] in causes:
            waiters.append(diagnostic)
        else:
            folded[diagnostic] = []
    for waiter in waiters:
        folded[causes[waiter.notes[0]]].append(waiter)
    return folded


class Renderer:
    def __init__(self, root: str, texts: dict[str, str] | None = None) -> None:
        self._root = root
        self._lines = {file: text.split("\n") for file, text in (texts or {}).items()}

    def render(self, diagnostic: Diagnostic, waiters: list[Diagnostic] | None = None) -> list[Line]:
        severity, code, message, span, hint, notes = diagnostic
        margin = max(len(str(place.end_line)) for place in (span, *(note.span for note in notes)) if place) + 1
        lines: list[Line] = [
            [(f"{self._place(span)}: ", "bold"), (f"{severity}: ", _STYLES[severity]), (message, "bold")]
        ]
        lines += self._excerpt(span, margin, "^", _STYLES[severity])
        if hint:
            lines += _remark("hint", hint, margin)
        for note in notes:
            lines += _remark("note", f"{self._place(note.span)}: {note.message}" if note.span else note.message, margin)
            if note.span and note.span != span:
                lines += self._excerpt(note.span, margin, "-", _STYLES["note"])
        if waiters:
            lines += _remark("note", self._waiting(waiters), margin)
        return [*lines, [(f"{'':{margin}} = code: {code}", "dim")]]

    def _waiting(self, waiters: list[Diagnostic]) -> str:
        places = ", ".join(self._place(waiter.span) for waiter in waiters[:_MOST_WAITERS_NAMED])
        more = f" and {len(waiters) - _MOST_WAITERS_NAMED} more" if len(waiters) > _MOST_WAITERS_NAMED else ""
        subject = "1 module waits" if len(waiters) == 1 else f"{len(waiters)} modules wait"
        return f"{subject} for this to be fixed: {places}{more}"

    def _place(self, span: Span) -> str:
        return printable(f"{shown_path(self._root, span.file)}:{span.line}:{span.column}")

    def _excerpt(self, span: Span, margin: int, mark: str, style: str) -> list[Line]:
        """Of a span over several lines, the first and the last."""
        is_whole_file = span[1:5] == (1, 1, 1, 1)
        source = [] if is_whole_file else self._source(span.file)
        if not 1 <= span.line <= len(source):
            return []
        first = source[span.line - 1]
        end = span.end_column - 1 if span.end_line == span.line else len(first.rstrip())
        lines = _underlined(span.line, first, span.column - 1, end, margin, mark, style)
        if span.line < span.end_line <= len(source) and span.end_column > 1:
            last = source[span.end_line - 1]
            if span.end_line > span.line + 1:
                lines.append([(f"{'':{margin}} :", _MARGIN_STYLE)])
            indent = len(last) - len(last.lstrip())
            lines += _underlined(span.end_line, last, indent, span.end_column - 1, margin, mark, style)
        return lines

    def _source(self, file: str) -> list[str]:
        """Unlike the compiler's reading, this gives something to show for a file in the wrong encoding."""
        if file not in self._lines:
            try:
                data = read_file(on_disk(self._root, file), MAX_SOURCE_BYTES)[0] if file.startswith(RES) else None
            except (OSError, ValueError):
                data = None
            if data is None:
                return []
            mark, encoding = detect_encoding(data)
            text = data[len(mark) :].decode(encoding, "replace").lstrip("\ufeff")
            self._lines[file] = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        return self._lines[file]


def _underlined(number: int, text: str, start: int, end: int, margin: int, mark: str, style: str) -> list[Line]:
    left = start - _CHARACTERS_BEFORE if len(text) > _MOST_CHARACTERS and start > 2 * _CHARACTERS_BEFORE else 0
    right = left + _MOST_CHARACTERS
    before = ("..." if left else "") + _shown(text[left:start])
    marked = _shown(text[start : min(end, right)])
    after = _shown(text[max(start, end) : right]) + ("..." if len(text) > right else "")
    return [
        [(f"{number:{margin}} | ", _MARGIN_STYLE), (before + marked + after, "")],
        [(f"{'':{margin}} | ", _MARGIN_STYLE), (" " * _width(before), ""), (mark * max(1, _width(marked)), style)],
    ]


def _remark(label: str, text: str, margin: int) -> list[Line]:
    first, *rest = text.split("\n")
    lines: list[Line] = [[(f"{'':{margin}} = ", _MARGIN_STYLE), (f"{label}: ", _STYLES[label]), (first, "")]]
    return lines + [[(" " * (margin + len(label) + 5) + line, "")] for line in rest]


def _shown(text: str) -> str:
    return printable(text.replace("\t", "    "))


def _width(text: str) -> int:
    """In the cells of a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
