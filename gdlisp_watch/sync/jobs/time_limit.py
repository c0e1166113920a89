"""How long one module may take, so that none can hold up the rest of the project for ever."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TypeVar

from gdlisp_watch.core.inputs import DEFAULT_MACRO_BUDGET, Options
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import start_of

_Result = TypeVar("_Result")
_SECONDS = 10.0
_SECONDS_PER_MEGABYTE = 20.0
"""Ten times what ordinary code takes."""


class TimeLimit:
    def __init__(self, path: str, size: int, options: Options) -> None:
        self._path = path
        self._seconds = _SECONDS * max(1, options.macro_budget / DEFAULT_MACRO_BUDGET)
        self._seconds += _SECONDS_PER_MEGABYTE * size / 1e6
        self._spent = 0.0
        self.longest = 0.0
        """The seconds of the longest piece of work so far."""

    def spend_on(self, work: Callable[[], _Result]) -> _Result:
        """Raises CompileError. That depends on the machine, so it must not be cached."""
        from gdlisp_watch.compiler.deep_stack import OutOfTime, on_deep_stack

        started = time.process_time()
        try:
            return on_deep_stack(work, seconds=self._seconds - self._spent)
        except OutOfTime:
            message = f"compiling this module was stopped after {self._seconds:.0f} seconds"
            hint = "if its macros need that long, raise `macro_budget` in gdlisp.toml; if not, report it as a bug"
            raise CompileError("too-slow", message, start_of(self._path), hint) from None
        finally:
            seconds = time.process_time() - started
            self._spent, self.longest = self._spent + seconds, max(self.longest, seconds)
