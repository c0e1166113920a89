"""Makes the paths in Godot's text files follow a move: scenes, resources and settings."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gdlisp_watch.sync.move.relocation import Edit, Relocation

_PIECE = re.compile(
    r"""(?P<string>"[^"\\]*(?:\\.[^"\\]*)*")
      | ;[^\r\n]*
      | (?<![^\r\n]) [ \t]* (?: \[(?P<section>[a-z_]+) | (?P<key>[^\s="\[;]+) [ \t]* = )""",
    re.VERBOSE | re.DOTALL,
)
# What these hold is read by a person, even if it looks like a path.
_PROSE = re.compile(r"(?:^|[_/])(?:text|title|tooltip|description|name)$|^metadata/")
_PATH_ATTRIBUTE = re.compile(r"\spath\s*=\s*\Z")


def godot_edits(text: str, path: str, move: Relocation) -> Iterator[Edit]:
    """Only a string that is a path from end to end is changed."""
    section = key = ""
    for piece in _PIECE.finditer(text):
        if piece["section"] or piece["key"]:
            section, key = piece["section"] or section, piece["key"] or ""
        elif piece["string"] and (section == "autoload" or not _PROSE.search(key)):
            # A star marks an autoload that is a global name.
            start = piece.start() + 1 + (section == "autoload" and piece[0].startswith('"*'))
            written = text[start : piece.end() - 1]
            may_be_relative = section == "ext_resource" and _PATH_ATTRIBUTE.search(text[max(0, start - 20) : start - 1])
            if written.startswith(("res://", "uid://")) or may_be_relative:
                written = re.sub(r"""\\(["'])""", r"\1", written)
                if (followed := move.followed(written, path)) != written:
                    yield Edit(start, piece.end() - 1, followed.replace('"', '\\"'))
