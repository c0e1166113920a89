"""The command line's grammar and help."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from importlib import import_module
from typing import Protocol, cast

from gdlisp_watch import __version__
from gdlisp_watch.cli.errors import UsageError
from gdlisp_watch.syntax.diagnostics import nearest

_COMMANDS = {
    "init": "start a new game, or add GDLisp and the editor plugin to a Godot project",
    "sync": "bring every generated .gd file up to date, once",
    "watch": "sync, and then again after each change, until stopped",
    "run": "build, start the game, and send it each change",
    "check": "report errors, and write nothing",
    "move": "move a source or a folder, and update the paths that name it",
    "convert": "turn GDScript into Lisp",
    "format": "indent Lisp files, and tidy their spacing",
    "engine": "learn the classes of your own Godot and its extensions",
    "clean": "remove what sync generated, and nothing else",
    "expand": "print a module with its macros expanded",
    "trace": "give the Lisp location of a line of generated GDScript",
    "repl": "evaluate GDLisp at a prompt, without Godot",
    "lsp": "serve the Language Server Protocol on standard input and output",
    "edit": "carry out a request of the editor plugin",
    "relay": "serve the editor plugin's prompt into the game",
}
_FILES_USAGE = "gdlisp [OPTION...] FILE-OR-FOLDER..."
_EXIT_CODES = "exit codes: 0 success, 1 the sources have errors, 2 wrong usage or an unusable project"


class _Command(Protocol):
    """A file of `commands/`."""

    def add_options(self, parser: ArgumentParser) -> None: ...

    def run(self, arguments: Namespace) -> int: ...


def parse(arguments: list[str]) -> Namespace:
    """The result's `run` is the command. No other is loaded, since start-up time is most of a small build."""
    if sys.platform == "win32":
        arguments = with_wildcards_expanded(arguments)
    name, *rest = arguments or ["repl"]
    if name in _COMMANDS:
        summary = _COMMANDS[name]
        parser = _parser(f"gdlisp {name}", f"{summary[0].upper()}{summary[1:]}.")
        end = rest.index("--") if name == "run" and "--" in rest else len(rest)
        return _prepared(parser, name).parse_args(rest[:end], Namespace(passed_on=rest[end + 1 :]))
    if name == "help" and not os.path.lexists(name):
        return parse([*rest[:1], "--help"])
    if not name.startswith("-") and not os.path.lexists(name) and (near := nearest(name, _COMMANDS)):
        raise UsageError(f"there is no command or file `{name}`", f"did you mean `gdlisp {near}`?")
    parser = _parser("gdlisp", _overview())
    parser.usage = f"gdlisp COMMAND [OPTION...]\n       {_FILES_USAGE}\n       gdlisp"
    parsed = _prepared(parser, "files").parse_intermixed_args(arguments)
    if parsed.files[0] in _COMMANDS and not os.path.lexists(parsed.files[0]):
        raise UsageError("options come after the command", f"write `gdlisp {parsed.files[0]}` first")
    return parsed


def with_wildcards_expanded(arguments: list[str]) -> list[str]:
    """On Windows that is left to each program. What follows `--` is for another program."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    expanded: list[str] = []
    for argument in arguments[:end]:
        if "*" in argument or "?" in argument:
            from glob import glob

            expanded += sorted(glob(argument.replace("[", "[[]"))) or [argument]
        else:
            expanded.append(argument)
    return expanded + arguments[end:]


def _prepared(parser: ArgumentParser, name: str) -> ArgumentParser:
    command = cast(_Command, import_module(f"gdlisp_watch.cli.commands.{name}"))
    command.add_options(parser)
    parser.set_defaults(run=command.run)
    return parser


def _parser(program: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(
        program,
        description=description,
        epilog=_EXIT_CODES,
        formatter_class=lambda prog: RawDescriptionHelpFormatter(prog, width=100),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gdlisp {__version__}")
    return parser


def _overview() -> str:
    commands = "\n".join(f"  {name:9}{summary}" for name, summary in _COMMANDS.items())
    return (
        f"Compiles GDLisp to GDScript, for Godot 4 and Godot 3.\n\ncommands:\n{commands}\n\n"
        "`gdlisp COMMAND --help` tells more. With no arguments, gdlisp opens the REPL."
    )
