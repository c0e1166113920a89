"""When a build collects garbage. Left to itself, Python would spend a fifth of the time on trees that are in use."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

ALLOCATIONS_PER_MODULE = 50_000
"""More than an ordinary one has at once."""
ALLOCATIONS_PER_BUILD = 1_000_000
"""Outside the compiler, nearly all that a build makes is in use until its end."""


@contextmanager
def collecting_after(allocations: int) -> Iterator[None]:
    usual = gc.get_threshold()[0]
    gc.set_threshold(allocations)
    try:
        yield
    finally:
        gc.set_threshold(usual)


def tidy_up() -> None:
    """After a batch. Freeing its cycles while they are in the processor's cache takes a quarter of the time."""
    gc.collect(0)
