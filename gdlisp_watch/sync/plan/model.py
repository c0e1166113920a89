"""The project under one set of settings, kept current from the snapshot's changes."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from gdlisp_watch.core.inputs import parse_question, question
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.engine.game.uids import UID_PREFIX
from gdlisp_watch.sync.files.moves import Trail, has_uid
from gdlisp_watch.sync.files.outputs import is_orphan
from gdlisp_watch.sync.files.scan import SCENES
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.jobs.compile_job import read_methods, read_outline
from gdlisp_watch.sync.plan.cache import Cache
from gdlisp_watch.sync.plan.graph import Graph
from gdlisp_watch.sync.plan.names import NOTHING, Declared, Names
from gdlisp_watch.sync.plan.records import Record
from gdlisp_watch.sync.plan.uids import Uids
from gdlisp_watch.sync.plan.view import ProjectView, World
from gdlisp_watch.sync.settings.config import Settings, module_filter

_OUR_PLUGINS = ("res://addons/gdlisp/", "res://addons/gdlisp3/")


class Model:
    def __init__(self, snapshot: Snapshot, settings: Settings, version: str, *, long_lived: bool) -> None:
        self.settings = settings
        self.cache = Cache(snapshot.root, version, settings.options)
        self.graph = Graph(long_lived=long_lived)
        self.world = World(
            snapshot.root, settings.options, {}, set(), Names(), Uids(snapshot.root, snapshot.uid_holders)
        )
        self.dirty: set[str] = set()
        """The modules that the next build must look at."""
        self.departed: dict[str, Trail] = {}
        """Sources that are gone, and have left a `.uid` behind."""
        self._is_wanted = module_filter(settings.config)
        self._snapshot = snapshot
        self._questions: set[str] = set()
        """Those whose answers may have changed."""
        self._uids_are_stale = True
        self.files_came_or_went = True
        """Perhaps, since the last checks."""
        for path in self.cache.records.keys() - snapshot.sources.keys() - {settings.options.runtime_path}:
            self._depart(path)

    def change_settings(self, settings: Settings) -> None:
        """Those that leave the options and the set of modules as they are."""
        self.settings, self._uids_are_stale = settings, True

    def is_module(self, path: str) -> bool:
        """As the snapshot has it, also before `absorb`."""
        return path.endswith(".lisp") and path in self._snapshot.sources and self._is_wanted(path)

    def absorb(self, changed: Iterable[str]) -> list[str]:
        """Takes in changed `.lisp` and `.gd` files. Gives the `.gd` paths among them that are no module's output."""
        loose = []
        for output in sorted({script_of(path) for path in changed}):
            source = source_of(output)
            if self.is_module(source):
                self._update_module(source)
            elif source in self.world.modules:
                self._remove_module(source)
            is_output = source in self.world.modules or output == self.world.options.runtime_path
            self._update_script(output, is_output)
            if not is_output:
                loose.append(output)
        return loose

    def absorb_assets(self, changed: Iterable[str]) -> None:
        for path in changed:
            asset = self._snapshot.assets.get(path)
            if not path.endswith(SCENES):
                self._declare(path, Declared(asset.class_name, methods=asset.methods) if asset else NOTHING)

    def recheck_files(self, paths: Collection[str]) -> None:
        have_uids_changed = self.world.uids.refresh(paths)
        self._uids_are_stale = self._uids_are_stale or have_uids_changed or any(map(self._may_have_come_or_gone, paths))
        for path in paths if self.graph.verdicts else ():
            self._recheck(self.graph.questions_about(path))

    def recheck_all_files(self) -> None:
        self.world.uids.refresh()
        self._uids_are_stale = True
        self._recheck(self.graph.file_questions())

    def mark_outdated(self) -> None:
        view = ProjectView(self.world)
        self.files_came_or_went |= self._uids_are_stale
        if self._uids_are_stale:
            self._uids_are_stale = False
            self._questions.update(self.graph.uid_questions)
            autoloads = {
                name: (place.startswith(UID_PREFIX) and view.uid_path(place)) or place
                for name, place in self.settings.autoloads.items()
            }
            self._globals_changed(self.world.names.set_autoloads(autoloads))
        self.dirty.update(self.graph.outdated_by(self._questions, view))
        self._questions.clear()

    def _may_have_come_or_gone(self, path: str) -> bool:
        return source_of(script_of(path)) not in self.world.modules

    def _recheck(self, questions: Iterable[str]) -> None:
        """That a module exists, which all its importers have asked, changes only when it comes or goes."""
        for text in questions:
            kind, path, _ = parse_question(text)
            if kind == "read" or path not in self.world.modules:
                self._questions.add(text)

    def _update_module(self, path: str) -> None:
        source, record = self._snapshot.sources[path], self.cache.records.get(path)
        if path not in self.world.modules:
            self._came_or_went(path)
            self.departed.pop(path, None)
        self.world.modules[path] = source
        self.dirty.add(path)
        if record is None or record.source_hash != source.hash:
            outline, methods = read_outline(path, source.data), read_methods(path, source.data)
            record = Record(source.hash, outline, record.result if record else None, methods)
            self.cache.put(path, record)
        outline = record.outline
        self._declare(path, Declared(outline.global_class, frozenset(outline.names), frozenset(record.methods)))
        self.recheck_files([path])

    def _remove_module(self, path: str) -> None:
        del self.world.modules[path]
        self.graph.set(path, None)
        self._declare(path, NOTHING)
        self._came_or_went(path)
        self.dirty.discard(path)
        self._depart(path)

    def _depart(self, path: str) -> None:
        record = self.cache.records[path]
        self.cache.drop(path)
        if has_uid(self.world.root, path):
            self.departed[path] = Trail(path, source_hash=record.source_hash)

    def _came_or_went(self, path: str) -> None:
        self._uids_are_stale = True
        self.dirty.update(self.graph.importers.get(path))
        self._questions.update(self.graph.questions_about(path))
        output = script_of(path)
        self._globals_changed(name for name, script in self.world.names.autoloads.items() if script == output)

    def _update_script(self, path: str, is_output: bool) -> None:
        script = None if is_output else self._snapshot.scripts.get(path)
        methods = script.methods if script and not path.startswith(_OUR_PLUGINS) else frozenset()
        self._declare(path, Declared(script.class_name if script else None, methods=methods))
        if not is_output and is_orphan(path, self._snapshot):
            self.world.orphans.add(path)
        else:
            self.world.orphans.discard(path)
        self.recheck_files([path])

    def _declare(self, path: str, declared: Declared) -> None:
        before = self.world.names.declare(path, declared)
        if before.global_class != declared.global_class:
            self._globals_changed(filter(None, (before.global_class, declared.global_class)))
        if self.graph.verdicts:
            defined_names, methods = before.names ^ declared.names, before.methods ^ declared.methods
            self._questions.update(question("exporters", key=name) for name in defined_names)
            self._questions.update(question("script_method", key=name.partition(" ")[2]) for name in methods)

    def _globals_changed(self, names: Iterable[str]) -> None:
        for name in names:
            self._questions.add(question("project_global", key=name))
            self.dirty.update(path for path in self.world.names.classes.get(name) if path in self.world.modules)
