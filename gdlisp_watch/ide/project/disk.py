"""Tells a builder where the disk has changed, with the watcher's own means."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from queue import SimpleQueue

from gdlisp_watch.sync.builder import Builder
from gdlisp_watch.sync.files.scan import FOLDER_STOPPERS
from gdlisp_watch.sync.paths import STATE_FOLDER, name_of, on_disk
from gdlisp_watch.watch.events import Event, EventSource

_SECONDS_BETWEEN_SCANS = 2.0
_REST_PER_SECOND_OF_SCAN = 250


class _Events(SimpleQueue[Event]):
    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake

    def put(self, item: Event, block: bool = True, timeout: float | None = None) -> None:
        if item.path != STATE_FOLDER:
            super().put(item)
            self._wake()


class DiskChanges:
    def __init__(self, builder: Builder, wake: Callable[[], None]) -> None:
        """`wake` is called from another thread, at each event."""
        self._builder = builder
        self._events = _Events(wake)
        self._source: EventSource | None = EventSource(builder.root, self._events)
        self.next_scan = 0.0
        """Some disks send no events, so there is a scan now and then."""

    def look(self, must_scan: bool) -> bool:
        """Whether a file has changed, or has come or gone."""
        builder, events = self._builder, [self._events.get() for _ in range(self._events.qsize())]
        paths = {event.path for event in events}
        builder.look_at(paths)
        has_new_folders = any(event.is_folder for event in events) or any(map(self._is_like_a_folder, paths))
        if must_scan or has_new_folders or time.monotonic() >= self.next_scan:
            started = time.thread_time()
            builder.look_everywhere()
            if self._cover():  # What changed before the watch began sent no event.
                builder.look_everywhere()
            rest = (time.thread_time() - started) * _REST_PER_SECOND_OF_SCAN
            self.next_scan = time.monotonic() + max(_SECONDS_BETWEEN_SCANS, min(rest, 30))
        return bool(paths or builder.snapshot.changes())

    def stop(self) -> None:
        if self._source:
            self._source.stop()
        self._source = None

    def _is_like_a_folder(self, path: str) -> bool:
        is_known = f"{path}/" in self._builder.snapshot.listing.folders
        return is_known or name_of(path) in FOLDER_STOPPERS or os.path.isdir(on_disk(self._builder.root, path))

    def _cover(self) -> bool:
        model = self._builder.model
        try:
            files = model.graph.read_files() if model else ()
            return bool(self._source and self._source.cover(self._builder.snapshot.listing, files))
        except OSError:  # The system has no more watches to give.
            self.stop()
            return False
