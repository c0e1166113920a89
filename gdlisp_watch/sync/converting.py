"""Replaces hand-written scripts by modules. Each is compiled in memory first, and written only if it compiles."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gdlisp_watch.convert.converter import Conversion, Converter
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.convert.sharing import run_shares
from gdlisp_watch.core.inputs import Project
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.files import disk
from gdlisp_watch.sync.files.header import with_header
from gdlisp_watch.sync.files.outputs import write_failed
from gdlisp_watch.sync.jobs.compile_job import internal_error
from gdlisp_watch.sync.jobs.runner import start_method
from gdlisp_watch.sync.paths import name_of, on_disk
from gdlisp_watch.sync.plan.schedule import Progress
from gdlisp_watch.sync.plan.view import ProjectView
from gdlisp_watch.sync.settings.config import module_filter
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, decode

_PLUGINS = ("res://addons/gdlisp/", "res://addons/gdlisp3/")
# The text that one more process must get to pay for its start.
_BYTES_PER_PROCESS = {"fork": 100_000, "spawn": 300_000}
_ADDONS = "res://addons/"
_UNKNOWN_NAME_HINT = "if it comes from an extension or a newer Godot, run `gdlisp engine` first"


class Selection(NamedTuple):
    scripts: list[str]
    skipped: dict[str, str]
    """The reason for each file that was named, and is not to be converted."""


class ProjectFiles:
    """What the converter may ask. A module is known by the script that it generated."""

    def __init__(self, root: str | None, project: Project) -> None:
        self._root, self._project = root, project
        self._texts: dict[str, str | None] = {}

    def text(self, path: str) -> str | None:
        if path not in self._texts:
            self._texts[path] = None
            with suppress(OSError, ValueError, CompileError):
                self._texts[path] = self.read(path)
        return self._texts[path]

    def read(self, path: str) -> str | None:
        """As it is now. Raises OSError or CompileError."""
        return self._root and decode(disk.read_file(on_disk(self._root, path), MAX_SOURCE_BYTES + 1)[0], path)

    def require_no_source(self, script: str) -> None:
        if self._root and os.path.lexists(on_disk(self._root, source_of(script))):
            message = f"{name_of(source_of(script))} already exists, and is never overwritten"
            raise CompileError(
                "source-exists", message, start_of(script), "move it away, or delete one of the two files"
            )

    def path_of_uid(self, uid: str) -> str | None:
        return self._project.uid_path(uid)

    def global_class(self, name: str) -> str | None:
        found = self._project.project_global(name)
        return script_of(found.path) if found and found.kind == "class" else None

    def autoload(self, name: str) -> str | None:
        found = self._project.project_global(name)
        if found is None or found.kind != "autoload":
            return None
        return script_of(Recorder(self._project).root_script(found.path) or found.path)


class Translator:
    """It can be sent to another process, until its first use."""

    def __init__(self, files: ProjectFiles, engine_differences: str) -> None:
        self._files, self._differences = files, engine_differences

    @cached_property
    def converter(self) -> Converter:
        return Converter(self._files, api_for(4, self._differences))

    def __call__(self, path: str) -> Conversion | Diagnostic:
        try:
            self._files.require_no_source(path)
            if self._files.text(path) is None:
                self._files.read(path)
            return self.converter.script(path)
        except CompileError as error:
            return error.diagnostic
        except OSError as error:
            return Diagnostic(
                "error", "unreadable-file", f"cannot read this file: {disk.describe(error)}", start_of(path)
            )
        except Exception as error:  # Our own bug must not stop the other scripts.
            return internal_error(path, error)


class Converting:
    """One run over a project. To `write`, hold the writer's lock from the start. Raises CompileError if unusable."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._builder = builder = Builder(root, "check")
        builder.look_everywhere()
        report = builder.build(Request(only=()))
        if builder.model is None or (report and report.unusable):
            assert report is not None
            error = report.diagnostics[0]
            raise CompileError(error.code, error.message, error.span, error.hint, error.notes)
        self._model = builder.model
        self._target = target = self._model.world.options.target
        self._files = ProjectFiles(root, ProjectView(self._model.world))
        self.translator = Translator(self._files, target.differences if target.major == 4 else "")
        self.ready: dict[str, Conversion] = {}
        """By the path of the script."""
        self.diagnostics: list[Diagnostic] = []
        self._bodies: dict[str, bytes] = {}

    def select(self, paths: Iterable[str]) -> Selection:
        """A folder's path ends in a slash."""
        scripts = self._builder.snapshot.scripts
        is_built = module_filter(self._model.settings.config)
        chosen: set[str] = set()
        skipped = {}

        def why_skipped(path: str) -> str | None:
            if path not in scripts:
                return "it is no .gd file, or Godot does not look in its folder"
            if scripts[path].origin:
                return "gdlisp generated it"
            if path.startswith(_PLUGINS):
                return "it is part of the GDLisp plugin"
            return None if is_built(source_of(path)) else "gdlisp.toml leaves it out"

        for path in paths:
            if path.endswith("/"):
                inside = (each for each in scripts if each.startswith(path) and not why_skipped(each))
                chosen.update(each for each in inside if path.startswith(_ADDONS) or not each.startswith(_ADDONS))
            elif reason := why_skipped(path):
                skipped[path] = reason
            else:
                chosen.add(path)
        return Selection(sorted(chosen), skipped)

    def translate(self, scripts: list[str], jobs: int | None, progress: Progress) -> None:
        if scripts and self._target.major != 4:
            message = "this is a Godot 3 project, and only Godot 4's GDScript can be converted"
            hint = "let Godot 4's project manager upgrade the project first"
            self.diagnostics.append(
                Diagnostic("error", "godot3-script", message, start_of("res://project.godot"), hint)
            )
            return
        size = sum(len(self._files.text(path) or "") for path in scripts)
        method = start_method()
        count = max(1, min(jobs or os.cpu_count() or 1, size // _BYTES_PER_PROCESS[method]))
        shares: list[list[str]] = [[] for _ in range(count)]
        before = 0
        for path in scripts:  # Neighbours name the same classes, which each process reads once.
            shares[before * count // (size + 1)].append(path)
            before += len(self._files.text(path) or "")
        for path, result in zip(scripts, run_shares(self.translator, shares, method, progress), strict=True):
            if isinstance(result, Conversion):
                self.ready[path] = result
            else:
                self.diagnostics.append(result)

    def compile(self, jobs: int | None, progress: Progress) -> None:
        """Leaves only those ready that compile. One whose parent fails gets another try, with the parent's script."""
        builder = self._builder
        changed = list(self.ready)
        builder.snapshot.unsaved.update((source_of(path), each.text.encode()) for path, each in self.ready.items())
        is_first = True
        while changed and self.ready:
            builder.look_at(map(source_of, changed))
            self._model.dirty.update(self._model.world.modules)  # Only a watcher's model knows whom a change reaches.
            modules = tuple(map(source_of, self.ready))
            report = builder.build(Request(force=is_first, jobs=jobs, only=modules, progress=progress))
            if builder.model is not self._model or builder.schedule is None:
                self.diagnostics += report.diagnostics[:1] if report else []
                self.ready.clear()
                return
            self._bodies.update(builder.schedule.bodies)
            changed, is_first = self._drop_failures(), False
        self.diagnostics += [warning for each in self.ready.values() for warning in each.warnings]

    def write(self) -> None:
        for path, conversion in list(self.ready.items()):
            try:
                self._replace(path, conversion)
                continue
            except CompileError as error:
                self.diagnostics.append(error.diagnostic)
            except OSError as error:
                self.diagnostics.append(write_failed(path, "replace", error))
            del self.ready[path]
        with suppress(OSError):  # The build that follows then compiles them again, and reports the trouble.
            if self.ready:
                self._model.cache.save()

    def _replace(self, path: str, conversion: Conversion) -> None:
        source = source_of(path)
        if self._files.read(path) != self._files.text(path):
            raise CompileError("cannot-convert", "this script changed meanwhile", start_of(path), "convert it again")
        self._files.require_no_source(path)
        location = on_disk(self._root, source)
        disk.write_whole(location, conversion.text.encode())
        try:
            disk.write_with_backup(on_disk(self._root, path), with_header(source, self._bodies[source]))
        except BaseException:
            os.unlink(location)
            raise

    def _drop_failures(self) -> list[str]:
        verdicts = self._model.graph.verdicts
        errors = {
            path: next(each for each in verdict.diagnostics if each.severity == "error")
            for path in self.ready
            if (verdict := verdicts[source_of(path)]).cause
        }
        own = [path for path, error in errors.items() if error.code not in ("import-failed", "import-cycle")]
        in_cycles = [path for path, error in errors.items() if error.code == "import-cycle"]
        dropped = [*own, *in_cycles[:1]] or list(errors)
        for path in dropped:
            error, conversion = errors[path], self.ready.pop(path)
            del self._builder.snapshot.unsaved[source_of(path)]
            line = conversion.origin(error.span.line) if error.span.file == source_of(path) else 1
            is_unknown = error.code in ("unknown-variable", "unknown-function")
            hint = (
                _UNKNOWN_NAME_HINT if is_unknown else "`gdlisp convert -` shows the Lisp, which you can finish by hand"
            )
            refusal = Refusal(line, f"the Lisp for this does not compile: {error.message}", hint)
            self.diagnostics.append(refusal.error(path, self._files.text(path) or "").diagnostic)
        return dropped
