"""Checks a project on a thread of its own, with the same build that `gdlisp check` runs."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable, Mapping
from threading import Event, Thread
from typing import NamedTuple

from gdlisp_watch.ide.project.disk import DiskChanges
from gdlisp_watch.ide.project.game import EditorGame
from gdlisp_watch.ide.project.view import LIBRARY_FOLDER, EditorView, Interfaces, encoded, lone_model
from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.syntax.diagnostics import Diagnostic

_SECONDS_FOR_A_QUESTION_TO_FOLLOW = 0.015
_SECONDS_OF_A_LONG_BUILD = 0.04
_SECONDS_BEFORE_STARTING_OVER = 2.0


class Findings(NamedTuple):
    checker: Checker
    view: EditorView
    """It has the texts that were checked."""
    diagnostics: dict[str, list[Diagnostic]]
    """By file."""
    is_complete: bool
    """If so, the files that it does not name have none."""


class _Outdated(BaseException):
    """Ends a build. It is no `Exception`, which the builder would report as a bug."""


class Checker:
    def __init__(
        self, root: str, is_project: bool, publish: Callable[[Findings], None], give_way: Callable[[], object]
    ) -> None:
        """`give_way` returns once no question waits for its answer. Both callbacks run on the checker's thread."""
        self.root, self.is_project = root, is_project
        self.texts: Mapping[str, str] = {}
        """Of the open files. It is replaced and never changed, so any thread may hold on to it."""
        self.interfaces: Interfaces = {}
        """What questions have compiled for themselves, since the last build."""
        self._publish, self._give_way = publish, give_way
        self._builder = Builder(root, "check", watching=True) if is_project else None
        self._snapshot = self._builder.snapshot if self._builder else Snapshot(root)
        self._lone_model = lone_model(Snapshot(root))
        self._game = EditorGame(self._lone_model, self._snapshot)
        self._wake, self._has_looked = Event(), Event()
        self._is_stopped = self._must_scan = False
        self._standing: list[Diagnostic] = []
        self._published: Mapping[str, str] | None = None
        self._last_findings: Findings | None = None
        self._wake.set()
        Thread(target=self._run, daemon=True).start()

    def set_text(self, path: str, text: str | None) -> None:
        texts = {each: old for each, old in self.texts.items() if each != path}
        self.texts = texts if text is None else {path: text, **texts}
        self._wake.set()

    def view(self, texts: Mapping[str, str]) -> EditorView:
        self._has_looked.wait()
        return EditorView(self._game, texts, self.interfaces)

    @property
    def has_looked(self) -> bool:
        return self._has_looked.is_set()

    def diagnostics_of(self, path: str, text: str | None) -> list[Diagnostic] | None:
        """None if the file was last checked with another text."""
        found = self._last_findings
        return found.diagnostics.get(path, []) if found and found.view.texts.get(path) == text else None

    def look_again(self) -> None:
        """For a change that the disk may send no event for."""
        self._must_scan = True
        self._wake.set()

    def stop(self) -> None:
        self._is_stopped = True
        self._wake.set()

    def _run(self) -> None:
        disk = DiskChanges(self._builder, self._wake.set) if self._builder else None
        while not self._is_stopped:
            self._wake.wait(max(disk.next_scan - time.monotonic(), 0.1) if disk else None)
            if self._has_looked.is_set():
                time.sleep(_SECONDS_FOR_A_QUESTION_TO_FOLLOW)
                self._give_way()
            self._wake.clear()
            try:
                self._check(self.texts, disk)
            except _Outdated:
                self._start_over()
            except Exception:
                logging.getLogger(__name__).exception("checking %s failed", self.root)
            finally:
                self._has_looked.set()
        if disk:
            disk.stop()

    def _check(self, texts: Mapping[str, str], disk: DiskChanges | None) -> None:
        has_changed = texts is not self._published
        if disk and (builder := self._builder):
            before = builder.snapshot.unsaved
            builder.snapshot.unsaved = {path: encoded(text) for path, text in texts.items() if path.endswith(".lisp")}
            builder.look_at(path for path, _ in before.items() ^ builder.snapshot.unsaved.items())
            must_scan, self._must_scan = self._must_scan, False
            has_changed |= disk.look(must_scan)
            started = time.monotonic()
            request = Request(jobs=1, progress=lambda *_: self._between_modules(texts, started), is_background=True)
            report = builder.build(request)
            self._take_model(builder)
            self._game.follow(builder.checker.game if builder.model and builder.checker else None)
            if report:
                self._standing, has_changed = report.diagnostics, True
        self._has_looked.set()
        if has_changed:
            self.interfaces, self._published = {}, texts
            view = self.view(texts)
            self._last_findings = Findings(self, view, self._by_file(view), True)
            self._publish(self._last_findings)

    def _take_model(self, builder: Builder) -> None:
        model = builder.model or self._lone_model
        if model is not self._game.model:
            self._game = EditorGame(model, self._snapshot)

    def _by_file(self, view: EditorView) -> dict[str, list[Diagnostic]]:
        built = view.model.world.modules
        found = {path: [] if path in built or _is_no_module(view, path) else view.diagnose(path) for path in view.texts}
        for each in self._standing:
            # One open bracket would mark each module that imports it, however indirectly.
            if each.code != "import-failed" or each.span.file in view.texts:
                found.setdefault(each.span.file, []).append(each)
        return found

    def _between_modules(self, building: Mapping[str, str], started: float) -> None:
        """The open files do not wait for the end of a long build."""
        assert self._builder is not None
        self._take_model(self._builder)
        self._has_looked.set()
        self._give_way()
        texts, seconds = self.texts, time.monotonic() - started
        if texts is not self._published and seconds > _SECONDS_OF_A_LONG_BUILD:
            self._published, view = texts, self.view(texts)
            for path in texts:
                if self.texts is texts:
                    self._publish(Findings(self, view, {path: view.diagnose(path)}, False))
        if self._is_stopped or (texts is not building and seconds > _SECONDS_BEFORE_STARTING_OVER):
            raise _Outdated

    def _start_over(self) -> None:
        """What has been compiled is kept, and only looked over again."""
        self._game.model.dirty.update(self._game.model.world.modules)
        self._published = None
        self._wake.set()


def _is_no_module(view: EditorView, path: str) -> bool:
    """A definition may lead into the library."""
    return not path.endswith(".lisp") or os.path.dirname(view.location(path)) == LIBRARY_FOLDER
