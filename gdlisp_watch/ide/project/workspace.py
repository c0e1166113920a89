"""The projects that an editor has files of. One thread makes the edits, and others may ask for views."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from gdlisp_watch.ide.project.checker import Checker, Findings
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.sync.paths import RES, to_res
from gdlisp_watch.sync.settings.config import find_project


class File(NamedTuple):
    checker: Checker
    path: str

    def as_of_now(self) -> Callable[[], EditorView]:
        """Later edits do not show in the view. Making it may have to wait for the first look at the disk."""
        return partial(self.checker.view, self.checker.texts)


class Workspace:
    def __init__(self, publish: Callable[[Findings], None], give_way: Callable[[], object]) -> None:
        self._publish, self._give_way = publish, give_way
        self._projects: dict[str, Checker] = {}
        self._lone: dict[str, Checker] = {}

    def file(self, location: str) -> File:
        """A file in no project gets one to itself, until it is closed."""
        if found := self.in_project(location):
            return found
        folder, name = os.path.split(os.path.abspath(location))
        if location not in self._lone:
            self._lone[location] = Checker(folder, False, self._publish, self._give_way)
        return File(self._lone[location], RES + name)

    def in_project(self, location: str) -> File | None:
        root = find_project(location)
        if root is None or (path := to_res(root, location)) is None:
            return None
        key = os.path.normcase(os.path.realpath(root))
        if key not in self._projects:
            self._projects[key] = Checker(root, True, self._publish, self._give_way)
        return File(self._projects[key], path)

    def close(self, file: File) -> None:
        file.checker.set_text(file.path, None)
        for location in [location for location, checker in self._lone.items() if checker is file.checker]:
            self._lone.pop(location).stop()

    def everything(self) -> Iterator[File]:
        return (File(checker, RES) for checker in (*self._projects.values(), *self._lone.values()))
