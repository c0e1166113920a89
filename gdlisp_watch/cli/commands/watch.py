"""`gdlisp watch`."""

from __future__ import annotations

import os
import signal
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gdlisp_watch.cli.errors import SUCCESS, UNUSABLE, UsageError, require_project
from gdlisp_watch.cli.options import add_path, add_sync_options, positive
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.sync.builder import Request
from gdlisp_watch.sync.files.status import Report, Status

_SECONDS_BETWEEN_PARENT_CHECKS = 0.25


def add_options(parser: ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument(
        "--poll", action="store_true", help="look for changes regularly, on a disk that sends no events"
    )
    parser.add_argument("--parent", type=positive, metavar="PID", help="end when that process does")
    add_sync_options(parser, " in the first build")


def run(arguments: Namespace) -> int:
    # A shell's background job starts with Ctrl-C ignored, but whoever sends it to a watcher means it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with ending_as_on_ctrl_c():
        try:
            return _watch(arguments)
        except KeyboardInterrupt:
            return SUCCESS


def _watch(arguments: Namespace) -> int:
    from gdlisp_watch.watch.watcher import CannotWatch, Watcher

    root = require_project(arguments.path)
    reporter = Reporter(root, as_json=arguments.format == "json", explain=arguments.explain)
    should_go_on = _parent_check(arguments.parent)

    def progress(done: int, total: int) -> None:
        if not should_go_on():
            raise KeyboardInterrupt
        reporter.progress(done, total)

    request = Request(arguments.force, arguments.adopt, arguments.jobs, progress=progress)
    try:
        watcher = Watcher(root, request, _Printer(reporter), poll=arguments.poll)
        return SUCCESS if watcher.run(should_go_on) else UNUSABLE
    except CannotWatch as error:
        raise UsageError(str(error)) from None
    finally:
        reporter.end_progress()


def _parent_check(pid: int | None) -> Callable[[], bool]:
    if pid is None:
        return lambda: True
    from gdlisp_watch.watch.parent import Parent

    parent, next_check = Parent(pid), 0.0

    def is_alive() -> bool:
        nonlocal next_check
        if time.monotonic() < next_check:
            return True
        next_check = time.monotonic() + _SECONDS_BETWEEN_PARENT_CHECKS
        return parent.is_alive()

    return is_alive


class _Printer:
    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter

    def built(self, report: Report, status: Status) -> None:
        with _whether_read_or_not():
            self._reporter.finished(report, status, prefix=time.strftime("[%H:%M:%S] "))

    def notice(self, message: str) -> None:
        with _whether_read_or_not():
            self._reporter.notice(message)

    def waiting(self) -> None:
        with _whether_read_or_not():
            self._reporter.waiting()


@contextmanager
def _whether_read_or_not() -> Iterator[None]:
    """The builds are the watcher's job, so it goes on when its output is closed or its log's disk is full."""
    try:
        yield
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(nowhere.fileno(), stream.fileno())
