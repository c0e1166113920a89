"""New processes, for where forking is not safe."""

from __future__ import annotations

import gc
import multiprocessing
import signal
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any

from gdlisp_watch.sync.jobs.garbage import ALLOCATIONS_PER_MODULE

Pipe = Any
"""Its class differs between systems."""


class Spawn:
    def __init__(self, serve: Callable[[Pipe], None]) -> None:
        """Raises OSError when the system has no more processes or files to give."""
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_begin, args=(serve, theirs), daemon=True)
        with theirs, _deaf_to_ctrl_c():
            self._process.start()

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """Waits for its end."""
        self._process.join()
        self._process.close()
        self.pipe.close()

    @staticmethod
    def first_ready(pipes: Collection[Pipe]) -> Pipe:
        """Waits for one that has a message, or whose other end is gone."""
        return wait(list(pipes))[0]


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that starts meanwhile stays so. Else Ctrl-C would give a traceback until it has reached `_begin`."""
    if sys.platform == "win32":
        from ctypes import windll

        windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # Starting it unblocks the signal.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _begin(serve: Callable[[Pipe], None], pipe: Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    gc.set_threshold(ALLOCATIONS_PER_MODULE)
    serve(pipe)
