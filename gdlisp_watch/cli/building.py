"""Runs one build for a command, and reports it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.files.outputs import Mode
from gdlisp_watch.sync.files.status import Report, Status
from gdlisp_watch.sync.jobs.garbage import ALLOCATIONS_PER_BUILD, collecting_after

if TYPE_CHECKING:
    from argparse import Namespace

Selection = Callable[[Builder], tuple[str, ...] | None]
"""Picks the modules to build, once the files have been looked at. None stands for all."""
_PLAIN = Request()


def build(root: str, reporter: Reporter, request: Request = _PLAIN, select: Selection | None = None) -> int:
    """Gives the exit code."""
    report, status = built(root, reporter, request, select=select)
    reporter.finished(report, status)
    return exit_code(report)


def built(
    root: str, reporter: Reporter, request: Request = _PLAIN, mode: Mode = "write", select: Selection | None = None
) -> tuple[Report, Status]:
    builder = Builder(root, mode)
    with ending_as_on_ctrl_c(), writing(root, reporter.waiting), collecting_after(ALLOCATIONS_PER_BUILD):
        builder.look_everywhere()
        try:
            report = builder.build(
                request._replace(only=select(builder) if select else None, progress=reporter.progress)
            )
        except KeyboardInterrupt:
            builder.sign_off()
            raise
        finally:
            reporter.end_progress()
    assert report is not None
    return report, builder.status_file.status


def build_as_asked(root: str, arguments: Namespace, select: Selection | None = None) -> int:
    """For a command that has the options of `sync`."""
    reporter = Reporter(root, as_json=arguments.format == "json", explain=arguments.explain)
    return build(root, reporter, Request(arguments.force, arguments.adopt, arguments.jobs), select=select)


def exit_code(report: Report) -> int:
    return UNUSABLE if report.unusable else SOURCE_ERRORS if report.errors else SUCCESS
