"""`gdlisp format`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from gdlisp_watch.cli.diagnostics import render_plain
from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, UsageError
from gdlisp_watch.cli.reporter import counted
from gdlisp_watch.cli.terminal import printable
from gdlisp_watch.ide.features.formatting import formatted
from gdlisp_watch.sync.files.disk import describe, read_file
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.files.text_file import TextFile
from gdlisp_watch.sync.paths import RES, STATE_FOLDER, on_disk, to_res
from gdlisp_watch.sync.settings.config import find_project, load_settings, module_filter
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, decode, detect_encoding


def add_options(parser: ArgumentParser) -> None:
    meaning = "files and folders (default: the current folder), or - to format standard input"
    parser.add_argument("paths", nargs="*", default=["."], metavar="PATH", help=meaning)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file would change")


def run(arguments: Namespace) -> int:
    if arguments.paths == ["-"]:
        return _format_input(arguments.check)
    files = dict.fromkeys(file for path in arguments.paths for file in _files(path))
    code, changed = SUCCESS, 0
    for file in files:
        root = find_project(file) or os.path.dirname(os.path.abspath(file))
        try:
            if _format_file(file, root, arguments.check):
                changed += 1
                print(f"{'would format' if arguments.check else 'formatted'} {printable(file)}")
        except CompileError as error:
            print(render_plain(error.diagnostic, root) + "\n", file=sys.stderr)
            code = max(code, SOURCE_ERRORS)
        except OSError as error:
            print(f"gdlisp: error: {printable(file)}: {describe(error)}", file=sys.stderr)
            code = UNUSABLE
    code = max(code, SOURCE_ERRORS if changed and arguments.check else SUCCESS)
    outcome = f"{'would change' if arguments.check else 'changed'} {changed} of {counted(len(files), 'file')}"
    print(f"{'failed' if code else 'ok'}: {outcome}")
    return code


def _files(path: str) -> Iterator[str]:
    if path == "-":
        raise UsageError("`-` cannot be given together with files")
    if not os.path.lexists(path):
        raise UsageError(f"there is no file or folder {path}")
    if not os.path.isdir(path):
        if not path.endswith(".lisp"):
            raise UsageError(f"{path} is not a .lisp file", "`gdlisp format -` formats any text from standard input")
        yield path
        return
    root = find_project(path)
    try:
        is_wanted = module_filter(load_settings(root).config) if root else None
    except CompileError as error:
        raise UsageError(f"{error.diagnostic.span.file}: {error}", error.diagnostic.hint) from None
    for folder, folders, names in os.walk(path):
        ignored = {name for name in folders if os.path.lexists(os.path.join(folder, name, ".gdignore"))}
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in ignored)
        sources = (name for name in sorted(names) if name.endswith(".lisp") and not name.startswith("."))
        for file in (os.path.normpath(os.path.join(folder, name)) for name in sources):
            if not (root and is_wanted) or is_wanted(to_res(root, file) or ""):
                yield file


def _format_file(file: str, root: str, only_check: bool) -> bool:
    path = to_res(root, file) or file
    is_built = os.path.isdir(on_disk(root, STATE_FOLDER))
    with writing(root) if is_built and not only_check else nullcontext():
        decode(read_file(file, MAX_SOURCE_BYTES + 1)[0], path)  # It refuses what is too large, or not Unicode.
        source = TextFile(Path(file))
        text = formatted(source.text, path, partial(_read, root))
        return text != source.text if only_check else source.replace(text)


def _format_input(only_check: bool) -> int:
    """After an error the text comes out as it went in, since an editor may replace its buffer with the output."""
    root, data = find_project(".") or ".", sys.stdin.buffer.read()
    mark, encoding = detect_encoding(data)
    path = to_res(root, "<stdin>") or RES
    result, code, text = data, SUCCESS, ""
    try:
        text = decode(data, path)
        result = mark + formatted(data[len(mark) :].decode(encoding), path, partial(_read, root)).encode(encoding)
    except CompileError as error:
        print(render_plain(error.diagnostic, root, text), file=sys.stderr)
        code = SOURCE_ERRORS
    if only_check:
        return code if result == data else SOURCE_ERRORS
    sys.stdout.buffer.write(result)
    return code


def _read(root: str, path: str) -> bytes | None:
    try:
        return read_file(on_disk(root, path), MAX_SOURCE_BYTES + 1)[0]
    except OSError:
        return None
