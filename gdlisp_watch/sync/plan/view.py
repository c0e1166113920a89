"""The project as the compiler sees it during one build."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from gdlisp_watch.core.inputs import (
    Dependencies,
    Interface,
    Options,
    ProjectGlobal,
    digest,
    fingerprint,
    parse_question,
)
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.engine.game.words import TRAITS
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.scan import as_godot_spells
from gdlisp_watch.sync.files.snapshot import Source
from gdlisp_watch.sync.paths import RES, fold, on_disk
from gdlisp_watch.sync.plan.names import Names
from gdlisp_watch.sync.plan.records import decode_interface
from gdlisp_watch.sync.plan.uids import Uids
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES

WHOLE_INTERFACE = "interface"
"""A kind of question that only the build asks: a compilation that broke off did not say which facts it used."""


class World(NamedTuple):
    """All that stays the same throughout a build. A worker process gets a copy."""

    root: str
    options: Options
    modules: dict[str, Source]
    orphans: set[str]
    """Generated files that are about to be removed."""
    names: Names
    uids: Uids


class ProjectView:
    """Implements `Project`. It remembers what the disk said, so it must not outlive its build."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.encoded_interfaces: dict[str, bytes] = {}
        """Of the modules that are known to be up to date."""
        self._interfaces: dict[str, Interface] = {}
        self._listings: dict[str, dict[str, list[str]]] = {}
        self._contents: dict[str, bytes | None] = {}
        self._answers: dict[str, str] = {}

    def encoded_interface(self, path: str) -> bytes | None:
        return self.encoded_interfaces.get(path)

    def interface(self, path: str) -> Interface | None:
        interface = self._interfaces.get(path)
        if interface is None and (encoded := self.encoded_interface(path)):
            interface = self._interfaces[path] = decode_interface(encoded)
        return interface

    def find(self, path: str) -> str | None:
        if path in self.world.modules or self._is_generated(path):
            return path
        found = self._find_on_disk(path)
        if found is not None and found not in self.world.orphans:
            return found
        if fold(path) == fold(self.world.options.runtime_path):
            return self.world.options.runtime_path
        source = self._find_on_disk(path[:-3] + ".lisp") if fold(path).endswith(".gd") else None
        return script_of(source) if source and source in self.world.modules else None

    def is_module(self, path: str) -> bool:
        return path in self.world.modules

    def read(self, path: str) -> bytes | None:
        if source := self.world.modules.get(path):
            return None if source.unreadable else source.data
        if path in self.world.orphans or self._is_generated(path):
            return None
        if path not in self._contents:
            try:
                self._contents[path] = read_file(on_disk(self.world.root, path), MAX_SOURCE_BYTES + 1)[0]
            except (OSError, ValueError):
                self._contents[path] = None
        return self._contents[path]

    def project_global(self, name: str) -> ProjectGlobal | None:
        if path := self.world.names.autoloads.get(name):
            return ProjectGlobal("autoload", source_of(path) if self.is_module(source_of(path)) else path)
        claims = self.world.names.classes.get(name)
        return ProjectGlobal("class", min(claims)) if claims else None

    def uid_path(self, uid: str) -> str | None:
        return next((path for path in self.world.uids.claimants(uid) if self.find(path) == path), None)

    def script_method(self, name: str) -> str:
        methods = self.world.names.methods
        return " ".join(trait for trait in TRAITS if methods.get(f"{trait} {name}"))

    def exporters(self, name: str) -> list[str]:
        return sorted(self.world.names.definers.get(name))

    def answer(self, question: str) -> str | None:
        """The fingerprint; None for a fact of a module that has no interface, or none yet."""
        if (answer := self._answers.get(question)) is None:
            query = parse_question(question)
            if query.kind in ("fact", WHOLE_INTERFACE):
                encoded = self.encoded_interface(query.path)
                if encoded is None:
                    return None
                answer = fingerprint(query, self) if query.kind == "fact" else digest(encoded)
            else:
                answer = fingerprint(query, self)
            self._answers[question] = answer
        return answer

    def unconfirmed(self, dependencies: Dependencies) -> Iterable[tuple[str, str]]:
        """Modules ask much the same, so usually every answer has been given in this build already."""
        return () if dependencies.items() <= self._answers.items() else dependencies.items()

    def answers(self, questions: Iterable[str]) -> Dependencies:
        return {question: answer for question in questions if (answer := self.answer(question)) is not None}

    def _is_generated(self, path: str) -> bool:
        return path == self.world.options.runtime_path or (path.endswith(".gd") and self.is_module(source_of(path)))

    def _find_on_disk(self, path: str) -> str | None:
        """Goes by the folders' listings, which give the true spelling on every system."""
        found = RES
        for part in path[len(RES) :].split("/"):
            spellings = self._listing(found).get(fold(part))
            if not spellings:
                return None
            found += (part if part in spellings else min(spellings)) + "/"
        return found[:-1] if os.path.isfile(on_disk(self.world.root, found[:-1])) else None

    def _listing(self, folder: str) -> dict[str, list[str]]:
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            try:
                for name in os.listdir(on_disk(self.world.root, folder)):
                    listing.setdefault(fold(name), []).append(as_godot_spells(name))
            except OSError:
                pass
        return self._listings[folder]
