"""Gathers events until the disk is quiet."""

from __future__ import annotations

import time
from collections.abc import Callable
from queue import Empty, SimpleQueue

from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.files.scan import FOLDER_STOPPERS
from gdlisp_watch.sync.paths import STATE_FOLDER, name_of
from gdlisp_watch.watch.events import REPORTS_ATTRIBUTES, REPORTS_CLOSES, Event

_QUIET_SECONDS = 0.0005 if REPORTS_CLOSES else 0.02
_QUIET_SECONDS_IN_A_BURST = 0.1
_QUIET_SECONDS_WHILE_OPEN = 1.0
_SOURCES_IN_A_BURST = 4
_LONGEST_SECONDS = 3.0
"""A file that is written without end must not hold up the others."""


class Batch:
    def __init__(self) -> None:
        self.paths: set[str] = set()
        self.renames: dict[str, str] = {}
        self.needs_scan = False
        """Folders have changed, or events were lost."""
        self._sources = 0
        self._open: set[str] = set()
        self._finished: set[str] = set()

    def gather(self, queue: SimpleQueue[Event], seconds: float, matters: Callable[[str], bool]) -> bool:
        """Waits up to `seconds` for an event that matters, and then for quiet. False when none came."""
        deadline = time.monotonic() + seconds
        give_up = None
        while True:
            try:
                event = queue.get(timeout=max(0.0, deadline - time.monotonic()))
            except Empty:
                break
            now = time.monotonic()
            if self._add(event, matters):
                give_up = give_up or now + _LONGEST_SECONDS
                deadline = min(give_up, now + self._quiet_seconds())
            if now > deadline + _QUIET_SECONDS_WHILE_OPEN:
                break
        self._open.clear()
        return give_up is not None

    def _add(self, event: Event, matters: Callable[[str], bool]) -> bool:
        path = event.path
        if path == STATE_FOLDER:
            return event.kind in ("deleted", "moved")
        if event.is_folder or (name_of(path) in FOLDER_STOPPERS and path != PROJECT_FILE):
            self.needs_scan = True
            return True
        if not matters(path):
            return False
        self._sources += path.endswith(".lisp") and path not in self.paths
        self.paths.add(path)
        if event.moved_from and event.moved_from.endswith(".lisp"):
            self.renames[path] = self.renames.get(event.moved_from, event.moved_from)
        self._track_writer(event)
        return True

    def _track_writer(self, event: Event) -> None:
        if event.kind in ("closed", "moved", "deleted"):
            self._open.discard(event.path)
            self._finished.add(event.path)
        # Editors restore a file's permissions after they have closed it, and no close follows that.
        elif event.kind == "modified" and REPORTS_CLOSES and (REPORTS_ATTRIBUTES or event.path not in self._finished):
            self._open.add(event.path)

    def _quiet_seconds(self) -> float:
        if self._open:
            return _QUIET_SECONDS_WHILE_OPEN
        return _QUIET_SECONDS_IN_A_BURST if self.needs_scan or self._sources >= _SOURCES_IN_A_BURST else _QUIET_SECONDS
