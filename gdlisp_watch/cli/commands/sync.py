"""`gdlisp sync`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.building import build_as_asked
from gdlisp_watch.cli.errors import require_project
from gdlisp_watch.cli.options import add_path, add_sync_options


def add_options(parser: ArgumentParser) -> None:
    add_path(parser)
    add_sync_options(parser)


def run(arguments: Namespace) -> int:
    return build_as_asked(require_project(arguments.path), arguments)
