"""`gdlisp repl`: reads inputs from a terminal or a pipe, and shows what each gives."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from gdlisp_watch import __version__
from gdlisp_watch.cli.dialogue import Screen, is_typed, read_inputs
from gdlisp_watch.cli.errors import SUCCESS, UNUSABLE, UsageError
from gdlisp_watch.cli.options import add_path
from gdlisp_watch.cli.prompt_commands import help_commands
from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.compiler.prompt import matching_names
from gdlisp_watch.compiler.session import Quit, ScriptSession, Session
from gdlisp_watch.sync.preview import LoadedModules
from gdlisp_watch.sync.settings.config import find_project
from gdlisp_watch.syntax.diagnostics import CompileError

_UNTIL_CTRL_C = 2**62


def add_options(parser: ArgumentParser) -> None:
    add_path(parser, "where to look for a project whose modules `use` can import")
    parser.add_argument("--dialect", choices=("lisp", "script"), default="lisp", help="the language at the prompt")


def run(arguments: Namespace) -> int:
    path, dialect = arguments.path, arguments.dialect
    if not os.path.lexists(path):
        raise UsageError(f"there is no file or folder {path}")
    root = find_project(path)
    screen = Screen(root or ".")
    try:
        modules = LoadedModules(root)
    except CompileError as error:
        screen.report(error.diagnostic)
        return UNUSABLE
    budget = _UNTIL_CTRL_C if is_typed() else modules.options.macro_budget
    session = (ScriptSession if dialect == "script" else Session)(modules.options, modules, screen, budget)
    session.commands |= help_commands(root, modules, screen)
    if is_typed():
        print(f"GDLisp {__version__} for Godot {modules.options.target.major}. (help) tells more; Ctrl-D ends it.")
    for text in read_inputs(dialect, lambda: f"{dialect}> ", partial(matching_names, session.names)):
        try:
            on_deep_stack(partial(session.run, text, screen.keep(text)), session.interrupt)
        except Quit:
            break
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
    return SUCCESS
