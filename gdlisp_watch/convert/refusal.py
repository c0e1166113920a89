"""Why a script stays as it is."""

from __future__ import annotations

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span


class Refusal(Exception):
    """Raised where only the line is known. `error` adds the file."""

    def __init__(self, line: int, message: str, hint: str | None = None, code: str = "cannot-convert") -> None:
        super().__init__(message)
        self.line, self.message, self.hint, self.code = line, message, hint, code

    def error(self, path: str, text: str) -> CompileError:
        return CompileError(self.code, self.message, line_span(path, text, self.line), self.hint)


def godot_3(line: int, what: str) -> Refusal:
    message = f"{what} is Godot 3's GDScript, and only Godot 4's can be converted"
    return Refusal(line, message, "let Godot 4's project manager upgrade the project first", "godot3-script")


def line_span(path: str, text: str, line: int) -> Span:
    lines = text.split("\n")
    line = max(1, min(line, len(lines)))
    written = lines[line - 1].rstrip()
    return Span(path, line, len(written) - len(written.lstrip()) + 1, line, len(written) + 1)
