"""`gdlisp expand`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, locate, not_a_module
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.compiler.pipeline import compile_module, expand_module
from gdlisp_watch.core.inputs import ImportNeeded
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.sync.files.header import with_header
from gdlisp_watch.sync.jobs.compile_job import internal_error
from gdlisp_watch.sync.preview import Preview, preview
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .lisp file of a project")
    parser.add_argument("--gd", action="store_true", help="print the GDScript instead")


def run(arguments: Namespace) -> int:
    file = arguments.file
    root, path = locate(file, ".")
    reporter = Reporter(root)
    try:
        built = preview(root, [path])
    except CompileError as error:
        reporter.diagnostics([error.diagnostic])
        return UNUSABLE
    if not built.project.is_module(path):
        raise not_a_module(file)
    text, diagnostics = _show(path, built, arguments.gd)
    if text is not None:
        sys.stdout.write(text if text.endswith("\n") or not text else text + "\n")
    reporter.diagnostics(diagnostics)
    return SOURCE_ERRORS if any(diagnostic.severity == "error" for diagnostic in diagnostics) else SUCCESS


def _show(path: str, built: Preview, as_gdscript: bool) -> tuple[str | None, list[Diagnostic]]:
    data = built.project.read(path)
    if data is None or (as_gdscript and built.project.interface(path) is None):
        return None, built.diagnostics
    try:
        if not as_gdscript:
            return expand_module(path, data, built.project, built.options)
        output, diagnostics = compile_module(path, data, Recorder(built.project), built.options)
    except ImportNeeded:  # That import has errors, or is in a cycle.
        return None, built.diagnostics
    except Exception as error:
        return None, [internal_error(path, error)]
    return with_header(path, output.gdscript.encode()).decode() if output else None, diagnostics
