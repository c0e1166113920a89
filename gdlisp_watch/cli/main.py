"""The entry point. Each command imports only what it needs."""

from __future__ import annotations

import gc
import io
import os
import sys
from argparse import Namespace

from gdlisp_watch.cli.arguments import parse
from gdlisp_watch.cli.errors import INTERRUPTED, SOURCE_ERRORS, UNUSABLE, UsageError

# The build collects garbage after each module. By default, Python would spend a fifth of the time doing so within one.
ALLOCATIONS_PER_COLLECTION = 50_000


def main(arguments: list[str] | None = None) -> int:
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    _prepare_streams()
    try:
        code = _run(parse(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        if arguments is None:
            gc.freeze()  # The process is ending, and Python's last collections would take a tenth of a small build.
        return code
    except UsageError as error:
        _complain(str(error), error.hint)
        return UNUSABLE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # The reader has seen enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOURCE_ERRORS
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
        return UNUSABLE


def _run(arguments: Namespace) -> int:
    if arguments.command == "watch":
        from gdlisp_watch.cli import watch

        return watch.run(arguments)
    if arguments.command == "expand":
        from gdlisp_watch.cli import expand

        return expand.run(arguments.file, arguments.gd)
    if arguments.command == "trace":
        from gdlisp_watch.cli import trace

        return trace.run(arguments.location, arguments.project, arguments.format == "json")
    if arguments.command == "init":
        from pathlib import Path

        from gdlisp_watch.cli import init

        return init.run(Path(arguments.path))
    if arguments.command == "repl":
        from pathlib import Path

        from gdlisp_watch.cli import repl

        return repl.run(Path(arguments.path), arguments.dialect)
    from gdlisp_watch.cli import builds

    return builds.COMMANDS[arguments.command](arguments)


def _prepare_streams() -> None:
    """A pipe gets UTF-8 whatever the locale, and no path or message can fail to be printed."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _complain(message: str, hint: str | None = None) -> None:
    print(f"gdlisp: error: {message}", file=sys.stderr)
    if hint:
        print(f"  hint: {hint}", file=sys.stderr)
