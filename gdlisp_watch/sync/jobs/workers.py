"""Worker processes for a large build. Each keeps the interfaces that it has been sent, so none is sent twice."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Protocol

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.sync.jobs.compile_job import Outcome, compile_jobs
from gdlisp_watch.sync.jobs.garbage import tidy_up
from gdlisp_watch.sync.plan.view import ProjectView, World


class _Process(Protocol):
    """A fork or a spawn."""

    pipe: Any

    def kill(self) -> None: ...

    def close(self) -> None: ...

    @staticmethod
    def first_ready(pipes: Collection[Any]) -> Any: ...


class _Worker(NamedTuple):
    pipe: Any
    interfaces: set[str]


class Workers:
    def __init__(self, view: ProjectView, method: str, imports_of: Callable[[str], Iterable[str]]) -> None:
        self._view, self._forks, self._imports_of = view, method == "fork", imports_of
        self._all: list[_Process] = []
        self._can_grow = True
        self.idle: list[_Worker] = []
        self.busy: dict[Any, tuple[_Worker, list[str]]] = {}

    def grow_to(self, count: int) -> None:
        first_new = len(self._all)
        try:
            while self._can_grow and len(self._all) < count:
                self._all.append(self._start())
        except OSError:  # The build goes on with those that it has.
            self._can_grow = False
        for process in self._all[first_new:]:
            if not self._forks:  # Sending waits for the worker to be up, so they have all been started first.
                with suppress(OSError):
                    process.pipe.send(self._view.world)
            self.idle.append(_Worker(process.pipe, set()))

    def add_one(self) -> None:
        self.grow_to(len(self._all) + 1)

    def give(self, paths: list[str]) -> None:
        worker = self.idle.pop()
        self.busy[worker.pipe] = worker, paths
        with suppress(OSError):  # `next_outcomes` notices a dead worker.
            worker.pipe.send((paths, self._missing_interfaces(worker, paths)))

    def next_outcomes(self) -> tuple[list[str], list[Outcome] | None]:
        """None if the worker died."""
        worker, paths = self.busy.pop(self._all[0].first_ready(self.busy))
        try:
            outcomes = worker.pipe.recv()
        except (EOFError, OSError):
            return paths, None
        self.idle.append(worker)
        return paths, outcomes

    def stop(self) -> None:
        for process in self._all:
            process.kill()
        for process in self._all:
            process.close()

    def _start(self) -> _Process:
        if sys.platform == "linux" and self._forks:
            from gdlisp_watch.sync.jobs.forks import Fork

            return Fork(partial(_serve, world=self._view.world), [process.pipe for process in self._all])
        from gdlisp_watch.sync.jobs.spawns import Spawn

        return Spawn(_serve)

    def _missing_interfaces(self, worker: _Worker, paths: list[str]) -> dict[str, bytes]:
        """Of indirect imports too, since a macro may run a function from one."""
        missing = {}
        stack = [imported for path in paths for imported in self._imports_of(path)]
        while stack:
            imported = stack.pop()
            if imported not in worker.interfaces and (encoded := self._view.encoded_interface(imported)):
                worker.interfaces.add(imported)
                missing[imported] = encoded
                stack += self._imports_of(imported)
        return missing


def _serve(pipe: Any, world: World | None = None) -> None:
    """Ends when the pipe closes, as it does when the parent is killed."""
    with suppress(EOFError, OSError):
        # One thread for all jobs, since each new one has to be given its memory afresh.
        on_deep_stack(partial(_compile_all, pipe, ProjectView(world or pipe.recv())))


def _compile_all(pipe: Any, view: ProjectView) -> None:
    while True:
        paths, interfaces = pipe.recv()
        view.encoded_interfaces.update(interfaces)
        pipe.send(compile_jobs(paths, view))
        tidy_up()
