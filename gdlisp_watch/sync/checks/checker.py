"""Runs the checks of the files that a change can reach, and remembers the rest."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from gdlisp_watch.core.inputs import digest
from gdlisp_watch.core.json_text import to_json
from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.checks import store
from gdlisp_watch.sync.checks.inputs import Inputs
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.plan.index import Index
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.syntax.diagnostics import Diagnostic

if TYPE_CHECKING:
    from gdlisp_watch.sync.checks.game import KnownGame


class Checker:
    def __init__(self, model: Model, snapshot: Snapshot, version: str) -> None:
        self._inputs = Inputs(model, snapshot)
        self._root = snapshot.root
        self._premise = digest(repr((version, model.world.options)).encode())
        self._stored = store.load(self._root, self._premise)
        """Until its details are needed."""
        self._findings = self._stored.findings if self._stored else {}
        """By the file whose checks gave them. They may point into another."""
        self._answers: dict[str, Any] = self._stored.answers if self._stored else {}
        self._versions: dict[str, str] = {}
        self._asked: dict[str, frozenset[str]] = {}
        self._askers = Index()
        self._game: KnownGame | None = None
        self._has_run = False
        self._is_saved = False

    @property
    def game(self) -> KnownGame:
        if self._game is None:
            from gdlisp_watch.sync.checks.game import KnownGame

            self._versions, tags, asked = json.loads(self._stored.details) if self._stored else ({}, {}, {})
            self._game, self._stored = KnownGame(self._inputs, tags, self._answers), None
            for file, keys in asked.items():
                self._asked[file] = frozenset(keys)
                self._askers.add(file, keys)
        return self._game

    def update(
        self, files: Iterable[str], disk_has_changed: bool, processes: int, progress: Callable[[], None]
    ) -> None:
        """`files` are those that may have changed, and with `disk_has_changed` any other may have come or gone."""
        inputs, is_first, self._has_run = self._inputs, not self._has_run, True
        inputs.forget_the_disk()
        keys = set(inputs.changed_answers(self._answers, disk_has_changed or is_first))
        versions = {file: inputs.version(file) for file in (inputs.all_files() if is_first else files)}
        if is_first and self._stored and not keys and self._stored.inputs == _digest_of(versions):
            self._is_saved = True
            return
        if not (versions or keys or is_first):
            return
        from gdlisp_watch.sync.checks.running import check_files

        game, dirty = self.game, set() if PROJECT_FILE in self._asked else {PROJECT_FILE}
        for file, now in (dict.fromkeys(self._versions if is_first else ()) | versions).items():
            if (before := self._versions.pop(file, None)) != now:
                keys |= game.update(file, before, now)
                dirty.add(file)
            if now:
                self._versions[file] = now
        dirty.update(file for key in keys for file in self._askers.get(key))
        self._is_saved &= not (dirty or keys)
        dropped: set[str] = set()
        for checked in check_files(sorted(dirty), game, processes):
            dropped |= self._remember(*checked)
            progress()
        for key in dropped:
            if not self._askers.get(key):
                self._answers.pop(key, None)

    def _remember(self, file: str, found: list[Diagnostic], asked: frozenset[str]) -> frozenset[str]:
        """Gives the keys that the file no longer asks for."""
        before = self._asked.pop(file, frozenset())
        self._askers.replace(file, before, asked)
        self._findings.pop(file, None)
        if asked:
            self._asked[file] = asked
        if found:
            self._findings[file] = found
        return before - asked

    def diagnostics(self) -> list[Diagnostic]:
        """Each mistake once, though a macro repeats it, or several scenes show it."""
        once: dict[object, Diagnostic] = {}
        for _, found in sorted(self._findings.items()):
            for each in found:
                subject = each.hint if each.code in ("missing-handler", "unknown-signal") else ""
                once.setdefault(
                    (each.span, each.code, each.message if each.code == "missing-script" else subject), each
                )
        return list(once.values())

    def cares_about(self, path: str) -> bool:
        """Whether a file's coming or going may change a warning, or the hint of one."""
        folder = path.rpartition("/")[0]
        return f"find {path}" in self._answers or any(
            each.startswith("alike ") and each[len("alike ") :].rpartition("/")[0] == folder
            for each in list(self._answers)
        )

    def warm_up(self) -> None:
        from gdlisp_watch.sync.checks import running  # noqa: F401

        _ = self.game

    def save(self) -> None:
        """Raises OSError."""
        if self._is_saved or not self._has_run:
            return
        tags = self.game.tags
        # The next process will not have the old facts to compare, so it goes by whole files.
        asked = {file: list({key.partition("\n")[0] for key in keys}) for file, keys in self._asked.items()}
        details = to_json([self._versions, tags, asked]).encode()
        store.save(
            self._root, self._premise, store.Stored(_digest_of(self._versions), self._answers, self._findings, details)
        )
        self._is_saved = True


def _digest_of(versions: dict[str, Any]) -> str:
    return digest(ascii(sorted(item for item in versions.items() if item[1])).encode())
