"""The facts and tags of every file, with a record of who asked for what."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

from gdlisp_watch.analyze.likely.facts import Facts, Tag
from gdlisp_watch.core.inputs import ProjectGlobal
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.sync.checks.files import Files
from gdlisp_watch.sync.checks.inputs import Inputs
from gdlisp_watch.sync.plan.index import Index

_ALL_NAMES = "names"


class KnownGame:
    """Implements `Game`. What is asked for is noted under a *key*, and `update` gives the keys that have changed.

    A fact's key is its file, a line break and its name. The file alone is the key of all its facts.
    """

    def __init__(self, inputs: Inputs, tags: dict[str, list[str]], answers: dict[str, Any]) -> None:
        self._inputs, self.files = inputs, Files(inputs)
        target = inputs.world.options.target
        self.api = api_for(target.major, target.differences)
        self.tags, self.answers = tags, answers
        self.asked: set[str] = set()
        self._asker: str | None = None
        self._facts: dict[str, Facts] = {}
        self._asked_by_others: set[str] = set()
        self._tagged = Index()
        for file, own in tags.items():
            self._tagged.add(file, own)

    def update(self, file: str, before: str | None, now: str | None) -> set[str]:
        """For a file whose version has changed."""
        changed = {f"places {file}"} if before and now else {f"places {file}", f"exists {file}"}
        if before and now and before.partition(" ")[0] == now.partition(" ")[0]:
            return changed
        old_facts, old_tags = self._facts.pop(file, None), set(self.tags.pop(file, ()))
        tags, facts = self.files.skim(file) if now else ([], {})
        if now:
            self.tags[file] = tags
        if facts is None and old_facts is not None:
            facts = self.files.facts(file)
        if facts is not None and (now or old_facts is not None):
            self._facts[file] = facts
        if old_facts is not None and facts is not None:
            changed.update(f"{file}\n{key}" for key in {*old_facts, *facts} if old_facts.get(key) != facts.get(key))
        self._tagged.replace(file, old_tags, set(tags))
        for tag in old_tags.symmetric_difference(tags):
            changed.add(f"tag {tag}")
            if tag.startswith(Tag.HAS) and len(self._tagged.get(tag)) <= 1:
                changed.add(_ALL_NAMES)
        return changed | {file}

    def turn_to(self, asker: str) -> None:
        """A file depends on the whole of itself, so its facts need only be kept for others. Most files have none."""
        if self._asker and self._asker not in self._asked_by_others:
            self._facts.pop(self._asker, None)
        self._asker, self.asked = asker, set()

    def fact(self, file: str, key: str) -> Any:
        if file == self._asker:
            self.asked.add(file)
        else:
            self.asked.add(f"{file}\n{key}")
            self._asked_by_others.add(file)
        if file not in self._facts:
            self._facts[file] = self.files.facts(file) if file in self.tags else {}
        return self._facts[file].get(key)

    def place(self, script: str, name: str) -> Sequence[int] | None:
        self.asked.add(f"places {script}")
        body = self.files.body(script)
        return body["places"].get(name) if body else None

    def tagged(self, tag: str) -> Collection[str]:
        self.asked.add(f"tag {tag}")
        return self._tagged.get(tag)

    def member_names(self) -> Iterable[str]:
        self.asked.add(_ALL_NAMES)
        return [tag.removeprefix(Tag.HAS) for tag in self._tagged.keys() if tag.startswith(Tag.HAS)]  # noqa: SIM118

    def project_global(self, name: str) -> ProjectGlobal | None:
        found = self._answer(f"global {name}")
        return ProjectGlobal(*found) if found else None

    def locate(self, path: str, uid: str = "") -> str | None:
        self.asked.add(f"exists {path}")
        if path in self.tags:
            return path
        found = (path and self._answer(f"find {path}")) or (uid and self._answer(f"uid {uid}"))
        return cast(str, found) if found else None

    def former_path(self, uid: str) -> str | None:
        return cast("str | None", None if self._answer(f"uid {uid}") else self._answer(f"claimant {uid}"))

    def look_alikes(self, path: str) -> Sequence[str]:
        return cast(list[str], self._answer(f"alike {path}"))

    def actions(self) -> Sequence[str]:
        return cast(list[str], self._answer("actions"))

    def autoloads(self) -> dict[str, tuple[str, str, int]]:
        return cast(dict[str, tuple[str, str, int]], self._answer("autoloads"))

    def _answer(self, question: str) -> Any:
        self.asked.add(question)
        if question not in self.answers:
            self.answers[question] = self._inputs.answer(question)
        return self.answers[question]
