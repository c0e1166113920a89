"""`gdlisp trace`."""

from __future__ import annotations

import json
import re
import sys
from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, UsageError, locate, require_project
from gdlisp_watch.cli.options import add_format, add_project
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.terminal import shown_path
from gdlisp_watch.sync.settings.config import load_settings
from gdlisp_watch.sync.trace import NoSource, OutOfDate, Tracer
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

# A path may hold spaces and brackets. An exported Godot 3 game names its scripts `.gdc`.
_LOCATION = re.compile(r"(res://(?:(?!res://).){1,1024}?\.gd)c?:([0-9]{1,9})(?![0-9])")


def add_options(parser: ArgumentParser) -> None:
    meaning = "without it, copy Godot's output from standard input, with each generated location replaced"
    parser.add_argument(
        "location", nargs="?", metavar="FILE.gd:LINE", help=f"a file's path, or a res:// path; {meaning}"
    )
    add_project(parser)
    add_format(parser, "the location as an object")


def run(arguments: Namespace) -> int:
    location, project, as_json = arguments.location, arguments.project, arguments.format == "json"
    if location is None:
        if as_json:
            raise UsageError("--format json needs a location, FILE.gd:LINE")
        root, output, line = require_project(project), None, 0
    elif match := re.fullmatch(r"(.+\.gd):([0-9]{1,9})(?::[0-9]+)?", location, re.DOTALL):
        (root, output), line = locate(match[1], project), int(match[2])
    else:
        raise UsageError(f"`{location}` is not a location", "write it as FILE.gd:LINE, such as res://player.gd:12")
    try:
        load_settings(root)
        return _copy_input(root) if output is None else _trace_one(root, output, line, as_json)
    except CompileError as error:
        Reporter(root).diagnostics([error.diagnostic])
        return UNUSABLE


def _trace_one(root: str, output: str, line: int, as_json: bool) -> int:
    try:
        span = Tracer(root).trace(output, line)
    except OutOfDate as error:
        print(f"gdlisp: error: {error}\n  hint: run `gdlisp sync`", file=sys.stderr)
        return SOURCE_ERRORS
    except NoSource as error:
        raise UsageError(str(error)) from None
    print(json.dumps({"file": span.file, "line": span.line, "column": span.column}) if as_json else _place(root, span))
    return SUCCESS


def _copy_input(root: str) -> int:
    """All else passes through byte for byte, a line at a time."""
    tracer = Tracer(root)

    def replace(match: re.Match[str]) -> str:
        try:
            return _place(root, tracer.trace(match[1], int(match[2])))
        except (NoSource, CompileError):
            return match[0]

    for line in sys.stdin.buffer:
        text = _LOCATION.sub(replace, line.decode("utf-8", "surrogateescape"))
        sys.stdout.buffer.write(text.encode("utf-8", "surrogateescape"))
        sys.stdout.buffer.flush()
    return SUCCESS


def _place(root: str, span: Span) -> str:
    return f"{shown_path(root, span.file)}:{span.line}:{span.column}"
