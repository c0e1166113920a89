"""`gdlisp check`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.building import built, exit_code
from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, require_project
from gdlisp_watch.cli.options import add_format, add_jobs, add_path
from gdlisp_watch.cli.reporter import Reporter, counted
from gdlisp_watch.sync.builder import Request


def add_options(parser: ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("--outputs", action="store_true", help="a missing or stale .gd file is an error too")
    parser.add_argument("--strict", action="store_true", help="fail on warnings too")
    add_jobs(parser)
    add_format(parser)


def run(arguments: Namespace) -> int:
    root = require_project(arguments.path)
    reporter = Reporter(root, as_json=arguments.format == "json", is_strict=arguments.strict)
    request = Request(jobs=arguments.jobs)
    report, status = built(root, reporter, request, "check-outputs" if arguments.outputs else "check")
    is_refused = arguments.strict and bool(report.diagnostics)
    if is_refused:
        status = status | {"state": "failed"}
    reporter.finished(report, status, f"checked {counted(report.modules, 'module')}")
    return exit_code(report) or (SOURCE_ERRORS if is_refused else SUCCESS)
