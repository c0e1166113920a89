"""Styled text. `rich` is imported only when a terminal will show the style."""

from __future__ import annotations

import os
from typing import TextIO

from gdlisp_watch.sync.paths import on_disk

Line = list[tuple[str, str]]
"""Pieces of text, each with its style. They are never read as markup."""


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def write_lines(stream: TextIO, lines: list[Line]) -> None:
    styled = any(style for line in lines for _, style in line)
    if styled and is_terminal(stream) and not os.environ.get("NO_COLOR"):
        from rich.console import Console
        from rich.text import Text

        text = Text("\n").join(Text.assemble(*((printable(text), style) for text, style in line)) for line in lines)
        Console(file=stream).print(text, soft_wrap=True)
    elif lines:
        stream.write(plain(lines) + "\n")
        stream.flush()


def plain(lines: list[Line]) -> str:
    return "\n".join("".join(printable(text) for text, _ in line) for line in lines)


def printable(text: str) -> str:
    """Spells out what would break the line or steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u3000\u200c\u200d" else ascii(c)[1:-1] for c in text)


def shown_path(root: str, path: str) -> str:
    """From the current folder, so that an editor can jump to it."""
    if not path.startswith("res://"):
        return path
    try:
        location = on_disk(root, path)
        return min(os.path.relpath(location), os.path.relpath(on_disk(os.path.realpath(root), path)), key=len)
    except (OSError, ValueError):  # The current folder is gone, or on another drive.
        return location
