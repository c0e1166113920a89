"""Copies of this process, on Linux. Loading `multiprocessing` for them would take as long as two modules do."""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any

assert sys.platform == "linux"

_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Pipe:
    """One end. As with `multiprocessing`, EOFError or OSError means that the other is gone."""

    def __init__(self, reading: int, writing: int) -> None:
        self._reader, self._writer = open(reading, "rb"), open(writing, "wb")  # noqa: SIM115

    def send(self, value: object) -> None:
        pickle.dump(value, self._writer)
        self._writer.flush()

    def recv(self) -> Any:
        try:
            return pickle.load(self._reader)
        except pickle.UnpicklingError:
            raise EOFError from None

    def fileno(self) -> int:
        return self._reader.fileno()

    def close(self) -> None:
        self._reader.close()
        with suppress(BrokenPipeError):
            self._writer.close()


class Fork:
    def __init__(self, serve: Callable[[Pipe], None], siblings: Iterable[Pipe] = ()) -> None:
        """Raises OSError when the system has no more processes or files to give.

        The copy closes the pipes to its `siblings`, so that each of them notices when this process is killed.
        """
        gc.freeze()  # A collection would touch every object, and so make the system copy every shared page.
        self.pipe, theirs = _new_pipe()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
        try:
            self._pid = os.fork()
            if self._pid == 0:
                try:
                    _drop_handlers()
                    signal.pthread_sigmask(signal.SIG_SETMASK, before)
                    for pipe in (self.pipe, *siblings):
                        pipe.close()
                    serve(theirs)
                finally:
                    os._exit(0)
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def kill(self) -> None:
        os.kill(self._pid, signal.SIGKILL)

    def close(self) -> None:
        """Waits for its end."""
        os.waitpid(self._pid, 0)
        self.pipe.close()

    @staticmethod
    def first_ready(pipes: Collection[Pipe]) -> Pipe:
        """Waits for one that has a message, or whose other end is gone."""
        by_number, waiting = {pipe.fileno(): pipe for pipe in pipes}, select.poll()
        for number in by_number:
            waiting.register(number, select.POLLIN)
        return by_number[waiting.poll()[0][0]]


def _new_pipe() -> tuple[Pipe, Pipe]:
    down = os.pipe()
    try:
        up = os.pipe()
    except OSError:
        os.close(down[0])
        os.close(down[1])
        raise
    return Pipe(up[0], down[1]), Pipe(down[0], up[1])


def _drop_handlers() -> None:
    """They would send the copy through the command's own tidying up. What Ctrl-C means is for the parent to say."""
    for number in _ENDING_SIGNALS:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
