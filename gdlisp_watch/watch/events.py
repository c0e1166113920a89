"""File events from watchdog, as `res://` paths on one queue."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from queue import SimpleQueue
from typing import NamedTuple

from watchdog import events
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver, ObservedWatch
from watchdog.version import VERSION_MAJOR

from gdlisp_watch.sync.files.scan import Listing
from gdlisp_watch.sync.paths import RES, STATE_FOLDER, name_of, on_disk

REPORTS_CLOSES = sys.platform == "linux"
"""Whether the system says when a writer has finished with a file."""
REPORTS_ATTRIBUTES = VERSION_MAJOR >= 7
"""Before version 7, which needs Python 3.11, watchdog reports a change of permissions as a write."""

_WATCHES_EACH_FOLDER = sys.platform == "linux"
"""There, a watch on the whole project would also report all that Godot and git write into their hidden folders."""
_MOST_WATCHES = 200 if VERSION_MAJOR >= 7 else 32
"""Each costs a thread, and before version 7 one of the user's 128 inotify instances too."""
# Opens and reads are left out, or a build would wake the watcher by reading its sources.
_WANTED: list[type[events.FileSystemEvent]] = [
    events.FileCreatedEvent,
    events.FileDeletedEvent,
    events.FileModifiedEvent,
    events.FileMovedEvent,
    events.FileClosedEvent,
    events.DirCreatedEvent,
    events.DirDeletedEvent,
    events.DirMovedEvent,
    *(getattr(events, name) for name in ("FileAttribEvent", "EventsLostEvent") if hasattr(events, name)),
]

# What watchdog would log, such as a lost event, the periodic scan makes good.
logging.getLogger("watchdog").addHandler(logging.NullHandler())


class Event(NamedTuple):
    path: str
    kind: str
    """One of watchdog's: "modified", "closed", "moved" and so on."""
    is_folder: bool = False
    moved_from: str | None = None


class _Plan(NamedTuple):
    folder: str
    recursive: bool
    covers: frozenset[object]
    """The folders under the watch. When they change it is made anew, as one that moved in may be unwatched."""


class EventSource:
    def __init__(self, root: str, queue: SimpleQueue[Event]) -> None:
        self._root, self._queue = root, queue
        self._observer: BaseObserver | None = None
        self._watches: dict[_Plan, ObservedWatch] = {}

    def cover(self, listing: Listing, data_files: Iterable[str]) -> bool:
        """Watches the folders of a scan, and those of data files, which may lie behind a `.gdignore`.

        True if any watch is new, so that events may have been missed.
        Raises OSError when the system has no more watches to give.
        """
        if self._observer and not all(thread.is_alive() for thread in (self._observer, *self._observer.emitters)):
            self.stop()
        if self._observer is None:
            self._observer = Observer()
            self._observer.start()
        plans = _plan(listing)
        data_folders = {path.removesuffix(name_of(path)) for path in data_files}
        plans |= {_Plan(folder, False, frozenset()) for folder in data_folders if not _is_covered(folder, plans)}
        for plan in self._watches.keys() - plans:
            with suppress(OSError, KeyError):
                self._observer.unschedule(self._watches.pop(plan))
        new = plans - self._watches.keys()
        for plan in new:
            location = os.path.realpath(on_disk(self._root, plan.folder))
            handler = _Handler(location, plan.folder, self._queue)
            with suppress(FileNotFoundError, NotADirectoryError):
                watch = self._observer.schedule(handler, location, recursive=plan.recursive, event_filter=_WANTED)
                self._watches[plan] = watch
        return bool(new)

    def stop(self) -> None:
        observer, self._observer = self._observer, None
        self._watches.clear()
        if observer:
            with suppress(OSError, RuntimeError):
                observer.stop()


def _plan(listing: Listing) -> set[_Plan]:
    tops = {folder for folder in listing.folders if folder.count("/") == RES.count("/") + 1}
    each = _WATCHES_EACH_FOLDER and len(tops) <= _MOST_WATCHES
    covered: dict[str, set[object]] = {folder: set() for folder in (RES, *(tops if each else ()), *listing.links)}
    for folder, identity in listing.folders.items() if _WATCHES_EACH_FOLDER else ():
        while folder not in covered:
            folder = folder[: folder.rindex("/", 0, -1) + 1]
        covered[folder].add(identity)
    return {_Plan(folder, folder != RES or not each, frozenset(inside)) for folder, inside in covered.items()}


def _is_covered(folder: str, plans: set[_Plan]) -> bool:
    return any(folder.startswith(plan.folder) if plan.recursive else folder == plan.folder for plan in plans)


class _Handler(events.FileSystemEventHandler):
    def __init__(self, location: str, folder: str, queue: SimpleQueue[Event]) -> None:
        self._prefix, self._folder, self._queue = os.path.join(location, ""), folder, queue

    def dispatch(self, event: events.FileSystemEvent) -> None:
        path, destination = self._to_res(event.src_path), self._to_res(event.dest_path)
        if path:
            self._queue.put(Event(path, event.event_type, event.is_directory))
        if destination:
            self._queue.put(Event(destination, event.event_type, event.is_directory, path))

    def _to_res(self, location: str | bytes) -> str | None:
        """None for what is hidden, but for the two hidden names that matter."""
        location = os.fsdecode(location)
        if not location or not (location + os.sep).startswith(self._prefix):
            return None
        path = self._folder + location[len(self._prefix) :].replace(os.sep, "/")
        return path if path == STATE_FOLDER or "/." not in path.removesuffix("/.gdignore") else None
