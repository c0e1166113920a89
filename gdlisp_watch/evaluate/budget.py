"""The limits on what running code may use: steps, depth and memory."""

from __future__ import annotations

from gdlisp_watch.evaluate.errors import EvaluationError

MOST_DEPTH = 4000
MOST_CHARACTERS = 16_000_000
MOST_ELEMENTS = 4_000_000
MOST_MEGABYTES = 200

# A step is about half a microsecond of work. These many can be copied in that time.
_CHARACTERS_PER_STEP = 512
_ELEMENTS_PER_STEP = 16
_STEPS_BETWEEN_CHECKS = 50_000


class Meter:
    """Steps are handed out as `fuel`, a little at a time, so that the hot paths only subtract and compare."""

    def __init__(self, budget: int) -> None:
        self.fuel = 0
        self.depth = 0
        self.is_interrupted = False
        """Another thread sets this to stop the running code."""
        self._budget = self._usual_budget = budget
        self._granted = 0
        self._limit = budget
        self._first_memory: int | None = None

    @property
    def steps_used(self) -> int:
        return self._granted - self.fuel

    def renew_budget(self, budget: int | None = None) -> None:
        self._budget = budget or self._usual_budget
        self._limit = self.steps_used + self._budget
        self._grant()

    def spend(self, steps: int) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            self.refuel()

    def refuel(self) -> None:
        if self.is_interrupted:
            raise KeyboardInterrupt
        if self.steps_used > self._limit:
            hint = "look for a loop that does not end, or raise the macro budget in `gdlisp.toml`"
            raise EvaluationError("macro-budget", f"it ran for more than {self._budget:,} steps", hint)
        self._check_memory()
        self._grant()

    def reserve_text(self, length: int) -> None:
        """Pays for a string before it is made."""
        if length > MOST_CHARACTERS:
            raise _too_large(f"a string of more than {MOST_CHARACTERS:,} characters")
        self.spend(max(length, 0) // _CHARACTERS_PER_STEP)

    def reserve_elements(self, count: int) -> None:
        """Pays for an array before it is made."""
        self.allow_elements(count)
        self.spend(max(count, 0) // _ELEMENTS_PER_STEP)

    def allow_elements(self, count: int) -> None:
        if count > MOST_ELEMENTS:
            raise _too_large(f"an array of more than {MOST_ELEMENTS:,} elements")

    def _grant(self) -> None:
        used = self.steps_used
        self.fuel = min(_STEPS_BETWEEN_CHECKS, self._limit - used)
        self._granted = used + self.fuel

    def _check_memory(self) -> None:
        # Measured, since counting what is made would also count all that has been freed since.
        import psutil

        memory = psutil.Process().memory_info().rss
        if self._first_memory is None:
            self._first_memory = memory
        if memory - self._first_memory > MOST_MEGABYTES * 2**20:
            self._first_memory = None
            raise _too_large(f"more than {MOST_MEGABYTES} MB of values")


def too_deep() -> EvaluationError:
    hint = "look for a recursion that does not end, or a value that contains itself"
    return EvaluationError("macro-budget", "it recursed too deeply", hint)


def _too_large(what: str) -> EvaluationError:
    return EvaluationError("macro-budget", f"it made {what}", "look for a value that grows without end")
