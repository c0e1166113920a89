"""Work that a second process does while this one gets on with the build."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Generic, TypeVar, cast

from gdlisp_watch.sync.jobs.runner import start_method

_Result = TypeVar("_Result")


class Errand(Generic[_Result]):
    """The work must have no effect but its result, since this process does it if there is no other, or that fails."""

    def __init__(self, work: Callable[[], _Result]) -> None:
        self._work = work
        self._fork: Any = None
        if sys.platform == "linux" and start_method() == "fork":  # Spawning takes longer than the work.
            from gdlisp_watch.sync.jobs.forks import Fork

            with suppress(OSError):
                self._fork = Fork(partial(_run, work))

    def result(self) -> _Result:
        try:
            if self._fork:
                with suppress(EOFError, OSError):
                    return cast(_Result, self._fork.pipe.recv())
        finally:
            self.cancel()
        return self._work()

    def cancel(self) -> None:
        if fork := self._fork:
            self._fork = None
            fork.kill()
            fork.close()


def _run(work: Callable[[], object], pipe: Any) -> None:
    gc.disable()  # The process ends too soon for a collection to pay.
    pipe.send(work())
