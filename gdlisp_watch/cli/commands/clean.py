"""`gdlisp clean`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.building import exit_code
from gdlisp_watch.cli.errors import require_project
from gdlisp_watch.cli.options import add_format, add_path
from gdlisp_watch.cli.reporter import Reporter, counted
from gdlisp_watch.sync.clean import clean
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.files.status import Report, StatusFile
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    add_path(parser)
    add_format(parser)


def run(arguments: Namespace) -> int:
    root = require_project(arguments.path)
    reporter = Reporter(root, as_json=arguments.format == "json")
    with writing(root, reporter.waiting):
        try:
            report = clean(root)
        except CompileError as error:
            report = Report(0, 0, {}, [], [error.diagnostic], unusable=True)
    status = StatusFile(root)
    status.finish(report)
    reporter.finished(report, status.status, f"removed {counted(len(report.changed), 'generated file')}")
    return exit_code(report)
