"""The signals that ask a process to end."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


class _Stopped(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def ending_as_on_ctrl_c() -> Iterator[None]:
    """Such a signal raises KeyboardInterrupt, so that the block tidies up. If that escapes, the signal ends us."""
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    # `nohup` asks us to outlive the terminal.
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _stop)
    try:
        yield
    except _Stopped as stopped:
        if stopped.number in taken:
            signal.signal(stopped.number, signal.SIG_DFL)
            signal.raise_signal(stopped.number)
        raise
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _stop(number: int, _: FrameType | None) -> None:
    raise _Stopped(number)
