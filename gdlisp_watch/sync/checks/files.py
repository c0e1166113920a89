"""The game's files as the checks see them. A module goes by the path of its script."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from gdlisp_watch.analyze.likely.code_tags import script_tags, word_tags
from gdlisp_watch.analyze.likely.facts import Facts
from gdlisp_watch.analyze.likely.scene_facts import scene_facts
from gdlisp_watch.sync.checks.inputs import Inputs
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.scan import SCENES
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, detect_encoding


class Reading(NamedTuple):
    tags: list[str]
    facts: Facts | None
    """None if they take more work, which waits until somebody asks."""


class Files:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs

    def skim(self, file: str) -> Reading:
        if source := self._inputs.source(file):
            summary = self._inputs.summary(file)
            return Reading(json.loads(summary.tags) if summary else sorted(word_tags(_text(source.data))), None)
        data = self._read(file)
        if file.endswith(SCENES):
            facts, tags = scene_facts(file, data)
            return Reading(sorted(tags), facts)
        return Reading(sorted(word_tags(_text(data)) if file.endswith(".cs") else script_tags(file, _text(data))), None)

    def facts(self, file: str) -> Facts:
        if self._inputs.source(file):
            summary = self._inputs.summary(file)
            return dict(json.loads(summary.facts)) if summary else {}
        if file.endswith(SCENES):
            return scene_facts(file, self._read(file))[0]
        if file.endswith(".cs") or not (data := self._read(file)):
            return {}
        from gdlisp_watch.analyze.likely.script_facts import script_facts

        return script_facts(file, _text(data), self._inputs.world.options.target.major)

    def body(self, file: str) -> dict[str, Any] | None:
        summary = self._inputs.summary(file)
        return dict(json.loads(summary.body)) if summary else None

    def _read(self, file: str) -> bytes:
        try:
            return read_file(on_disk(self._inputs.world.root, file), MAX_SOURCE_BYTES + 1)[0]
        except (OSError, ValueError):
            return b""


def _text(data: bytes) -> str:
    mark, encoding = detect_encoding(data)
    return data[len(mark) :].decode(encoding, "replace").replace("\r\n", "\n")
