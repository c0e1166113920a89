"""Shares a list of jobs out among processes."""

from __future__ import annotations

import multiprocessing
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def run_shares(
    work: Callable[[str], _Result], shares: Sequence[Sequence[str]], method: str, progress: Callable[[int, int], None]
) -> list[_Result]:
    """The results, in order. This process takes the first share, and that of any other that fails."""
    context: Any = multiprocessing.get_context(method)
    others: dict[int, tuple[Any, Any]] = {}
    results: list[_Result] = []
    total = sum(map(len, shares))
    try:
        for number, share in enumerate(shares[1:], 1):
            with suppress(OSError):
                ours, theirs = context.Pipe(duplex=False)
                inherited = [ours, *(pipe for _, pipe in others.values())] if method == "fork" else []
                process = context.Process(target=_serve, args=(work, share, theirs, inherited), daemon=True)
                process.start()
                theirs.close()
                others[number] = process, ours
        for number, share in enumerate(shares):
            if number in others:
                with suppress(EOFError, OSError):
                    results += others[number][1].recv()
                    continue
            for done, job in enumerate(share):
                progress(max(len(results), total * done // len(share) * (number == 0)), total)
                results.append(work(job))
    finally:
        for process, pipe in others.values():
            process.kill()
            process.join()
            pipe.close()
    return results


def _serve(work: Callable[[str], object], share: Sequence[str], pipe: Any, inherited: list[Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        for number in (signal.SIGTERM, signal.SIGHUP):  # A fork has the command's handlers.
            signal.signal(number, signal.SIG_DFL)
    for other in inherited:  # Else sending would wait for ever, once the command is gone.
        other.close()
    with suppress(OSError):
        pipe.send([work(job) for job in share])
