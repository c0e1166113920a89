"""One project's builds. `sync` runs one, and the watcher runs the same for as long as it lives."""

import os
import time
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from typing import NamedTuple

from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.sync.checks.checker import Checker
from gdlisp_watch.sync.files.backups import edited_outputs
from gdlisp_watch.sync.files.lock import watcher_lock
from gdlisp_watch.sync.files.moves import Arrivals, Trail, find_moves
from gdlisp_watch.sync.files.outputs import Mode, Outputs, write_failed
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.files.state_folder import CACHE_FILE, STATUS_FILE
from gdlisp_watch.sync.files.status import Report, StatusFile
from gdlisp_watch.sync.jobs.compile_job import internal_error, warm_up
from gdlisp_watch.sync.jobs.runner import process_count
from gdlisp_watch.sync.paths import STATE_FOLDER, fold, on_disk
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.sync.plan.records import Result
from gdlisp_watch.sync.plan.schedule import Progress, Schedule
from gdlisp_watch.sync.runtime import RuntimeBuild
from gdlisp_watch.sync.settings.config import SETTINGS_FILES, Settings, load_settings, matcher
from gdlisp_watch.sync.settings.levels import apply_levels
from gdlisp_watch.sync.version import installed_version
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.spans import start_of

_SECONDS_FOR_A_DELETION = 0.25


class Request(NamedTuple):
    force: bool = False
    adopt: bool = False
    jobs: int | None = None
    only: tuple[str, ...] | None = None
    """Build just these modules, with what they import."""
    renames: Mapping[str, str] = {}
    """The old path of each file that was seen to move."""
    progress: Progress = lambda done, total: None
    is_background: bool = False
    """Each module is then done with before the next, so that `progress` can give way, or end the build."""
    checks: bool = True
    """Whether to look for the mistakes that take the whole game to find."""


class Builder:
    """In the mode "write", hold the writer's lock from looking at the files until `build` returns."""

    def __init__(self, root: str, mode: Mode = "write", *, watching: bool = False) -> None:
        self.root = root
        self.version = installed_version()
        self.snapshot = Snapshot(root)
        self.status_file = StatusFile(root)
        self.model: Model | None = None
        self.checker: Checker | None = None
        self.schedule: Schedule | None = None
        """The last build's, unless this is a watcher, which has no use for it."""
        self._mode, self._watching = mode, watching
        self._outputs = Outputs(self.snapshot, mode, builds_again=watching)
        self._arrivals = Arrivals()
        self._changed: set[str] = set(SETTINGS_FILES)
        self._changed_assets: set[str] = set()
        self._has_begun = False
        self._standing: list[Diagnostic] | None = None
        """The last build's diagnostics, less those about what it did."""
        self._state_is_writable = True
        self._lost_since: float | None = None
        self._has_crashed = False

    def look_everywhere(self) -> None:
        self.snapshot.scan()
        if self.model:
            self.model.recheck_all_files()

    def look_at(self, paths: Iterable[str]) -> None:
        paths = list(paths)
        self.snapshot.refresh(paths)
        if self.model:
            self.model.recheck_files(paths)

    def cares_about(self, path: str) -> bool:
        """Whether a compile or a check has asked about this file."""
        if self.checker and self.checker.cares_about(path):
            return True
        return self.model is not None and fold(path) in self.model.graph.asked_files()

    def build(self, request: Request) -> Report | None:
        """None when the last build's report still stands, which is never so for the first."""
        started = time.perf_counter()
        self._outputs.begin_build()
        self._outputs.adopt = request.adopt
        changed = self.snapshot.take_changes()
        self._changed_assets |= self.snapshot.take_asset_changes()
        if self._has_crashed and not changed:
            return None
        self._has_crashed = False
        self._changed.update(changed)
        compiled, unusable, looked_at = {}, False, None
        try:
            model = self._current_model()
            with closing(RuntimeBuild(model, self._outputs, request.jobs)) as runtime:
                schedule = self._bring_up_to_date(model, runtime, request)
        except CompileError as error:
            standing, unusable = [error.diagnostic], True
        except Exception as error:  # Our own bug. The next change starts afresh.
            standing, self.model, self._has_crashed = [internal_error(SETTINGS_FILES[0], error)], None, True
        else:
            compiled = schedule.compiled
            if request.only is not None:
                looked_at = {*schedule.examined, *map(script_of, schedule.examined), *SETTINGS_FILES}
                looked_at.add(model.world.options.runtime_path)
            standing = self._leveled(model, self._standing_diagnostics(model, looked_at))
        if not (
            self._has_begun or self._outputs.changed or standing != self._standing or self._state_is_lost(unusable)
        ):
            return None
        self._standing = standing
        milliseconds = round((time.perf_counter() - started) * 1000)
        diagnostics = standing + (self._leveled(self.model, self._outputs.warnings) if self.model else [])
        report = Report(self._module_count(), milliseconds, compiled, self._outputs.changed, diagnostics, unusable)
        return self._publish(report, looked_at)

    def warm_up(self) -> None:
        """Loads the compiler, which a build with nothing to do has not, so that the first save need not wait."""
        if self.model:
            warm_up(self.model.world)
        if self.checker:
            self.checker.warm_up()

    def sign_off(self) -> None:
        """Leaves a status that names no watcher of ours, and no build that will never end."""
        self._save_findings()
        pid = None if self._watching else watcher_lock(self.root).owner()
        if self._has_begun:
            message, hint = "the build was interrupted", "run `gdlisp sync`"
            error = Diagnostic("error", "build-interrupted", message, start_of(SETTINGS_FILES[0]), hint)
            self.status_file.finish(Report(self._module_count(), 0, {}, self._outputs.changed, [error]))
        elif self.status_file.is_truthful(pid) or not os.path.exists(on_disk(self.root, STATUS_FILE)):
            return
        self.status_file.status["pid"] = pid
        self._write_status()

    def _current_model(self) -> Model:
        model = self.model
        if model and self._changed.isdisjoint(SETTINGS_FILES):
            return model
        settings = load_settings(self.root)
        if model and _premises(settings) == _premises(model.settings):
            model.change_settings(settings)
        else:
            self._begin()
            self.snapshot.track_runtime(settings.options.runtime_path)
            model = self.model = Model(self.snapshot, settings, self.version, long_lived=self._watching)
            self.checker = None
            self._outputs.problems.clear()
            self._outputs.unwritten.clear()
            self._changed.update(self.snapshot.sources, self.snapshot.scripts)
            self._changed_assets.update(self.snapshot.assets)
        self._changed.difference_update(SETTINGS_FILES)
        return model

    def _bring_up_to_date(self, model: Model, runtime: RuntimeBuild, request: Request) -> Schedule:
        changed, self._changed = self._changed, set()
        if any(model.is_module(path) or path in model.world.modules for path in changed):
            self._begin()
        arrivals = [path for path in changed if model.is_module(path) and path not in model.world.modules]
        loose = model.absorb(changed)
        assets, self._changed_assets = self._changed_assets, set()
        model.absorb_assets(assets)
        schedule = self._compile(model, request)
        # Ids move first: Godot gives a new script a new id as soon as it sees it.
        if self._mode == "write":
            if moved := self._follow_moves(model, arrivals, request.renames):
                schedule.summarize()
                self.look_at(moved)
                schedule = self._compile(model, request, schedule).after(schedule)
            self._remove_leftovers()
        self.schedule = None if self._watching else schedule
        if request.only is None:
            self._tidy_loose_scripts(model, loose)
        runtime.finish(request.force)
        self._write_outputs(model, schedule)
        schedule.summarize()
        if request.checks:
            self._check(model, {*map(script_of, changed), *map(script_of, schedule.examined), *assets}, request)
        return schedule

    def _compile(self, model: Model, request: Request, earlier: Schedule | None = None) -> Schedule:
        model.mark_outdated()
        if earlier and not model.graph.long_lived:  # Such a graph does not know who asked what.
            model.dirty.update(earlier.examined)
        if model.dirty:
            self._begin()

        seen = set(earlier.examined if earlier else ())

        def why_needed(path: str, result: Result) -> str | None:
            if path in seen:
                return None
            if request.force:
                return "--force was given"
            return self._outputs.why_needed(script_of(path), result.body_hash) if result.interface else None

        dirty, model.dirty = model.dirty, set()
        dirty.update(
            source for output in self._outputs.unwritten if (source := source_of(output)) in model.world.modules
        )
        schedule = Schedule(model.world, model.graph, model.cache, dirty, why_needed)
        wanted = dirty if request.only is None else dirty.intersection(request.only)
        schedule.run(wanted, request.jobs, request.is_background, request.progress)
        return schedule

    def _write_outputs(self, model: Model, schedule: Schedule) -> None:
        for path in schedule.examined:
            result = model.cache.records[path].result
            if result is None or model.graph.verdicts[path].cause:
                self._outputs.keep_last_good(script_of(path), path)
            else:
                self._outputs.update(script_of(path), path, result.body_hash, schedule.bodies.get(path))

    def _check(self, model: Model, files: set[str], request: Request) -> None:
        is_new = self.checker is None
        self.checker = self.checker or Checker(model, self.snapshot, self.version)
        count = len(model.world.modules)
        # A watcher needs what its own checks have read, to tell later whom a change reaches.
        processes = 1 if self._watching else process_count(request.jobs)
        self.checker.update(files, model.files_came_or_went, processes, lambda: request.progress(count, count))
        model.files_came_or_went = False
        if is_new:  # A watcher saves again when it ends, since that takes time in line with the project's size.
            self._save_findings()

    def _save_findings(self) -> None:
        if self.checker and self._mode == "write" and not self._has_crashed:
            with suppress(OSError):  # The cache, beside it, will say so.
                self.checker.save()

    def _findings(self) -> list[Diagnostic]:
        if self.checker is None or self.model is None:
            return []
        is_excluded = matcher(self.model.settings.config.exclude)
        return [each for each in self.checker.diagnostics() if not is_excluded(each.span.file)]

    def _leveled(self, model: Model, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
        def text_of(path: str) -> bytes | None:
            return source.data if (source := model.world.modules.get(path)) else None

        return apply_levels(diagnostics, model.settings.config.warnings, text_of)

    def _follow_moves(self, model: Model, arrivals: list[str], renames: Mapping[str, str]) -> list[str]:
        """Gives the old and the new path of each `.uid` that it moves."""
        scripts = self.snapshot.scripts
        gone, come = dict(model.departed), []
        for output in model.world.orphans:
            source = source_of(output)
            gone[source] = gone.get(source, Trail(source))._replace(body_hash=scripts[output].body_hash)
        for path in arrivals:
            script, record = scripts.get(script_of(path)), model.cache.records[path]
            former = script.origin if script else renames.get(path, "")
            if former is None or former == path:
                continue
            body_hash = record.result.body_hash if record.result else ""
            come.append(Trail(path, former, record.source_hash, body_hash))
            if script and former.startswith("res://") and "/.." not in former and former not in self.snapshot.sources:
                gone.setdefault(former, Trail(former))
        copies = [trail for trail in self._arrivals.copies_of(gone.values()) if trail.path in model.world.modules]
        if len(arrivals) < len(model.world.modules):  # In a first build, every module is new.
            self._arrivals.note(come)
        moved = []
        for old, new in find_moves(self.root, gone, come or copies):
            moved += [f"{script_of(source)}.uid" for source in (old, new)]
            self._outputs.move_uid(old, new)
            model.departed.pop(old, None)
        return moved

    def _remove_leftovers(self) -> None:
        while self.snapshot.listing.leftovers:
            with suppress(OSError):
                os.unlink(on_disk(self.root, self.snapshot.listing.leftovers.pop()))

    def _tidy_loose_scripts(self, model: Model, loose: list[str]) -> None:
        orphans = model.world.orphans
        for output in loose:
            self._outputs.forget(output)
            if output not in orphans:
                self._outputs.report_if_stray(output)
        for output in sorted(orphans):
            self.snapshot.refresh([source_of(output)])  # A checkout may have brought it back while we compiled.
            if source_of(output) not in self.snapshot.sources:
                self._outputs.remove(output)
            if output not in self.snapshot.scripts:
                orphans.remove(output)

    def _standing_diagnostics(self, model: Model, only_files: set[str] | None) -> list[Diagnostic]:
        diagnostics = [diagnostic for _, found in sorted(model.graph.diagnostics.items()) for diagnostic in found]
        said = {(each.span[:2], each.code) for each in diagnostics}
        findings = (each for each in self._findings() if only_files is None or each.span.file in only_files)
        diagnostics += [each for each in findings if (each.span[:2], each.code) not in said]
        diagnostics.sort(key=lambda each: each.span[:3])
        diagnostics += [problem for _, problem in sorted(self._outputs.problems.items())]
        diagnostics += edited_outputs(self.root, self.snapshot.backups)
        for folder, reason in sorted(self.snapshot.listing.unreadable.items()):
            if not matcher(model.settings.config.exclude)(folder):
                message, hint = (
                    f"cannot read this folder: {reason}",
                    "check its permissions, or exclude it in gdlisp.toml",
                )
                diagnostics.append(Diagnostic("error", "unreadable-file", message, start_of(folder), hint))
        return diagnostics

    def _state_is_lost(self, unusable: bool) -> bool:
        if self._mode != "write":
            return False
        has_cache = unusable or self.model is None or self.model.cache.is_on_disk()
        if has_cache and self.status_file.is_truthful(self._pid()):
            self._lost_since = None
            return False
        if self._watching and os.path.isdir(on_disk(self.root, STATE_FOLDER)):
            # Somebody may be half-way through deleting the folder, which a new file in it would make fail.
            self._lost_since = self._lost_since or time.monotonic()
            if time.monotonic() < self._lost_since + _SECONDS_FOR_A_DELETION:
                return False
        # A disk that refused it last time is tried again, without a word unless it gives way.
        return self._state_is_writable or self._write_status() is None

    def _begin(self) -> None:
        if not self._has_begun:
            self._has_begun = True
            self.status_file.begin(self._pid(), self._module_count())
            self._write_status()

    def _publish(self, report: Report, looked_at: set[str] | None) -> Report:
        if not self._has_begun:
            self.status_file.begin(self._pid(), report.modules)
        failure = self._save_cache()
        if failure:
            report.diagnostics.append(failure)
        self.status_file.finish(report, looked_at)
        status_failure = self._write_status()
        self._has_begun, self._lost_since = False, None
        if status_failure and not failure:
            report.diagnostics.append(status_failure)
            self.status_file.finish(report, looked_at)
        self._state_is_writable = not (failure or status_failure)
        return report

    def _save_cache(self) -> Diagnostic | None:
        try:
            if self.model and self._mode == "write":
                self.model.cache.save()
        except OSError as error:
            return _unsaved(CACHE_FILE, error)
        return None

    def _write_status(self) -> Diagnostic | None:
        try:
            if self._mode == "write":
                self.status_file.write()
        except OSError as error:
            return _unsaved(STATUS_FILE, error)
        return None

    def _pid(self) -> int | None:
        return os.getpid() if self._watching else watcher_lock(self.root).owner()

    def _module_count(self) -> int:
        return len(self.model.world.modules) if self.model else 0


def _premises(settings: Settings) -> object:
    """When one of these changes, the build starts afresh."""
    return settings.options, settings.config.include, settings.config.exclude


def _unsaved(path: str, error: OSError) -> Diagnostic:
    return write_failed(path, "write", error)._replace(severity="warning", code="state-not-saved")
