"""Tells whether the lines that have come to a prompt are whole forms."""

from __future__ import annotations

from gdlisp_watch.syntax.tokens import CLOSERS, scan


class PartialInput:
    def __init__(self) -> None:
        self.closers: list[str] = []
        """What closes each bracket that is open."""
        self.in_text = False
        """Whether a string or a comment is open."""
        self._scanned: list[str] = []
        self._unscanned = ""
        self._needs_operand = False

    @property
    def text(self) -> str:
        return "".join(self._scanned) + self._unscanned

    def add(self, lines: str) -> bool:
        """Whether the input is now complete, or so wrong that nothing more could complete it."""
        self._unscanned += lines
        closers = list(self.closers)
        for kind, token, _ in scan(self._unscanned, ""):
            if kind == "end":
                break
            if kind in ("stray", "conflict"):
                self.in_text = token.startswith(('"', "#|"))
                return not self.in_text
            self._needs_operand = kind == "prefix"
            if kind == "open":
                closers.append(CLOSERS[token])
            elif kind == "close" and (not closers or closers.pop() != token):
                return True
        self._scanned.append(self._unscanned)
        self.closers, self.in_text, self._unscanned = closers, False, ""
        return not closers and not self._needs_operand
