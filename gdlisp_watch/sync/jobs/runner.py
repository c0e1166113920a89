"""Runs compile jobs: in this process, until enough of them wait to be worth starting workers."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from gdlisp_watch.sync.jobs.compile_job import BrokeOff, Outcome, compile_jobs, internal_error
from gdlisp_watch.sync.jobs.garbage import tidy_up
from gdlisp_watch.sync.plan.view import ProjectView

if TYPE_CHECKING:
    from gdlisp_watch.sync.jobs.workers import Workers

# The source text that one more worker must get to pay for its start. A spawned one imports the compiler again.
_BYTES_PER_WORKER = {"fork": 20_000, "spawn": 120_000}
_MODULES_PER_BATCH = 24
"""More gain little, and hold more trees at once."""
_JOBS_BEFORE_TIDYING = 4
"""The first collection goes through all that was imported, and a process that starts workers need never make it."""
_MOST_WORKERS = 60  # Windows waits on 63 handles at most.


class Runner:
    def __init__(
        self, view: ProjectView, jobs: int | None, is_background: bool, imports_of: Callable[[str], Iterable[str]]
    ) -> None:
        self._view, self._imports_of = view, imports_of
        self._jobs = process_count(jobs)
        self._queue: deque[str] = deque()
        self._queued_bytes = 0
        self._is_background = is_background
        self._batch_size = 1 if is_background else _MODULES_PER_BATCH
        self._done_here = 0
        self._workers: Workers | None = None

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._workers:
            self._workers.stop()

    def submit(self, path: str) -> None:
        self._queue.append(path)
        self._queued_bytes += self._size(path)

    def is_busy(self) -> bool:
        return bool(self._queue) or bool(self._workers and self._workers.busy)

    def next_outcomes(self) -> Iterable[tuple[str, Outcome]]:
        self._start_workers_if_worthwhile()
        workers = self._workers
        if workers is None or not (workers.idle or workers.busy):
            return self._compile_here()
        self._hand_out(workers)
        paths, outcomes = workers.next_outcomes()
        if outcomes is None:
            return self._after_a_death(workers, paths)
        self._hand_out(workers)
        return zip(paths, outcomes, strict=True)

    def _compile_here(self) -> Iterable[tuple[str, Outcome]]:
        """After a save the first module is usually the only one, so its script does not wait for its summary."""
        if self._done_here > _JOBS_BEFORE_TIDYING:
            tidy_up()
        is_first = not self._done_here
        paths = self._take(0 if is_first else self._queued_bytes)
        self._done_here += len(paths)
        return zip(paths, compile_jobs(paths, self._view, summarizes=self._is_background or not is_first), strict=True)

    def _after_a_death(self, workers: Workers, paths: list[str]) -> list[tuple[str, Outcome]]:
        if len(paths) == 1:
            error = internal_error(paths[0], "the process that compiled this module ended suddenly")
            return [(paths[0], BrokeOff(error, {}))]
        self._batch_size = 1  # One at a time, to find the module that did it.
        workers.add_one()
        for path in paths:
            self.submit(path)
        return []

    def _start_workers_if_worthwhile(self) -> None:
        method = start_method()
        wanted = min(self._jobs, len(self._queue), self._queued_bytes // _BYTES_PER_WORKER[method])
        # A forked worker inherits the compiler that the first job has loaded.
        if wanted < 2 or (method == "fork" and not self._done_here):
            return
        if self._workers is None:
            from gdlisp_watch.sync.jobs.workers import Workers

            self._workers = Workers(self._view, method, self._imports_of)
        self._workers.grow_to(wanted)

    def _hand_out(self, workers: Workers) -> None:
        while self._queue and workers.idle:
            # Batches shrink with the queue, so that the workers end together.
            workers.give(self._take(self._queued_bytes // (self._jobs + 1)))

    def _take(self, room: int) -> list[str]:
        """At least one module, and more while their bytes fit."""
        paths = [self._queue.popleft()]
        size = self._size(paths[0])
        while self._queue and len(paths) < self._batch_size and size + self._size(self._queue[0]) <= room:
            paths.append(self._queue.popleft())
            size += self._size(paths[-1])
        self._queued_bytes -= size
        return paths

    def _size(self, path: str) -> int:
        return len(self._view.world.modules[path].data)


def start_method() -> str:
    """Forking is quick, but safe only on Linux, and only without other threads such as the watcher's."""
    threading = sys.modules.get("threading")
    return "fork" if sys.platform == "linux" and not (threading and threading.active_count() > 1) else "spawn"


def process_count(jobs: int | None) -> int:
    return min(jobs or _cores(), _MOST_WORKERS)


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    else:  # noqa: RET505 (mypy checks only the branch of its platform)
        return os.cpu_count() or 1
