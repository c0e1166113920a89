"""`gdlisp init`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from gdlisp_watch.cli.building import build
from gdlisp_watch.cli.errors import SUCCESS, UNUSABLE, UsageError
from gdlisp_watch.cli.options import add_path
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.terminal import printable, shown_path, write_lines
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.settings.config import find_project
from gdlisp_watch.sync.setup.plugin import FOLDER
from gdlisp_watch.sync.setup.project import Changes, add_gdlisp, copy_template, is_blank
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    add_path(parser, "a Godot project, or a new or empty folder for a new game")


def run(arguments: Namespace) -> int:
    path = Path(arguments.path)
    is_new = is_blank(path)
    if is_new:
        copy_template(path)
    root = find_project(path)
    if root is None:
        hint = "name a Godot project, or a new folder for a new game: `gdlisp init my-game`"
        raise UsageError(f"{printable(os.path.abspath(path))} is neither in a Godot project nor an empty folder", hint)
    reporter = Reporter(root)
    try:
        with writing(root, reporter.waiting):
            changes = add_gdlisp(Path(root), is_new)
    except CompileError as error:
        reporter.diagnostics([error.diagnostic])
        return UNUSABLE
    for backup in changes.backups:
        message = (
            f"gdlisp: warning: a file of the plugin had been edited, and is saved as {os.path.relpath(backup, root)}"
        )
        write_lines(sys.stderr, [[(message, "")]])
    if is_new:
        return _build_new_game(root, reporter)
    for line in _account(root, changes):
        reporter.notice(line)
    return SUCCESS


def _build_new_game(root: str, reporter: Reporter) -> int:
    """The editor opens the main scene before it starts the watcher, so the scene's scripts must be there."""
    reporter.notice(f"made a game for Godot 4 in {root}")
    code = build(root, reporter)
    reporter.notice(f"next: open {shown_path(root, 'res://project.godot')} in Godot, and press Play")
    return code


def _account(root: str, changes: Changes) -> list[str]:
    def shown(name: str) -> str:
        return shown_path(root, f"res://{name}")

    steps = [
        (changes.wrote_config, f"wrote {shown('gdlisp.toml')}"),
        (changes.wrote_ignore_lines, f"added the cache and the backups to {shown('.gitignore')}"),
        (changes.wrote_plugin, f"installed the plugin for Godot {changes.major} in {shown(FOLDER)}"),
        (changes.enabled_plugin, f"enabled the plugin in {shown('project.godot')}"),
        (
            changes.wrote_plugin or changes.enabled_plugin,
            "next: open the project in Godot. If it is open, restart Godot, and look in Project Settings > Plugins",
        ),
    ]
    return [line for is_done, line in steps if is_done] or [f"{root} is set up already"]
