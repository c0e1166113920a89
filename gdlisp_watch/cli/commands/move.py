"""`gdlisp move`."""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from gdlisp_watch.cli.building import built, exit_code
from gdlisp_watch.cli.errors import UNUSABLE, UsageError, in_project, require_project
from gdlisp_watch.cli.options import add_format, add_project
from gdlisp_watch.cli.reporter import Reporter, counted
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.cli.terminal import shown_path, write_lines
from gdlisp_watch.core.paths import resolve
from gdlisp_watch.sync.files.disk import describe
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.move.apply import apply_move
from gdlisp_watch.sync.move.plan import Plan, plan_move
from gdlisp_watch.sync.move.renames import Refused
from gdlisp_watch.sync.paths import RES, to_res
from gdlisp_watch.sync.settings.config import find_project
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="a source, a folder or another file; it may have been moved already")
    parser.add_argument("new", metavar="NEW", help="its new path, or a folder to move it into")
    parser.add_argument("--lisp-only", action="store_true", help="leave scenes, resources and settings as they are")
    add_project(parser)
    add_format(parser, "what was changed, as one object")


def run(arguments: Namespace) -> int:
    root = None if arguments.old.startswith(RES) else find_project(arguments.old)
    root = root or require_project(arguments.project)
    old, new = _path(root, arguments.old, in_project), _path(root, arguments.new, to_res)
    reporter = Reporter(root, as_json=arguments.format == "json")
    try:
        with ending_as_on_ctrl_c(), writing(root, reporter.waiting):
            plan = plan_move(root, old, new, lisp_only=arguments.lisp_only)
            apply_move(plan)
    except Refused as refusal:
        raise UsageError(str(refusal), refusal.hint) from None
    except OSError as error:
        raise UsageError(f"{error.filename or old}: {describe(error)}", "nothing was moved") from None
    except CompileError as error:
        reporter.diagnostics([error.diagnostic])
        return UNUSABLE
    if arguments.format == "text":
        _list_changes(plan, reporter)
    report, status = built(root, reporter)
    if arguments.format == "text":
        reporter.finished(report, status)
    else:
        edited = [plan.move.forward(path) for path in plan.rewrites]
        mentions = [mention._asdict() for mention in plan.mentions]
        print(json.dumps({"moved": plan.files.renames, "edited": edited, "mentions": mentions, "status": status}))
    return exit_code(report)


def _path(root: str, written: str, from_disk: Callable[[str, str], str | None]) -> str:
    """A slash at the end is kept."""
    path = written if written.startswith(RES) else from_disk(root, written)
    if path == RES:
        return path
    if not (path := path and resolve(path)):
        raise UsageError(f"{written} is not a path inside the project, {root}")
    return path + "/" * written.endswith(("/", os.sep))


def _list_changes(plan: Plan, reporter: Reporter) -> None:
    def shown(path: str) -> str:
        return shown_path(plan.move.root, path)

    for old, new in plan.files.renames:
        reporter.notice(f"moved {shown(old)} to {shown(new)}")
    for path, rewrite in plan.rewrites.items():
        reporter.notice(f"updated {counted(len(rewrite.edits), 'path')} in {shown(plan.move.forward(path))}")
    for file, line in plan.mentions:
        message = f"{shown(file)}:{line}:1: warning: this still names the old path, and is left for you to change"
        write_lines(sys.stderr, [[(message, "")]])
