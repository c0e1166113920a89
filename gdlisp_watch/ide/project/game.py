"""The game's facts, for questions. The build's own are changing on another thread, and lack each broken module."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Any, cast

from gdlisp_watch.analyze.likely.facts import Facts, Tag
from gdlisp_watch.core.inputs import ProjectGlobal
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.sync.checks.files import Files
from gdlisp_watch.sync.checks.game import KnownGame
from gdlisp_watch.sync.checks.inputs import Inputs
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.sync.plan.records import decode_summary

_MOST_FILES = 512


class EditorGame:
    """Implements `Game`. It takes only the tags from the build's, and until that is there it knows of no scene."""

    def __init__(self, model: Model, snapshot: Snapshot) -> None:
        self.model, self.snapshot, self._inputs = model, snapshot, Inputs(model, snapshot)
        self.built: KnownGame | None = None
        target = model.world.options.target
        self.api = api_for(target.major, target.differences)
        self._facts = lru_cache(_MOST_FILES)(self._read_facts)

    def follow(self, built: KnownGame | None) -> None:
        """After each build."""
        self._inputs.forget_the_disk()
        self.built = built

    def fact(self, file: str, key: str) -> Any:
        return self._facts(file, self._last_summary(file) or self._inputs.version(file)).get(key)

    def _last_summary(self, file: str) -> bytes | None:
        """A module keeps it while one that it imports is half typed."""
        record = self.model.cache.records.get(source_of(file)) if self._inputs.source(file) else None
        return record.result.summary if record and record.result else None

    def _read_facts(self, file: str, version: bytes | str | None) -> Facts:
        if isinstance(version, bytes) and version:
            return dict(json.loads(decode_summary(version).facts))
        return Files(self._inputs).facts(file) if version else {}

    def place(self, script: str, name: str) -> Sequence[int] | None:
        return None

    def tagged(self, tag: str) -> Collection[str]:
        found = set(self.built.tagged(tag)) if self.built else set()
        if tag.startswith(Tag.EXTENDS) and self._inputs.source(script := tag.removeprefix(Tag.EXTENDS)):
            importers = map(script_of, list(self.model.graph.importers.get(source_of(script))))
            found.update(each for each in importers if self._is_subclass(each, tag))
        return found

    def _is_subclass(self, script: str, tag: str) -> bool:
        summary = self._last_summary(script)
        return bool(summary and json.dumps(tag) in decode_summary(summary).tags)

    def member_names(self) -> Iterable[str]:
        return ()

    def project_global(self, name: str) -> ProjectGlobal | None:
        found = self._inputs.answer(f"global {name}")
        return ProjectGlobal(*found) if found else None

    def locate(self, path: str, uid: str = "") -> str | None:
        if path and self._inputs.version(path):
            return path
        found = (path and self._inputs.answer(f"find {path}")) or (uid and self._inputs.answer(f"uid {uid}"))
        return str(found) if found else None

    def former_path(self, uid: str) -> str | None:
        return None

    def look_alikes(self, path: str) -> Sequence[str]:
        return ()

    def actions(self) -> Sequence[str]:
        return list(self.model.settings.actions)

    def autoloads(self) -> dict[str, tuple[str, str, int]]:
        return cast(dict[str, tuple[str, str, int]], self._inputs.answer("autoloads"))
