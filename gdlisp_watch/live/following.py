"""Follows the project's builds by the status file, whoever's watcher writes it."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread

from gdlisp_watch.live.game.apart import own_module, start_apart
from gdlisp_watch.sync.files.disk import current_stamp
from gdlisp_watch.sync.files.lock import watcher_lock
from gdlisp_watch.sync.files.state_folder import STATUS_FILE
from gdlisp_watch.sync.files.status import Status, read_status
from gdlisp_watch.sync.paths import on_disk

_SECONDS_BETWEEN_LOOKS = 0.008
_SECONDS_BETWEEN_CHORES = 0.5
_REST_PER_SECOND_OF_CHORES = 100
_PATIENCE_SECONDS = 5


class Follower:
    def __init__(
        self, root: str, on_build: Callable[[list[str], Status], None], chores: list[Callable[[], None]]
    ) -> None:
        """`on_build` is told which scripts have changed. It and the chores run on a thread of their own."""
        self._root, self._on_build, self._chores = root, on_build, chores
        self._seen = read_status(root) or {"changed": {}, "diagnostics": []}
        self._is_over = Event()
        self._thread = Thread(target=self._follow, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._is_over.set()
        self._thread.join(_PATIENCE_SECONDS)

    def _follow(self) -> None:
        stamp, next_chores = None, 0.0
        while not self._is_over.wait(_SECONDS_BETWEEN_LOOKS):
            before, stamp = stamp, current_stamp(on_disk(self._root, STATUS_FILE))
            if stamp != before and (status := read_status(self._root)) and status["state"] != "building":
                self._take(status)
            if time.monotonic() > next_chores:
                started = time.thread_time()
                for chore in self._chores:
                    chore()
                rest = (time.thread_time() - started) * _REST_PER_SECOND_OF_CHORES
                next_chores = time.monotonic() + min(max(_SECONDS_BETWEEN_CHORES, rest), _PATIENCE_SECONDS)

    def _take(self, status: Status) -> None:
        seen, self._seen = self._seen, status
        changed = [path for path, build in status["changed"].items() if build != seen["changed"].get(path)]
        if changed or status["diagnostics"] != seen["diagnostics"]:
            self._on_build(changed, status)


class StandInWatcher:
    """Our own watcher, for whenever the project has none."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._process: subprocess.Popen[bytes] | None = None

    def start_if_needed(self) -> None:
        if (self._process is None or self._process.poll() is not None) and watcher_lock(self._root).owner() is None:
            self._process = start_apart(
                [*own_module("gdlisp_watch"), "watch", self._root, "--parent", str(os.getpid())]
            )

    def stop(self) -> None:
        if self._process:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_PATIENCE_SECONDS)
