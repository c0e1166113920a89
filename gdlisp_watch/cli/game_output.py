"""Shows what a game prints, with its errors located in Lisp."""

from __future__ import annotations

import sys
from collections import Counter
from contextlib import suppress
from threading import RLock

from gdlisp_watch.cli.diagnostics import Renderer
from gdlisp_watch.cli.reporter import counted
from gdlisp_watch.cli.terminal import shown_path, write_lines
from gdlisp_watch.live.game.errors import ErrorReader, GameError
from gdlisp_watch.live.locating import Locator
from gdlisp_watch.live.reload.reloader import CANCELLED_WAIT
from gdlisp_watch.syntax.diagnostics import Diagnostic

_MOST_ERRORS_REMEMBERED = 1000


class GameOutput:
    def __init__(self, root: str, locator: Locator, inputs: dict[str, str]) -> None:
        """`inputs` has the text of each input at the prompt, by its name."""
        self._root, self._locator, self._inputs = root, locator, inputs
        self._repeats: Counter[GameError] = Counter()
        self._shown: dict[GameError, Diagnostic] = {}
        self._lock = RLock()
        self.sinks = _Copier(), ErrorReader(self._show_error, _write_error)

    def sum_up(self) -> None:
        """An error in every frame is shown once. From now on, each is news again."""
        with self._lock:
            for error, count in self._repeats.items():
                span = self._shown[error].span
                place = f"{shown_path(self._root, span.file)}:{span.line}:{span.column}"
                self.notice(f"{place}: note: that {self._shown[error].severity} came {counted(count, 'more time')}")
            self._repeats.clear()
            self._shown.clear()

    def notice(self, text: str) -> None:
        with suppress(OSError):
            write_lines(sys.stderr, [[(text, "bold")]])

    def _show_error(self, error: GameError) -> None:
        with self._lock, suppress(OSError):
            if error in self._shown:
                self._repeats[error] += 1
            elif CANCELLED_WAIT.match(error.message):
                return
            elif diagnostic := self._locator.diagnostic(error):
                if len(self._shown) == _MOST_ERRORS_REMEMBERED:
                    self.sum_up()
                self._shown[error] = diagnostic
                write_lines(sys.stderr, Renderer(self._root, self._inputs).render(diagnostic))
            else:
                _write_error(f"{'WARNING' if error.is_warning else 'ERROR'}: {error.message}\n")


class _Copier:
    def feed(self, text: str) -> None:
        with suppress(OSError):  # The game goes on when nobody reads any more.
            sys.stdout.write(text.replace("\r\n", "\n"))
            sys.stdout.flush()

    def flush(self) -> None:
        self.feed("")


def _write_error(text: str) -> None:
    with suppress(OSError):
        sys.stderr.write(text)
        sys.stderr.flush()
