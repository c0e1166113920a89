"""The options that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 2**31):
        raise ArgumentTypeError(f"`{text}` is not a whole number above 0")
    return int(text)


def add_path(parser: ArgumentParser, meaning: str = "a folder or file in the project") -> None:
    parser.add_argument("path", nargs="?", default=".", metavar="PATH", help=f"{meaning} (default: the current folder)")


def add_project(parser: ArgumentParser) -> None:
    parser.add_argument("--project", default=".", metavar="PATH", help="the project that res:// paths belong to")


def add_format(parser: ArgumentParser, meaning: str = "the status object, one a line") -> None:
    parser.add_argument("--format", choices=("text", "json"), default="text", help=f"with json, print {meaning}")


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", "-j", type=positive, metavar="N", help="use at most N processes (default: all cores)")


def add_godot(parser: ArgumentParser) -> None:
    meaning = "the engine to run (default: $GODOT, then PATH and the usual places)"
    parser.add_argument("--godot", metavar="PROGRAM", help=meaning)


def add_sync_options(parser: ArgumentParser, when: str = "") -> None:
    parser.add_argument("--force", action="store_true", help=f"compile every module again{when}")
    parser.add_argument(
        "--adopt", action="store_true", help=f"take over foreign .gd files{when}, saving each as .gd.bak"
    )
    parser.add_argument("--explain", action="store_true", help="say why each module was compiled")
    add_jobs(parser)
    add_format(parser)
