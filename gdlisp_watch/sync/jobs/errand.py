"""Work that a second process does while this one gets on with the build."""

from __future__ import annotations

import os
import pickle
import signal
import sys
from collections.abc import Callable
from typing import BinaryIO, Generic, TypeVar, cast

from gdlisp_watch.sync.jobs.runner import start_method

_Result = TypeVar("_Result")


class Errand(Generic[_Result]):
    """The work must have no effect but its result, since this process does it if there is no other, or that fails."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self._work = work
        self._child: tuple[int, BinaryIO] | None = None
        if start_method() == "fork":  # Spawning one takes longer than the work.
            self._fork()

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

    def _fork(self) -> None:
        assert sys.platform != "win32"
        # The child stays deaf, or a signal would send it through the command's own tidying up.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
        try:
            ours, theirs = os.pipe()
            with open(theirs, "wb") as pipe:
                reader = open(ours, "rb")  # noqa: SIM115
                if not (pid := os.fork()):
                    try:
                        reader.close()
                        pickle.dump(self._work(), pipe)
                        pipe.close()
                    finally:
                        os._exit(0)
                self._child = pid, reader
        except OSError:  # The system has no more processes or files to give.
            pass
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
