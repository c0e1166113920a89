"""A text as the client counts it: from 0, in its own code units, and with any line ends."""

from __future__ import annotations

import re

from lsprotocol import types

from gdlisp_watch.ide.places import Position, end, start
from gdlisp_watch.syntax.spans import Span

_LINE_END = re.compile(r"(\r\n?|\n)")
_MARK = "\ufeff"


class Text:
    def __init__(self, raw: str, encoding: str = "utf-16") -> None:
        self.raw, self._encoding = raw, encoding
        self._pieces = _LINE_END.split(raw)
        self._lines = self._pieces[::2]
        self._mark = int(raw.startswith(_MARK))
        self.line_end = self._pieces[1] if len(self._pieces) > 1 else "\n"

    @property
    def source(self) -> str:
        """As the compiler reads it."""
        return "\n".join(self._lines)[self._mark :]

    @property
    def length(self) -> int:
        return sum(map(self._units, self.raw))

    def changed(self, where: types.Range | None, new: str) -> Text:
        if where is not None:
            first, last = sorted((self._offset(where.start), self._offset(where.end)))
            new = self.raw[:first] + new + self.raw[last:]
        return Text(new, self._encoding)

    def position(self, position: types.Position) -> Position:
        line, index = self._place(position)
        return Position(line + 1, max(index - self._mark * (line == 0), 0) + 1)

    def range(self, span: Span) -> types.Range:
        return types.Range(self._counted(start(span)), self._counted(end(span)))

    def _counted(self, position: Position) -> types.Position:
        line = min(max(position.line, 1), len(self._lines)) - 1
        index = None if position.line > len(self._lines) else max(position.column, 1) - 1 + self._mark * (line == 0)
        before = self._lines[line][:index]
        return types.Position(line, len(before) if before.isascii() else sum(map(self._units, before)))

    def _offset(self, position: types.Position) -> int:
        line, index = self._place(position)
        return sum(map(len, self._pieces[: 2 * line])) + index

    def _place(self, position: types.Position) -> tuple[int, int]:
        """A position past the end of a line, or of the text, is that end."""
        if position.line >= len(self._lines):
            return len(self._lines) - 1, len(self._lines[-1])
        text, left = self._lines[position.line], position.character
        if text.isascii():
            return position.line, min(left, len(text))
        for index, character in enumerate(text):
            left -= self._units(character)
            if left < 0:
                return position.line, index
        return position.line, len(text)

    def _units(self, character: str) -> int:
        if self._encoding == "utf-8":
            return len(character.encode(errors="surrogatepass"))
        return 2 if self._encoding == "utf-16" and character > "\uffff" else 1
