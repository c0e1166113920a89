"""Picks the engine's errors, with their stacks, out of what a game prints."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

_HEAD = re.compile(r"(?:USER )?(?:SCRIPT |SHADER )?(ERROR|WARNING): ?(.*)")
_FRAME = re.compile(r"\s+(?:at:|\[[0-9]+\]) (.*?) \((.*):([0-9]{1,9})\)(?: - .*)?")
_BACKTRACE = re.compile(r"\s+.* backtrace \(most recent call first\):")
_MOST_MESSAGE_LINES = 50


class Frame(NamedTuple):
    function: str
    file: str
    line: int


class GameError(NamedTuple):
    message: str
    is_warning: bool
    frames: tuple[Frame, ...]
    """Those in scripts, the innermost first."""


class ErrorReader:
    """What has no place in a script passes through as the engine wrote it."""

    def __init__(self, on_error: Callable[[GameError], None], on_text: Callable[[str], None]) -> None:
        self._on_error, self._on_text = on_error, on_text
        self._partial = ""
        self._lines: list[str] = []
        self._has_place = False

    def feed(self, text: str) -> None:
        *lines, self._partial = (self._partial + text).split("\n")
        for line in lines:
            self._add(line.removesuffix("\r"))

    def flush(self) -> None:
        self._finish()
        if self._partial:
            self._on_text(self._partial)
            self._partial = ""

    def _add(self, line: str) -> None:
        if self._lines and (_FRAME.fullmatch(line) or _BACKTRACE.fullmatch(line)):
            self._has_place = True
        elif _HEAD.match(line) or self._has_place or len(self._lines) > _MOST_MESSAGE_LINES:
            self._finish()
        if self._lines or _HEAD.match(line):
            self._lines.append(line)
        else:
            self._on_text(line + "\n")

    def _finish(self) -> None:
        lines, self._lines, self._has_place = self._lines, [], False
        frames = [
            Frame(found[1], found[2], int(found[3]))
            for index, line in enumerate(lines)
            # A script's own place comes again as the first of the backtrace.
            if (found := _FRAME.fullmatch(line)) and found[2].startswith("res://") and not _comes_again(lines, index)
        ]
        if frames and (head := _HEAD.match(lines[0])):
            rest = [line for line in lines[1:] if not (_FRAME.fullmatch(line) or _BACKTRACE.fullmatch(line))]
            self._on_error(GameError("\n".join([head[2], *rest]), head[1] == "WARNING", tuple(frames)))
        elif lines:
            self._on_text("\n".join(lines) + "\n")


def _comes_again(lines: list[str], index: int) -> bool:
    place = lines[index].rpartition(" (")[2]
    return lines[index].lstrip().startswith("at:") and "".join(lines[index + 2 : index + 3]).endswith(place)
