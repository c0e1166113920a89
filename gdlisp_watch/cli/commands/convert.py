"""`gdlisp convert`."""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext

from gdlisp_watch.cli.building import built
from gdlisp_watch.cli.diagnostics import Renderer
from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, UsageError, locate
from gdlisp_watch.cli.options import add_format, add_jobs, add_project
from gdlisp_watch.cli.reporter import Reporter, counted
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.cli.terminal import shown_path, write_lines
from gdlisp_watch.convert.converter import SNIPPET, Converter
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand.library import NoProject
from gdlisp_watch.sync.builder import Request
from gdlisp_watch.sync.converting import Converting, ProjectFiles
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.files.status import diagnostic_as_json
from gdlisp_watch.sync.paths import RES, on_disk
from gdlisp_watch.sync.settings.config import find_project
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, decode


def add_options(parser: ArgumentParser) -> None:
    meaning = "Godot 4 scripts; or -, to turn standard input into Lisp on standard output"
    parser.add_argument("files", nargs="+", metavar="FILE-OR-FOLDER", help=meaning)
    parser.add_argument("--dry-run", action="store_true", help="say what would be converted, and write nothing")
    add_project(parser)
    add_jobs(parser)
    add_format(parser, "the result, as one object")


def run(arguments: Namespace) -> int:
    if "-" in arguments.files:
        if len(arguments.files) > 1:
            raise UsageError("`-` cannot be given together with files")
        return _convert_input(arguments.project)
    by_project: dict[str, list[str]] = {}
    for file in arguments.files:
        root, path = locate(file, arguments.project)
        if not path.startswith(RES) or not os.path.lexists(on_disk(root, path)):
            raise UsageError(f"there is no file or folder {file} in the project")
        if os.path.isdir(on_disk(root, path)):
            path += "" if path.endswith("/") else "/"
        elif not path.endswith(".gd"):
            raise UsageError(f"{file} is not a .gd file")
        by_project.setdefault(root, []).append(path)
    return max([_convert_files(root, paths, arguments) for root, paths in by_project.items()])


def _convert_files(root: str, paths: list[str], arguments: Namespace) -> int:
    reporter = Reporter(root, as_json=arguments.format == "json")
    try:
        with ending_as_on_ctrl_c(), nullcontext() if arguments.dry_run else writing(root, reporter.waiting):
            work = Converting(root)
            scripts, skipped = work.select(paths)
            work.translate(scripts, arguments.jobs, reporter.progress)
            reporter.end_progress()
            work.compile(arguments.jobs, reporter.progress)
            if not arguments.dry_run:
                work.write()
    except CompileError as error:
        _report(reporter, arguments, [], [], [error.diagnostic])
        return UNUSABLE
    finally:
        reporter.end_progress()
    diagnostics = sorted(work.diagnostics, key=lambda each: each.span[:2])
    if work.ready and not arguments.dry_run:
        modules = tuple(map(source_of, work.ready))
        report, _ = built(root, reporter, Request(jobs=arguments.jobs), select=lambda _: modules)
        diagnostics = [*report.diagnostics, *diagnostics]
    for path, reason in skipped.items():
        reporter.notice(f"skipped {shown_path(root, path)}: {reason}")
    for path in work.ready if arguments.dry_run and arguments.format == "text" else ():
        reporter.notice(f"would convert {shown_path(root, path)}")
    _report(reporter, arguments, scripts, list(work.ready), diagnostics)
    return SOURCE_ERRORS if _has_errors(diagnostics) else SUCCESS


def _report(
    reporter: Reporter, arguments: Namespace, scripts: list[str], converted: list[str], diagnostics: list[Diagnostic]
) -> None:
    state = "failed" if _has_errors(diagnostics) else "ok"
    if arguments.format == "json":
        found = [diagnostic_as_json(each) for each in diagnostics]
        print(json.dumps({"state": state, "converted": list(map(source_of, converted)), "diagnostics": found}))
        return
    reporter.diagnostics(diagnostics)
    summary = (
        f"{'would convert' if arguments.dry_run else 'converted'} {len(converted)} of {counted(len(scripts), 'script')}"
    )
    backups = "; the originals are saved as .gd.bak" if converted and not arguments.dry_run else ""
    reporter.notice(f"{state}: {summary}{backups}")


def _has_errors(diagnostics: list[Diagnostic]) -> bool:
    return any(each.severity == "error" for each in diagnostics)


def _convert_input(project: str) -> int:
    """Inside a project, its classes are known."""
    if sys.stdin is None:
        raise UsageError("there is no standard input")
    if sys.stdin.isatty():
        write_lines(sys.stderr, [[("paste GDScript, then press Ctrl-D (on Windows, Ctrl-Z and Enter)", "")]])
    text, diagnostics = "", []
    try:
        text = decode(sys.stdin.buffer.read(MAX_SOURCE_BYTES + 1), SNIPPET)
        conversion = _converter(find_project(project)).snippet(text)
        diagnostics = conversion.warnings
        sys.stdout.write(conversion.text)
    except CompileError as error:
        diagnostics = [error.diagnostic]
    renderer = Renderer("", {SNIPPET: text})
    write_lines(sys.stderr, [line for each in diagnostics for line in renderer.render(each)])
    return SOURCE_ERRORS if _has_errors(diagnostics) else SUCCESS


def _converter(root: str | None) -> Converter:
    try:
        if root:
            return Converting(root).translator.converter
    except CompileError:  # A snippet needs no project.
        pass
    return Converter(ProjectFiles(None, NoProject()), api_for(4))
