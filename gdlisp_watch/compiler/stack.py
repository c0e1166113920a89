"""Room to recurse: deep forms and deep macros need more stack than a process starts with."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_FRAMES = 100_000
# Only the part that gets used takes memory. Windows allows no more than this.
_STACK_BYTES = 255 * 2**20


def with_deep_stack(work: Callable[[], Result]) -> Result:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    outcome: list[Result] = []
    failure: list[BaseException] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            failure.append(error)

    usual = threading.stack_size(_STACK_BYTES)
    try:
        thread = threading.Thread(target=run, name="gdlisp-compile", daemon=True)
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    if failure:
        raise failure.pop()
    return outcome[0]
