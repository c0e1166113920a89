"""A parameter's default, as GDScript that an override can repeat.

A subclass sees all the names that its parent does, but for the earlier parameters. So the stored text has each of
those as its position between two NULs, which no script can hold.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

_STRING = r'''r?(?:"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')'''
_TOKEN = re.compile(
    rf"""(?P<load>\bpreload\(\s*["'])(?P<path>[^"':]*["'])|(?P<string>{_STRING})|(?P<gap>(?:\s|\\\n|\#[^\n]*)+)"""
    r"|[.$]\s*\w+|(?P<name>\w+)",
    re.DOTALL,
)
_POSITION = re.compile("\0(\\d+)\0")


def stored_default(text: str, earlier: Sequence[str], script: str) -> str:
    """On one line. `earlier` has the parameters' names, and a `preload` is relative to the path `script`."""

    def store(token: re.Match[str]) -> str:
        if token["name"] in earlier:
            return f"\0{earlier.index(token['name'])}\0"
        if token["load"]:
            return f"{token['load']}{script.rpartition('/')[0]}/{token['path']}"
        return " " if token["gap"] else token[0].replace("\r", "").replace("\n", "\\n")

    return _TOKEN.sub(store, text).strip()


def written_default(stored: str, names: Sequence[str]) -> str:
    return _POSITION.sub(lambda position: names[int(position[1])], stored)
