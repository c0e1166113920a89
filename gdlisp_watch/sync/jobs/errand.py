"""Work that a second process does while this one gets on with the build."""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable
from typing import BinaryIO, Generic, TypeVar, cast

from gdlisp_watch.sync.jobs.runner import start_method

_Result = TypeVar("_Result")
_Child = tuple[int, BinaryIO]
"""Its id, and the pipe that its result comes through."""


class Errand(Generic[_Result]):
    """The work must have no effect but its result, since this process does it if there is no other, or that fails."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self._work = work
        self._child = _fork(work) if start_method() == "fork" else None  # Spawning takes longer than the work.

    def result(self) -> _Result:
        try:
            data = self._child[1].read() if self._child else b""
        finally:
            self.cancel()
        try:
            return cast(_Result, pickle.loads(data))
        except (EOFError, pickle.UnpicklingError):
            return self._work()

    def cancel(self) -> None:
        if self._child and sys.platform != "win32":
            (pid, pipe), self._child = self._child, None
            pipe.close()
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def _fork(work: Callable[[], object]) -> _Child | None:
    if sys.platform != "linux":
        return None
    else:  # noqa: RET505 (mypy checks only the branch of its platform)
        gc.freeze()  # A collection would touch every object, and so make the system copy every shared page.
        # The child stays deaf, or a signal would send it through the command's own tidying up.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
        try:
            ours, theirs = os.pipe()
            reader = open(ours, "rb")  # noqa: SIM115
            with open(theirs, "wb") as writer:
                if pid := os.fork():
                    return pid, reader
                try:
                    reader.close()
                    pickle.dump(work(), writer)
                    writer.flush()
                finally:
                    os._exit(0)
        except OSError:  # The system has no more processes or files to give.
            return None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
