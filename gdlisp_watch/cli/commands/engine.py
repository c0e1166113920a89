"""`gdlisp engine`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, UsageError, require_project
from gdlisp_watch.cli.options import add_godot, add_path
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.cli.terminal import shown_path, write_lines
from gdlisp_watch.engine.target import ENGINE_FILE
from gdlisp_watch.sync.engine.dump import dump_api
from gdlisp_watch.sync.engine.program import GodotError, find_godot
from gdlisp_watch.sync.engine.update import store_engine
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.settings.config import load_settings
from gdlisp_watch.syntax.diagnostics import CompileError


def add_options(parser: ArgumentParser) -> None:
    add_path(parser)
    add_godot(parser)


def run(arguments: Namespace) -> int:
    root = require_project(arguments.path)
    reporter = Reporter(root)
    try:
        if load_settings(root, with_engine=False).options.target.major == 3:
            raise UsageError("this command is for Godot 4", "Godot 3's classes are all known, and no longer change")
        with ending_as_on_ctrl_c():
            dump = dump_api(root, find_godot(4, arguments.godot))
            with writing(root, reporter.waiting):
                differences, has_changed = store_engine(root, dump)
    except GodotError as error:
        raise UsageError(str(error), error.hint) from None
    except CompileError as error:
        reporter.diagnostics([error.diagnostic])
        return UNUSABLE
    for extension in dump.not_loaded:
        message = "error: Godot could not load this extension here, so what was known of its classes is kept"
        write_lines(sys.stderr, [[(f"{shown_path(root, extension)}: {message}", "")]])
    classes = differences.get("classes", {}).values()
    added = sum("parent" in row for row in classes)
    file = shown_path(root, ENGINE_FILE)
    reporter.notice(
        f"{f'wrote {file}' if has_changed else f'{file} is up to date'}: Godot {differences['godot']}; "
        f"classes: {added} new, {len(classes) - added} changed, {len(differences.get('absent', ()))} absent"
    )
    return SOURCE_ERRORS if dump.not_loaded else SUCCESS
