"""The commands that run one build: `sync`, `check`, `clean` and `gdlisp FILE-OR-FOLDER...`."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable

from gdlisp_watch.cli.errors import SOURCE_ERRORS, SUCCESS, UNUSABLE, not_a_module, require_project
from gdlisp_watch.cli.reporter import Reporter, counted
from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.files.outputs import Mode
from gdlisp_watch.sync.files.status import Report, StatusFile
from gdlisp_watch.sync.paths import to_res
from gdlisp_watch.sync.settings.config import load_settings, module_filter
from gdlisp_watch.syntax.diagnostics import CompileError


def sync(arguments: Namespace) -> int:
    return _build(require_project(arguments.path), "write", arguments)


def check(arguments: Namespace) -> int:
    arguments.force = arguments.adopt = arguments.explain = False
    return _build(require_project(arguments.path), "check-outputs" if arguments.outputs else "check", arguments)


def files(arguments: Namespace) -> int:
    by_project: dict[str, list[str]] = {}
    for path in arguments.files:
        by_project.setdefault(require_project(path), []).append(path)
    return max(_build(root, "write", arguments, paths) for root, paths in by_project.items())


def clean(arguments: Namespace) -> int:
    from gdlisp_watch.sync.clean import clean

    root = require_project(arguments.path)
    reporter = Reporter(root, as_json=arguments.format == "json")
    with writing(root, reporter.waiting):
        try:
            report = clean(root)
        except CompileError as error:
            report = Report(0, 0, {}, [], [error.diagnostic], unusable=True)
    status = StatusFile(root)
    status.finish(report)
    reporter.finished(report, status.status, f"removed {counted(len(report.changed), 'generated file')}")
    return exit_code(report)


def exit_code(report: Report) -> int:
    return UNUSABLE if report.unusable else SOURCE_ERRORS if report.errors else SUCCESS


def _build(root: str, mode: Mode, arguments: Namespace, paths: list[str] | None = None) -> int:
    reporter = Reporter(root, as_json=arguments.format == "json", explain=arguments.explain)
    builder = Builder(root, mode)
    with writing(root, reporter.waiting):
        builder.look_everywhere()
        only = None if paths is None else _select(builder, paths)
        try:
            report = builder.build(
                Request(arguments.force, arguments.adopt, arguments.jobs, only, {}, reporter.progress)
            )
        except KeyboardInterrupt:
            builder.sign_off()
            raise
        finally:
            reporter.end_progress()
    assert report is not None
    action = None if mode == "write" else f"checked {counted(report.modules, 'module')}"
    reporter.finished(report, builder.status_file.status, action)
    return exit_code(report)


def _select(builder: Builder, paths: list[str]) -> tuple[str, ...] | None:
    """The modules that these files and folders stand for."""
    try:
        is_wanted = module_filter(load_settings(builder.root).config)
    except CompileError:  # The build reports it.
        return None
    modules = {path for path in builder.snapshot.sources if path.endswith(".lisp") and is_wanted(path)}
    selected: set[str] = set()
    for path in paths:
        inside = to_res(builder.root, path) or path
        if os.path.isdir(path):
            selected.update(module for module in modules if module.startswith(inside.removesuffix("/") + "/"))
        elif inside in modules:
            selected.add(inside)
        else:
            raise not_a_module(path)
    return tuple(selected)


COMMANDS: dict[str, Callable[[Namespace], int]] = {"sync": sync, "check": check, "clean": clean, "files": files}
