"""What a build prints: diagnostics and progress on standard error, and its result on standard output."""

from __future__ import annotations

import json
import sys
import time
from typing import TYPE_CHECKING

from gdlisp_watch.cli.terminal import Line, is_terminal, shown_path, write_lines
from gdlisp_watch.sync.files.status import Report, Status
from gdlisp_watch.syntax.diagnostics import Diagnostic

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BEFORE_PROGRESS = 0.3
_SECONDS_BETWEEN_FRAMES = 0.1


class Reporter:
    def __init__(
        self,
        root: str,
        *,
        as_json: bool = False,
        explain: bool = False,
        is_strict: bool = False,
        is_aside: bool = False,
    ) -> None:
        """With `is_aside`, standard output is somebody else's."""
        self._is_aside = is_aside
        self._root, self._as_json, self._explain = root, as_json, explain
        self._is_strict = is_strict
        self._shown: set[Diagnostic] = set()
        self._shows_progress = not as_json and is_terminal(sys.stderr)
        self._next_frame: float | None = None
        self._bar: Progress | None = None

    def notice(self, message: str) -> None:
        write_lines(sys.stderr if self._as_json else sys.stdout, [[(message, "")]])

    def waiting(self) -> None:
        write_lines(sys.stderr, [[("waiting for another build of this project to finish", "")]])

    def progress(self, done: int, total: int, doing: str = "compiling") -> None:
        if not self._shows_progress:
            return
        now = time.monotonic()
        if self._next_frame is None:
            self._next_frame = now + _SECONDS_BEFORE_PROGRESS
        elif now >= self._next_frame:
            self._next_frame = now + _SECONDS_BETWEEN_FRAMES
            self._bar = self._bar or _start_bar()
            self._bar.update(self._bar.task_ids[0], description=doing, completed=done, total=total, refresh=True)

    def end_progress(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = self._next_frame = None

    def finished(self, report: Report, status: Status, action: str | None = None, prefix: str = "") -> None:
        """`action` stands in for the account of what was compiled and written."""
        self.end_progress()
        if self._as_json:
            print(json.dumps(status), flush=True)
            return
        if self._explain:
            reasons = report.compiled.items()
            write_lines(sys.stdout, [[(f"{shown_path(self._root, path)}: {why}", "")] for path, why in reasons])
        # A watcher repeats a diagnostic only when its module was compiled again.
        self.diagnostics(report.diagnostics, skip={old for old in self._shown if old.span.file not in report.compiled})
        self._shown = set(report.diagnostics)
        write_lines(
            sys.stderr if self._is_aside else sys.stdout, [[(prefix + _summary(report, action, self._is_strict), "")]]
        )

    def diagnostics(self, diagnostics: list[Diagnostic], skip: set[Diagnostic] | None = None) -> None:
        if not diagnostics:
            return
        from gdlisp_watch.cli.diagnostics import Renderer, fold_waiters

        renderer = Renderer(self._root)
        lines: list[Line] = []
        for diagnostic, waiters in fold_waiters(diagnostics).items():
            if not (skip and skip.issuperset([diagnostic, *waiters])):
                lines += [*renderer.render(diagnostic, waiters), []]
        write_lines(sys.stderr, lines)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _summary(report: Report, action: str | None, is_strict: bool) -> str:
    if report.unusable:
        return "failed: the project's settings cannot be used"
    waiting = sum(diagnostic.code == "import-failed" for diagnostic in report.diagnostics)
    counts = {"error": report.errors - waiting, "waiting module": waiting}
    counts["warning"] = len(report.diagnostics) - report.errors
    problems = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    if action is None:
        compiled = f"compiled {len(report.compiled)} of {counted(report.modules, 'module')}"
        action = f"{compiled}, changed {counted(len(report.changed), 'file')} in {report.milliseconds} ms"
    has_failed = report.errors or (is_strict and report.diagnostics)
    return f"{'failed' if has_failed else 'ok'}: {action}" + (f"; {problems}" if problems else "")


def _start_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    # Without `auto_refresh` there is no thread, which would keep the build from forking workers.
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn())
    console = Console(stderr=True)
    bar = Progress(
        *columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
    )
    bar.add_task("")
    bar.start()
    return bar
