"""`gdlisp FILE-OR-FOLDER...`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from functools import partial

from gdlisp_watch.cli.building import build_as_asked
from gdlisp_watch.cli.errors import in_project, not_a_module, require_project
from gdlisp_watch.cli.options import add_sync_options
from gdlisp_watch.sync.builder import Builder
from gdlisp_watch.sync.settings.config import load_settings, module_filter
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE-OR-FOLDER", help="compile these, with what they import")
    add_sync_options(parser)


def run(arguments: Namespace) -> int:
    by_project: dict[str, list[str]] = {}
    for path in arguments.files:
        by_project.setdefault(require_project(path), []).append(path)
    return max(build_as_asked(root, arguments, partial(_select, paths=paths)) for root, paths in by_project.items())


def _select(builder: Builder, paths: list[str]) -> tuple[str, ...] | None:
    """The modules that these files and folders stand for."""
    try:
        is_wanted = module_filter(load_settings(builder.root).config)
    except CompileError:  # The build reports it.
        return None
    modules = {path for path in builder.snapshot.sources if path.endswith(".lisp") and is_wanted(path)}
    selected: set[str] = set()
    for path in paths:
        inside = in_project(builder.root, path) or path
        if os.path.isdir(path):
            selected.update(module for module in modules if module.startswith(inside.removesuffix("/") + "/"))
        elif inside in modules:
            selected.add(inside)
        else:
            raise not_a_module(path)
    return tuple(selected)
