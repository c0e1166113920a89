"""What every command has around it: its streams, and the reporting of what stops it."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys

from gdlisp_watch.cli.errors import SOURCE_ERRORS, UNUSABLE, UsageError, require_project


def run_as_process(arguments: list[str]) -> int:
    if sys.platform != "win32":  # Whoever started us may ignore it, and then we could not wait for our own workers.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        return run_command(arguments)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Python's own exit would show a traceback for it.
        gc.freeze()  # Python's last collections would take a tenth of a small build.


def run_command(arguments: list[str]) -> int:
    _prepare_streams()
    try:
        code = _run(arguments)
        sys.stdout.flush()
        return code
    except UsageError as error:
        _complain(str(error), error.hint)
        return UNUSABLE
    except BrokenPipeError:  # The reader has seen enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOURCE_ERRORS
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
        return UNUSABLE


def _run(arguments: list[str]) -> int:
    match arguments:
        # Setting up the parser would be a fifteenth of a build with nothing to do.
        case ["sync", *paths] if len(paths) < 2 and all(os.path.isdir(each) and each[0] != "-" for each in paths):
            from gdlisp_watch.cli.building import build
            from gdlisp_watch.cli.reporter import Reporter

            root = require_project(paths[0] if paths else ".")
            return build(root, Reporter(root))
    from gdlisp_watch.cli.arguments import parse

    parsed = parse(arguments)
    code: int = parsed.run(parsed)
    return code


def _prepare_streams() -> None:
    """A pipe gets UTF-8 whatever the locale, and no path or message can fail to be printed."""
    # Godot 3 reads a child's output in the ANSI code page, so on Windows its plugin asks for that.
    piped = "mbcs" if sys.platform == "win32" and os.environ.get("GDLISP_OUTPUT_ENCODING") == "mbcs" else "utf-8"
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else piped, errors="backslashreplace")


def _complain(message: str, hint: str | None = None) -> None:
    print(f"gdlisp: error: {message}", file=sys.stderr)
    if hint:
        print(f"  hint: {hint}", file=sys.stderr)
