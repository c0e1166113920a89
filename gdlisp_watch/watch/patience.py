"""Reasons to put off a build: what is on the disk may not be what somebody means to leave there."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Mapping

from gdlisp_watch.core.paths import script_of
from gdlisp_watch.sync.files.snapshot import Snapshot, Source

_SECONDS_FOR_A_SAVE = 1.0
_SECONDS_FOR_GIT = 4.0
_SECONDS_BETWEEN_GIT_STEPS = 0.15


class UnfinishedSaves:
    """Editors save by renaming the old file away, or by emptying it, so a source that is gone or empty gets time."""

    def __init__(self) -> None:
        self._since: dict[str, float] = {}

    def any_in(self, snapshot: Snapshot, renames: Mapping[str, str]) -> bool:
        now, changes = time.monotonic(), snapshot.changes()
        come = {path: snapshot.sources[path] for path in changes if changes[path] is None and path.endswith(".lisp")}
        moved_data, moved_from = set(come.values()), {renames.get(path) for path in come}

        def may_come_back(path: str, before: Source) -> bool:
            if source := snapshot.sources.get(path):
                return not source.data
            # No save removes the script too, or gives the source another name that ends in `.lisp`.
            is_script_gone = script_of(path) in changes and script_of(path) not in snapshot.scripts
            return not (is_script_gone or before in moved_data or path in moved_from)

        self._since = {
            path: self._since.get(path, now)
            for path, before in changes.items()
            if isinstance(before, Source) and may_come_back(path, before)
        }
        return any(now < since + _SECONDS_FOR_A_SAVE for since in self._since.values())


class GitLock:
    """A checkout is built once, when it is whole. A lock that git has left behind holds up only one build."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._lock: object = None
        self._first_seen = self._last_seen = -math.inf

    def is_busy(self) -> bool:
        now = time.monotonic()
        lock, index_age = self._look()
        # A quick step of a rebase can take the lock and give it up between two of our looks.
        if 0 <= index_age < _SECONDS_BETWEEN_GIT_STEPS:
            self._last_seen = max(self._last_seen, now - index_age)
        if lock is not None and lock != self._lock:
            self._lock, self._first_seen = lock, now
        if lock is not None and now < self._first_seen + _SECONDS_FOR_GIT:
            self._last_seen = now
        return now < self._last_seen + _SECONDS_BETWEEN_GIT_STEPS

    def _look(self) -> tuple[object, float]:
        """Which lock there is, if any, and the seconds since git last wrote its index."""
        try:
            folder = _git_folder(self._root)
        except (OSError, ValueError):
            folder = None
        if folder is None:
            return None, math.inf
        lock, index = (_status(os.path.join(folder, name)) for name in ("index.lock", "index"))
        age = time.time() - max(index.st_mtime, index.st_ctime) if index else math.inf
        return lock and (lock.st_ino, lock.st_mtime_ns), age


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except (OSError, ValueError):
        return None


def _git_folder(folder: str) -> str | None:
    while not os.path.exists(git := os.path.join(folder, ".git")):
        folder, name = os.path.split(folder)
        if not name:
            return None
    if os.path.isdir(git):
        return git
    with open(git, "rb") as file:  # In a worktree or a submodule, this file names the folder.
        return os.path.join(folder, os.fsdecode(file.readline().removeprefix(b"gitdir:").strip()))
