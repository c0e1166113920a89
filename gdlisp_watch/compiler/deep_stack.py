"""Runs work that recurses deeply, on a thread with a stack to match."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")
_STACK_BYTES = 255 * 2**20  # Windows allows less than 256 MB.
_RECURSION_LIMIT = 100_000
_SECONDS_BETWEEN_SIGNALS = 0.1


def _with_room(work: Callable[[], _Result]) -> _Result:
    return work()


# Python maps a small block for its frames, and frees it, each time a recursion crosses a block's edge, which can make
# a macro eight times slower. A frame of just over 8 MB gets a block of 16 MB, whose rest serves the frames after it.
_with_room.__code__ = _with_room.__code__.replace(co_stacksize=2**20 + 1)


def on_deep_stack(work: Callable[[], _Result], interrupt: Callable[[], None] | None = None) -> _Result:
    """Ctrl-C calls `interrupt`, which is to make the work stop. Without one, it abandons the work."""
    results: list[_Result] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(_with_room(work))
        except BaseException as error:
            errors.append(error)
        done.set()

    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    usual = threading.stack_size(_STACK_BYTES)
    try:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    while not done.is_set():
        try:
            done.wait(_SECONDS_BETWEEN_SIGNALS)  # On Windows, a wait without a limit ignores Ctrl-C.
        except KeyboardInterrupt:
            if interrupt is None:
                raise
            interrupt()
    thread.join()  # A process forks its workers only while it has no other thread.
    if errors:
        raise errors[0]
    return results[0]
