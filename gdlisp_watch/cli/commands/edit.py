"""`gdlisp edit`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from inspect import signature
from pathlib import Path
from typing import Any

from gdlisp_watch.cli.building import built
from gdlisp_watch.cli.errors import SUCCESS, UsageError, require_project
from gdlisp_watch.cli.options import add_project
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.edit.errors import Declined
from gdlisp_watch.edit.requests import HANDLERS
from gdlisp_watch.sync.files.disk import describe
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("request", choices=HANDLERS, metavar="REQUEST", help=", ".join(HANDLERS))
    parser.add_argument("file", metavar="FILE", help="the request's fields, as a JSON object")
    add_project(parser)


def run(arguments: Namespace) -> int:
    """The answer is one line of ASCII, which no code page can spoil. It has a `problem` if nothing was done."""
    root, handler = require_project(arguments.project), HANDLERS[arguments.request]
    try:
        fields = json.loads(Path(arguments.file).read_bytes())
        signature(handler.run).bind(root, **fields)
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(f"{arguments.file} holds no such request: {error}", "run `gdlisp init` again") from None
    answer: dict[str, Any]
    try:
        answer = handler.run(root, **fields)
        if handler.writes:
            built(root, Reporter(root, as_json=True))
    except Declined as reason:
        answer = {"problem": str(reason)}
    except CompileError as error:
        answer = {"problem": f"{error.diagnostic.span.file}: {error.diagnostic.message}."}
    except (OSError, UnicodeError) as error:
        answer = {"problem": f"{error.filename}: {describe(error)}." if isinstance(error, OSError) else f"{error}."}
    print(json.dumps(answer))
    return SUCCESS
