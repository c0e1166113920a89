"""The command line's grammar and help."""

from __future__ import annotations

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable

from gdlisp_watch import __version__
from gdlisp_watch.cli.errors import UsageError
from gdlisp_watch.syntax.diagnostics import nearest

_FILES_USAGE = "gdlisp [OPTION...] FILE-OR-FOLDER..."
_EXIT_CODES = "exit codes: 0 success, 1 the sources have errors, 2 wrong usage or an unusable project"


def parse(arguments: list[str]) -> Namespace:
    """Only the parser of the command in use is built, since start-up time is most of a small build."""
    name, *rest = arguments or ["repl"]
    if name in _COMMANDS:
        summary, add_options = _COMMANDS[name]
        parser = _parser(f"gdlisp {name}", f"{summary[0].upper()}{summary[1:]}.")
        add_options(parser)
        return parser.parse_args(rest, Namespace(command=name))
    if name == "help" and not os.path.lexists(name):
        return parse([*rest[:1], "--help"])
    if not name.startswith("-") and not os.path.lexists(name) and (near := nearest(name, _COMMANDS)):
        raise UsageError(f"there is no command or file `{name}`", f"did you mean `gdlisp {near}`?")
    parser = _parser("gdlisp", _overview())
    parser.usage = f"gdlisp COMMAND [OPTION...]\n       {_FILES_USAGE}\n       gdlisp"
    parser.add_argument("files", nargs="+", metavar="FILE-OR-FOLDER", help="compile these, with what they import")
    _sync_options(parser)
    parsed = parser.parse_intermixed_args(arguments, Namespace(command="files"))
    if parsed.files[0] in _COMMANDS and not os.path.lexists(parsed.files[0]):
        raise UsageError("options come after the command", f"write `gdlisp {parsed.files[0]}` first")
    return parsed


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
    commands = "\n".join(f"  {name:8}{summary}" for name, (summary, _) in _COMMANDS.items())
    return (
        f"Compiles GDLisp to GDScript, for Godot 4 and Godot 3.\n\ncommands:\n{commands}\n\n"
        "`gdlisp COMMAND --help` tells more. With no arguments, gdlisp opens the REPL."
    )


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 2**31):
        raise ArgumentTypeError(f"`{text}` is not a whole number above 0")
    return int(text)


def _path(parser: ArgumentParser, meaning: str = "a folder or file in the project") -> None:
    parser.add_argument("path", nargs="?", default=".", metavar="PATH", help=f"{meaning} (default: the current folder)")


def _format(parser: ArgumentParser, meaning: str = "the status object, one a line") -> None:
    parser.add_argument("--format", choices=("text", "json"), default="text", help=f"with json, print {meaning}")


def _jobs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", "-j", type=_positive, metavar="N", help="use at most N processes (default: all cores)"
    )


def _sync_options(parser: ArgumentParser, when: str = "") -> None:
    parser.add_argument("--force", action="store_true", help=f"compile every module again{when}")
    parser.add_argument(
        "--adopt", action="store_true", help=f"take over foreign .gd files{when}, saving each as .gd.bak"
    )
    parser.add_argument("--explain", action="store_true", help="say why each module was compiled")
    _jobs(parser)
    _format(parser)


def _sync(parser: ArgumentParser) -> None:
    _path(parser)
    _sync_options(parser)


def _watch(parser: ArgumentParser) -> None:
    _path(parser)
    parser.add_argument(
        "--poll", action="store_true", help="look for changes regularly, on a disk that sends no events"
    )
    parser.add_argument("--parent", type=_positive, metavar="PID", help="end when that process does")
    _sync_options(parser, " in the first build")


def _check(parser: ArgumentParser) -> None:
    _path(parser)
    parser.add_argument("--outputs", action="store_true", help="a missing or stale .gd file is an error too")
    _jobs(parser)
    _format(parser)


def _init(parser: ArgumentParser) -> None:
    _path(parser, "a Godot project, or a new or empty folder for a new game")


def _clean(parser: ArgumentParser) -> None:
    _path(parser)
    _format(parser)


def _expand(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .lisp file of a project")
    parser.add_argument("--gd", action="store_true", help="print the GDScript instead")


def _trace(parser: ArgumentParser) -> None:
    meaning = "without it, copy Godot's output from standard input, with each generated location replaced"
    parser.add_argument(
        "location", nargs="?", metavar="FILE.gd:LINE", help=f"a file's path, or a res:// path; {meaning}"
    )
    parser.add_argument("--project", default=".", metavar="PATH", help="the project that res:// paths belong to")
    _format(parser, "the location as an object")


def _repl(parser: ArgumentParser) -> None:
    _path(parser, "where to look for a project whose modules `use` can import")
    parser.add_argument("--dialect", choices=("lisp", "script"), default="lisp", help="the language at the prompt")


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "init": ("start a new game, or add GDLisp and the editor plugin to a Godot project", _init),
    "sync": ("bring every generated .gd file up to date, once", _sync),
    "watch": ("sync, and then again after each change, until stopped", _watch),
    "check": ("report errors, and write nothing", _check),
    "clean": ("remove what sync generated, and nothing else", _clean),
    "expand": ("print a module with its macros expanded", _expand),
    "trace": ("give the Lisp location of a line of generated GDScript", _trace),
    "repl": ("evaluate GDLisp at a prompt, without Godot", _repl),
}
