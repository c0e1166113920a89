"""`gdlisp repl`: reads inputs from a terminal or a pipe, and shows what each gives."""

from __future__ import annotations

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

from gdlisp_watch import __version__
from gdlisp_watch.cli.diagnostics import Renderer
from gdlisp_watch.cli.errors import SUCCESS, UNUSABLE, UsageError
from gdlisp_watch.cli.options import add_path
from gdlisp_watch.cli.terminal import is_terminal, write_lines
from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.compiler.session import Quit, ScriptSession, Session
from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.engine.target import GODOT_4
from gdlisp_watch.expand.library import NoProject
from gdlisp_watch.sync.preview import preview
from gdlisp_watch.sync.settings.config import find_project
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.partial import PartialInput

_UNTIL_CTRL_C = 2**62


def add_options(parser: ArgumentParser) -> None:
    add_path(parser, "where to look for a project whose modules `use` can import")
    parser.add_argument("--dialect", choices=("lisp", "script"), default="lisp", help="the language at the prompt")


def run(arguments: Namespace) -> int:
    path, dialect = arguments.path, arguments.dialect
    if not os.path.lexists(path):
        raise UsageError(f"there is no file or folder {path}")
    root = find_project(path)
    screen = _Screen(root or ".")
    try:
        modules = _Modules(root)
    except CompileError as error:
        screen.report(error.diagnostic)
        return UNUSABLE
    is_typed = sys.stdin is not None and sys.stdin.isatty()
    budget = _UNTIL_CTRL_C if is_typed else modules.options.macro_budget
    session = (ScriptSession if dialect == "script" else Session)(modules.options, modules, screen, budget)
    if is_typed:
        print(f"GDLisp {__version__} for Godot {modules.options.target.major}. (quit) or Ctrl-D ends it.")
    if is_typed and is_terminal(sys.stdout):
        from gdlisp_watch.cli.prompt import typed_inputs

        inputs = typed_inputs(dialect, session.names)
    else:
        inputs = _plain_inputs(dialect) if is_typed else _piped_inputs()
    for text in inputs:
        try:
            on_deep_stack(partial(session.run, text, screen.keep(text)), session.interrupt)
        except Quit:
            break
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
    return SUCCESS


def _plain_inputs(dialect: str) -> Iterator[str]:
    """For a terminal that cannot edit a line, such as one inside Emacs."""
    pending = PartialInput()
    while True:
        try:
            if pending.add(input("... " if pending.text else f"{dialect}> ") + "\n"):
                yield pending.text
                pending = PartialInput()
        except KeyboardInterrupt:
            print()
            pending = PartialInput()
        except EOFError:
            return


def _piped_inputs() -> Iterator[str]:
    """Each input is answered as soon as its last line has come, so that another program can hold a dialogue."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace", newline=None)
    pending = PartialInput()
    for line in sys.stdin or ():
        if pending.add(line):
            yield pending.text
            pending = PartialInput()
    yield pending.text


class _Screen:
    def __init__(self, root: str) -> None:
        self._root = root
        self._inputs: dict[str, str] = {}
        self._is_in_line = False

    def keep(self, text: str) -> str:
        """Gives the name under which diagnostics show this input."""
        name = f"<input {len(self._inputs) + 1}>"
        self._inputs[name] = text
        return name

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        sys.stdout.flush()
        self._is_in_line = not text.endswith("\n") if text else self._is_in_line

    def show_value(self, text: str) -> None:
        self.write("\n" * self._is_in_line + text + "\n")

    def report(self, diagnostic: Diagnostic) -> None:
        files = {place.file for place in (diagnostic.span, *(note.span for note in diagnostic.notes)) if place}
        texts = {file: self._inputs[file] for file in files if file in self._inputs}
        write_lines(sys.stderr, Renderer(self._root, texts).render(diagnostic))


class _Modules:
    """The project as the last `use` found it."""

    def __init__(self, root: str | None) -> None:
        self._root = root
        self._loaded: list[str] = []
        self._project: Project = NoProject()
        self.options = Options(GODOT_4)
        if root:
            self._project, self.options, *_ = preview(root, [])

    def load(self, path: str) -> list[Diagnostic]:
        if self._root is None:
            return []
        found = preview(self._root, [*self._loaded, path])
        # A module that has broken meanwhile must not take away what was imported from it.
        if all(found.project.interface(loaded) for loaded in self._loaded):
            self._project = found.project
        if found.project.interface(path) and path not in self._loaded:
            self._loaded.append(path)
        return [diagnostic for diagnostic in found.diagnostics if diagnostic.severity == "error"]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._project, name)
