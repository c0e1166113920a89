"""Runs work that recurses deeply, on a thread with a stack to match, and stops it when it takes too long."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar, cast

_Result = TypeVar("_Result")
# Windows commits a thread's whole stack, and allows less than 256 MB. From 3.11 on, Python's own calls use none of it.
_STACK_BYTES = (32 if sys.platform == "win32" and sys.version_info >= (3, 11) else 255) * 2**20
_RECURSION_LIMIT = 100_000
_SECONDS_BETWEEN_SIGNALS = 0.1
_thread_state = threading.local()
_sizing = threading.Lock()
"""The size of a new stack is one setting for the whole process."""


class OutOfTime(BaseException):
    """It is no `Exception`, so that the work does not take it for a failure of its own, and go on."""


def _with_room(work: Callable[[], _Result]) -> _Result:
    return work()


# Python maps a small block for its frames, and frees it, each time a recursion crosses a block's edge, which can make
# a macro eight times slower. A frame of just over 8 MB gets a block of 16 MB, whose rest serves the frames after it.
_with_room.__code__ = _with_room.__code__.replace(co_stacksize=2**20 + 1)


def on_deep_stack(
    work: Callable[[], _Result], interrupt: Callable[[], None] | None = None, seconds: float = math.inf
) -> _Result:
    """Ctrl-C calls `interrupt`, which is to make the work stop. Without one, it abandons the work.

    Raises OutOfTime after `seconds` of the processor's time, which a busy or sleeping machine does not use up.
    Within such work, the new work runs on the same thread.
    """
    if outer := getattr(_thread_state, "job", None):
        return work() if seconds == math.inf else cast(_Result, outer.run_part(work, seconds))
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    job = _Job(work, seconds)
    thread = _start_thread(job.run)
    while not job.done.is_set():
        try:
            # On Windows, a wait without a limit ignores Ctrl-C.
            if not job.done.wait(_SECONDS_BETWEEN_SIGNALS) and job.is_overdue():
                job.stop()
        except KeyboardInterrupt:
            if interrupt is None:
                raise
            interrupt()
    thread.join()  # A process forks its workers only while it has no other thread.
    if job.errors:
        raise job.errors[0]
    return job.results[0]


class _Job(Generic[_Result]):
    def __init__(self, work: Callable[[], _Result], seconds: float) -> None:
        self._work = work
        self._deadline = time.process_time() + seconds
        self._thread: int | None = None
        """Its id, for as long as an exception in it is sure to be caught."""
        self.results: list[_Result] = []
        self.errors: list[BaseException] = []
        self.done = threading.Event()

    def run(self) -> None:
        _thread_state.job = self
        try:
            try:
                self._thread = threading.get_ident()
                self.results.append(_with_room(self._work))
            finally:
                self._thread = None
        except BaseException as error:
            self.errors.append(error)
        self.done.set()

    def run_part(self, work: Callable[[], object], seconds: float) -> object:
        whole, self._deadline = self._deadline, min(self._deadline, time.process_time() + seconds)
        try:
            return work()
        finally:
            self._deadline = whole

    def is_overdue(self) -> bool:
        return time.process_time() > self._deadline

    def stop(self) -> None:
        from ctypes import c_ulong, py_object, pythonapi

        if self.is_overdue() and (thread := self._thread):  # A part may have ended during the import.
            pythonapi.PyThreadState_SetAsyncExc(c_ulong(thread), py_object(OutOfTime))


def _start_thread(run: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=run, daemon=True)
    with _sizing:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    return thread
