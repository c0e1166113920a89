"""Worker processes for a large build. Each keeps the interfaces that it has been sent, so none is sent twice."""

from __future__ import annotations

import gc
import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.sync.jobs.compile_job import Outcome, compile_jobs, tidy_up
from gdlisp_watch.sync.plan.view import ProjectView, World


class _Worker(NamedTuple):
    """The types of a process and of a pipe's end differ between systems and start methods."""

    process: Any
    pipe: Any
    interfaces: set[str]


class Workers:
    def __init__(self, view: ProjectView, method: str, imports_of: Callable[[str], Iterable[str]]) -> None:
        self._view, self._method, self._imports_of = view, method, imports_of
        self._all: list[_Worker] = []
        self._can_grow = True
        self.idle: list[_Worker] = []
        self.busy: dict[Any, tuple[_Worker, list[str]]] = {}

    def grow_to(self, count: int) -> None:
        context: Any = multiprocessing.get_context(self._method)
        forks = self._method == "fork"
        if forks and len(self._all) < count:
            gc.freeze()  # A collection would touch every object, and so make the system copy every shared page.
        started = []
        while self._can_grow and len(self._all) < count:
            try:
                ours, theirs = context.Pipe()
                inherited = [ours, *(worker.pipe for worker in self._all)] if forks else []
                arguments = (theirs, inherited, self._view.world if forks else None, gc.get_threshold())
                process = context.Process(target=_serve, args=arguments, daemon=True)
                with _deaf_to_ctrl_c(self._method):
                    process.start()
            except OSError:  # The system has no more processes to give, and the build goes on with those that it has.
                self._can_grow = False
                break
            theirs.close()
            started.append(_Worker(process, ours, set()))
            self._all.append(started[-1])
        for worker in started:
            if not forks:  # Sending waits for the worker to be up, so they have all been started first.
                with suppress(OSError):
                    worker.pipe.send(self._view.world)
            self.idle.append(worker)

    def give(self, paths: list[str]) -> None:
        worker = self.idle.pop()
        self.busy[worker.pipe] = worker, paths
        with suppress(OSError):  # `next_outcomes` notices a dead worker.
            worker.pipe.send((paths, self._missing_interfaces(worker, paths)))

    def next_outcomes(self) -> tuple[list[str], list[Outcome] | None]:
        """None if the worker died, and then another takes its place."""
        worker, paths = self.busy.pop(wait(list(self.busy))[0])
        try:
            outcomes = worker.pipe.recv()
        except (EOFError, OSError):
            self.grow_to(len(self._all) + 1)
            return paths, None
        self.idle.append(worker)
        return paths, outcomes

    def stop(self) -> None:
        for worker in self._all:
            worker.process.kill()
        for worker in self._all:
            worker.process.join()
            worker.process.close()
            worker.pipe.close()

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


@contextmanager
def _deaf_to_ctrl_c(method: str) -> Iterator[None]:
    """A process that starts meanwhile stays so. Else Ctrl-C would give a traceback until it has reached `_serve`."""
    if sys.platform == "win32":
        from ctypes import windll

        windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        if method == "spawn":
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # Starting it unblocks the signal.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any, inherited: list[Any], world: World | None, gc_threshold: tuple[int, int, int]) -> None:
    """Ends when the pipe closes, as it does when the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        for number in (signal.SIGTERM, signal.SIGHUP):  # A fork has the command's handlers.
            signal.signal(number, signal.SIG_DFL)
    gc.freeze()
    gc.set_threshold(*gc_threshold)
    for other in inherited:
        other.close()
    with suppress(EOFError, OSError):
        # One thread for all jobs, since each new one has to be given its memory afresh.
        on_deep_stack(partial(_compile_all, pipe, ProjectView(world or pipe.recv())))


def _compile_all(pipe: Any, view: ProjectView) -> None:
    while True:
        paths, interfaces = pipe.recv()
        view.encoded_interfaces.update(interfaces)
        pipe.send(compile_jobs(paths, view))
        tidy_up()
