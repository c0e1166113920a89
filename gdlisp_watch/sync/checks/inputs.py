"""What the checks depend on, cheaply: a version for each file, and the answers to questions about the project.

A build with nothing to do goes no further than this, and loads none of the analysis.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from gdlisp_watch.core.inputs import Summary
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.engine.game.uids import SIDECARS
from gdlisp_watch.sync.files.snapshot import Snapshot, Source
from gdlisp_watch.sync.paths import name_of, on_disk
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.sync.plan.records import Result, decode_summary
from gdlisp_watch.sync.plan.view import ProjectView

ABOUT_THE_DISK = ("find", "uid", "claimant", "alike")


class Inputs:
    def __init__(self, model: Model, snapshot: Snapshot) -> None:
        self._model, self._snapshot = model, snapshot
        self.world = model.world
        self._view = ProjectView(self.world)

    def forget_the_disk(self) -> None:
        self._view = ProjectView(self.world)

    def all_files(self) -> set[str]:
        return {*map(script_of, self.world.modules), *self._snapshot.scripts, *self._snapshot.assets}

    def version(self, file: str) -> str | None:
        """None for a file that is not there, or that says nothing. Before a space stands what other files can see."""
        if source := self.source(file):
            result = self._result(file)
            return result.summary_hash if result else source.hash
        if asset := self._snapshot.assets.get(file):
            return asset.version.replace(" ", "")
        script = self._snapshot.scripts.get(file)
        return script.body_hash if script and script.origin is None and not script.unreadable else None

    def source(self, file: str) -> Source | None:
        return self.world.modules.get(source_of(file)) if file.endswith(".gd") else None

    def summary(self, file: str) -> Summary | None:
        result = self._result(file)
        return decode_summary(result.summary) if result else None

    def _result(self, file: str) -> Result | None:
        """A build of some modules has no verdict on the others, so their last results must do."""
        path = source_of(file)
        record, verdict = self._model.cache.records.get(path), self._model.graph.verdicts.get(path)
        result = record.result if record and path in self.world.modules else None
        is_current = record and result and result.source_hash == record.source_hash and result.summary
        return result if is_current and not (verdict and verdict.cause) else None

    def answer(self, question: str) -> Any:
        """Plain data, as JSON gives it back."""
        kind, _, subject = question.partition(" ")
        if kind == "global":
            return list(self._view.project_global(subject) or ())
        if kind == "find":
            return self._view.find(subject)
        if kind == "uid":
            return self._view.uid_path(subject)
        if kind == "claimant":
            return next(self.world.uids.claimants(subject), None)
        if kind == "alike":
            return self._look_alikes(subject)
        settings = self._model.settings
        if kind == "actions":
            return list(settings.actions)
        return {name: [place, *settings.autoload_lines[name]] for name, place in settings.autoloads.items()}

    def changed_answers(self, answers: dict[str, Any], of_the_disk: bool) -> list[str]:
        """Brings them up to date."""
        questions: Iterable[str] = (each for each in answers if of_the_disk or not each.startswith(ABOUT_THE_DISK))
        changed = {each: now for each in questions if (now := self.answer(each)) != answers[each]}
        answers |= changed
        return list(changed)

    def _look_alikes(self, path: str) -> list[str]:
        name = name_of(path)
        folder = path.removesuffix(name)
        try:
            beside = {folder + each for each in os.listdir(on_disk(self.world.root, folder))}
        except (OSError, ValueError):
            beside = set()
        # Generated files come and go within a build, so a module's script counts by its source.
        beside = {each for each in beside if not each.endswith((".gd", ".lisp", *SIDECARS)) and ".gd.bak" not in each}
        known = (
            each for each in self.all_files() if name_of(each) == name or each.removesuffix(name_of(each)) == folder
        )
        return sorted(beside.union(filter(self.version, known)))
