"""Turns the game's errors into diagnostics at the Lisp that caused them."""

from __future__ import annotations

from collections.abc import Callable
from threading import Lock

from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.live.game.errors import Frame, GameError
from gdlisp_watch.sync.paths import STATE_FOLDER
from gdlisp_watch.sync.trace import NoSource, Tracer
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import Span

_MOST_CALLERS = 8


class Locator:
    def __init__(self, root: str, runtime_path: str) -> None:
        self._tracer, self._runtime_path = Tracer(root), runtime_path
        self._tracing = Lock()
        self.in_memory: dict[str, Callable[[int], Span]] = {}
        """For the scripts that have no source file: the place of each line."""

    def diagnostic(self, error: GameError) -> Diagnostic | None:
        """None if it has no place in the user's code."""
        with self._tracing:
            frames = [(frame, span) for frame in dict.fromkeys(error.frames) if (span := self._place(frame))]
        if not frames:
            return None
        message, *more = error.message.split("\n")
        notes = [Note(line) for line in more]
        notes += [Note(f"called from {_title(frame)}", span) for frame, span in frames[1 : _MOST_CALLERS + 1]]
        if len(frames) > _MOST_CALLERS + 1:
            notes.append(Note(f"and from {len(frames) - _MOST_CALLERS - 1} more places"))
        return Diagnostic(
            "warning" if error.is_warning else "error", "game-error", message, frames[0][1], None, tuple(notes)
        )

    def _place(self, frame: Frame) -> Span | None:
        if place_of := self.in_memory.get(frame.file):
            return place_of(frame.line)
        if frame.file == self._runtime_path or frame.file.startswith(STATE_FOLDER + "/"):
            return None
        try:
            return self._tracer.trace(frame.file, frame.line)
        except (NoSource, CompileError):
            return Span(frame.file, frame.line, 1, frame.line, 1)


def _title(frame: Frame) -> str:
    is_ours = (
        frame.function.startswith("__") or frame.file.startswith(STATE_FOLDER) or not frame.function.isidentifier()
    )
    return "here" if is_ours else f"`{lisp_spelling(frame.function)}`"
