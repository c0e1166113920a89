"""Which lines of a script and of its source belong together."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right

_FUNCTION = re.compile(r"(\t*)(?:(?:static )?func\b|[gs]et\b.*:$)")
# The engine has no instruction for such a line, so a breakpoint on it would never be met.
_NEVER_STOPS = re.compile(r"\s*(?:$|#|@|else:|[)\]}]|(?:static )?func\b)")


def stops(script: list[str], places: list[tuple[int, int]], source_lines: int) -> list[int]:
    """For each line of the source, the line of the script where a breakpoint on it stops the game, or 0.

    That is the first statement that the line made. For a line that made none, it is the function's next one.
    """
    statements: dict[int, int] = {}
    starts: set[int] = set()
    depth: int | None = None
    for number, (text, (line, _)) in enumerate(zip(script, places, strict=False), 1):
        indent = len(text) - len(text.lstrip("\t"))
        if depth is not None and indent <= depth and text.strip():
            depth = None
        if depth is None and (function := _FUNCTION.match(text)):
            depth = len(function[1])
            starts.add(line)
        elif depth is None and text.strip():
            starts.add(line)
        elif depth is not None and not _NEVER_STOPS.match(text):
            statements.setdefault(line, number)
    bounds, made = [0, *sorted(starts), source_lines + 1], sorted(statements)
    found = []
    for line in range(1, source_lines + 1):
        index = bisect_right(bounds, line)
        own = made[bisect_left(made, bounds[index - 1]) : bisect_left(made, bounds[index])]
        found.append(statements[own[min(bisect_left(own, line), len(own) - 1)]] if own else 0)
    return found
