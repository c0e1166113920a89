"""Builds some modules in memory, for the commands that only show something."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.plan.records import Record
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic


class Preview(NamedTuple):
    project: Project
    """It has the interfaces of the modules that were asked for, and of all that those import."""
    options: Options
    diagnostics: list[Diagnostic]
    records: dict[str, Record]


def preview(root: str, paths: Iterable[str]) -> Preview:
    """Paths that are not modules are passed over. Raises CompileError when the project's settings are unusable."""
    builder = Builder(root, "check")
    builder.look_everywhere()
    report = builder.build(Request(only=tuple(paths)))
    assert report is not None
    model, schedule = builder.model, builder.schedule
    if model is None or schedule is None:
        error = report.diagnostics[0]
        raise CompileError(error.code, error.message, error.span, error.hint, error.notes)
    diagnostics = [diagnostic for _, found in sorted(model.graph.diagnostics.items()) for diagnostic in found]
    return Preview(schedule, model.world.options, diagnostics, model.cache.records)
