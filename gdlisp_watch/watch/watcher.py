"""The watcher's loop. Events only say where to look, the disk says what is true, and one thread builds."""

from __future__ import annotations

import gc
import os
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Protocol

from gdlisp_watch.sync.builder import Builder, Request
from gdlisp_watch.sync.files.disk import describe
from gdlisp_watch.sync.files.lock import watcher_lock, writing
from gdlisp_watch.sync.files.scan import is_tracked_name
from gdlisp_watch.sync.files.status import Report, Status
from gdlisp_watch.sync.jobs.garbage import tidy_up
from gdlisp_watch.sync.paths import name_of, on_disk
from gdlisp_watch.sync.settings.config import SETTINGS_FILES
from gdlisp_watch.sync.version import installed_version
from gdlisp_watch.watch.batch import Batch
from gdlisp_watch.watch.events import Event, EventSource
from gdlisp_watch.watch.patience import GitLock, UnfinishedSaves

_TICK_SECONDS = 0.5
"""The longest sleep: Windows delivers Ctrl-C only between waits."""
_PAUSE_SECONDS = 0.05
_LONGEST_DELAY_SECONDS = 5.0
_SECONDS_BETWEEN_SCANS = 2.0
_SECONDS_BETWEEN_POLLS = (0.25, 5.0)
_REST_PER_SECOND_OF_SCAN = 250
_REST_PER_SECOND_OF_POLL = 130
_MISSES_BEFORE_POLLING = 2
_SECONDS_BETWEEN_CHORES = 60.0


class Listener(Protocol):
    def built(self, report: Report, status: Status) -> None: ...
    def notice(self, message: str) -> None: ...
    def waiting(self) -> None: ...


class CannotWatch(Exception):
    pass


class Watcher:
    def __init__(self, root: str, request: Request, listener: Listener, *, poll: bool) -> None:
        self._root, self._request, self._listener = root, request, listener
        self._builder = Builder(root, watching=True)
        self._lock = watcher_lock(root)
        self._git = GitLock(root)
        self._queue: SimpleQueue[Event] = SimpleQueue()
        self._events = None if poll else EventSource(root, self._queue)
        self._misses = 0
        """Builds in a row that no event announced."""
        self._scan_seconds = 0.0
        self._next_chores = time.monotonic() + _SECONDS_BETWEEN_CHORES
        self._has_garbage = self._is_outdated = False

    def run(self, should_go_on: Callable[[], bool]) -> bool:
        """Runs until `should_go_on` says no, or an exception ends it. False when the project is unusable at first."""
        self._take_lock()
        try:
            report = self._build(Batch(), scanning=True)
            if report and report.unusable:
                return False
            self._request = self._request._replace(force=False, adopt=False)
            # The first build has run before there were threads, so that it could fork. The scan closes the gap.
            self._cover()
            self._builder.warm_up()
            gc.unfreeze()
            gc.collect()
            gc.freeze()  # Or some edit would pay for a collection over the whole project.
            self._scan()
            self._listener.notice(f"watching {self._root}{', by polling' if self._is_polling() else ''}")
            self._loop(should_go_on)
            return True
        finally:
            self._stop()

    def _take_lock(self) -> None:
        # A `sync` holds the lock for an instant to see whether anybody has it.
        for _ in range(5):
            if self._lock.try_acquire():
                return
            time.sleep(_PAUSE_SECONDS)
        owner = self._lock.owner()
        raise CannotWatch(f"another gdlisp is already watching this project{f', as process {owner}' if owner else ''}")

    def _stop(self) -> None:
        if self._events:
            self._events.stop()
        with writing(self._root):
            self._lock.release()
            self._builder.sign_off()

    def _loop(self, should_go_on: Callable[[], bool]) -> None:
        next_scan = time.monotonic() + self._rest_seconds()
        while should_go_on():
            batch = Batch()
            if batch.gather(self._queue, min(_TICK_SECONDS, next_scan - time.monotonic()), self._matters):
                report = self._build(batch, scanning=False)
                tidy_up()
                if report and report.compiled and not self._is_polling():
                    self._misses = 0
            if time.monotonic() >= next_scan:
                self._scan()
                next_scan = time.monotonic() + self._rest_seconds()

    def _scan(self) -> None:
        started = time.thread_time()
        report = self._build(Batch(), scanning=True)
        self._take_lock()
        self._cover()
        if report is None:
            self._scan_seconds = time.thread_time() - started
        if time.monotonic() > self._next_chores:
            self._do_chores()

    def _build(self, batch: Batch, *, scanning: bool) -> Report | None:
        """With `scanning`, no event has called for this build."""
        snapshot, saves = self._builder.snapshot, UnfinishedSaves()
        give_up = time.monotonic() + _LONGEST_DELAY_SECONDS
        is_first, unannounced = self._builder.model is None and not snapshot.sources, scanning
        seen: object = {}
        while True:
            is_overdue = time.monotonic() > give_up
            if is_overdue or not self._git.is_busy():
                with writing(self._root, self._listener.waiting):
                    self._look(batch, scanning=scanning)
                    changes = snapshot.changes()
                    before, seen = seen, {path: snapshot.sources.get(path) for path in changes}
                    # A scan may come upon a file in the middle of a save, so it must see the same twice.
                    is_in_flux = unannounced and not is_first and changes and seen != before
                    if is_overdue or not (saves.any_in(snapshot, batch.renames) or is_in_flux or self._git.is_busy()):
                        report = self._build_now(batch)
                        break
            if batch.gather(self._queue, _PAUSE_SECONDS, self._matters):
                unannounced = False
        if report:
            self._has_garbage = True
            self._listener.built(report, self._builder.status_file.status)
            if unannounced and changes and not is_first:
                self._note_miss()
        return report

    def _build_now(self, batch: Batch) -> Report | None:
        if not os.path.isdir(self._root):
            raise CannotWatch(f"the project's folder, {self._root}, is gone")
        return self._builder.build(self._request._replace(renames=batch.renames))

    def _look(self, batch: Batch, *, scanning: bool) -> None:
        snapshot = self._builder.snapshot
        self._builder.look_at(batch.paths.union(snapshot.changes()))
        # A new source may be half of a move, and the other half's event can come much later.
        self._builder.look_at(snapshot.look_alikes_of_new_sources())
        if scanning or batch.needs_scan or any(map(self._is_folder, batch.paths)):
            folders = snapshot.listing.folders
            self._builder.look_everywhere()
            if folders and folders != snapshot.listing.folders and self._builder.model and self._cover():
                self._builder.look_everywhere()
        batch.paths.clear()
        batch.needs_scan = False

    def _matters(self, path: str) -> bool:
        if is_tracked_name(name_of(path)) or path in SETTINGS_FILES or self._is_folder(path):
            return True
        return self._builder.cares_about(path)

    def _is_folder(self, path: str) -> bool:
        """Windows reports a folder that has gone as a file, and every system reports a link to a folder so."""
        return f"{path}/" in self._builder.snapshot.listing.folders or os.path.isdir(on_disk(self._root, path))

    def _cover(self) -> bool:
        """True when events may have been missed."""
        if self._events is None:
            return False
        model = self._builder.model
        try:
            return self._events.cover(self._builder.snapshot.listing, model.graph.read_files() if model else ())
        except OSError as error:
            self._events.stop()
            self._events = None
            self._listener.notice(f"file events cannot be had ({describe(error)}), so gdlisp is polling instead")
            return True

    def _note_miss(self) -> None:
        was_polling = self._is_polling()
        self._misses += 1
        if self._is_polling() and not was_polling:
            self._listener.notice("files are changing without events, so gdlisp is polling instead")

    def _is_polling(self) -> bool:
        model = self._builder.model
        is_asked_for = model is not None and model.settings.config.poll
        return is_asked_for or self._events is None or self._misses >= _MISSES_BEFORE_POLLING

    def _rest_seconds(self) -> float:
        """In proportion to a scan's cost, which keeps an idle watcher under 1% of a core."""
        if not self._is_polling():
            return max(_SECONDS_BETWEEN_SCANS, self._scan_seconds * _REST_PER_SECOND_OF_SCAN)
        shortest, longest = _SECONDS_BETWEEN_POLLS
        return min(longest, max(shortest, self._scan_seconds * _REST_PER_SECOND_OF_POLL))

    def _do_chores(self) -> None:
        self._next_chores = time.monotonic() + _SECONDS_BETWEEN_CHORES
        if self._has_garbage:  # A build collects only its young objects.
            self._has_garbage = False
            gc.collect()
        if not self._is_outdated and installed_version() != self._builder.version:
            self._is_outdated = True
            self._listener.notice("gdlisp has been updated: start the watcher again to use the new version")
