"""Builds some modules in memory, for the commands that only show something."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.engine.target import GODOT_4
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
    report = builder.build(Request(only=tuple(paths), checks=False))
    assert report is not None
    model, schedule = builder.model, builder.schedule
    if model is None or schedule is None:
        error = report.diagnostics[0]
        raise CompileError(error.code, error.message, error.span, error.hint, error.notes)
    diagnostics = [diagnostic for _, found in sorted(model.graph.diagnostics.items()) for diagnostic in found]
    return Preview(schedule, model.world.options, diagnostics, model.cache.records)


class LoadedModules:
    """The project as a prompt's last `use` found it."""

    def __init__(self, root: str | None) -> None:
        from gdlisp_watch.expand.library import NoProject

        self._root = root
        self._loaded: list[str] = []
        self._project: Project = NoProject()
        self.options = Options(GODOT_4)
        if root:
            self._project, self.options, *_ = preview(root, [])

    def load(self, path: str) -> list[Diagnostic]:
        if self._root is None:
            return []
        found = preview(self._root, [*self._loaded, path])
        # A module that has broken meanwhile must not take away what was imported from it.
        if all(found.project.interface(loaded) for loaded in self._loaded):
            self._project = found.project
        if found.project.interface(path) and path not in self._loaded:
            self._loaded.append(path)
        return [diagnostic for diagnostic in found.diagnostics if diagnostic.severity == "error"]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._project, name)
