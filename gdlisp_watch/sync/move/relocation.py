"""What a move does to the project's paths."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Mapping
from typing import NamedTuple

from gdlisp_watch.core.paths import resolve, script_of, source_of
from gdlisp_watch.sync.paths import RES, name_of, on_disk, short


class Edit(NamedTuple):
    """A change to a file's text, between two offsets."""

    start: int
    end: int
    text: str


class Relocation(NamedTuple):
    """`old` and `new` are files or folders, without a slash at the end. A source takes its script along."""

    root: str
    old: str
    new: str
    uids: Mapping[str, str] = {}
    """Where a script has come to have two ids: the one that goes, and the one that stays."""

    def forward(self, path: str) -> str:
        return _mapped(path, self.old, self.new)

    def backward(self, path: str) -> str:
        return _mapped(path, self.new, self.old)

    def followed(self, written: str, holder: str) -> str:
        """How the file that is now at `holder` must write a path after the move. A relative one stays relative."""
        if written.startswith("uid://"):
            return self.uids.get(written, written)
        if written.startswith(RES):
            path = resolve(written)
            moved = path and self.forward(path)
            return moved + "/" * written.endswith("/") if moved and moved != path else written
        before = self.backward(holder) if self._has_arrived(holder) else holder
        target, after = absolute(written, before), self.forward(before)
        if target is None or absolute(written, after) == self.forward(target):
            return written
        # A path that leads nowhere is already right for the new place, or was wrong before.
        if not any(self._exists(each) for each in (target, self.forward(target))):
            return written
        return posixpath.relpath("/" + short(self.forward(target)), "/" + posixpath.dirname(short(after)))

    def _has_arrived(self, path: str) -> bool:
        return self.backward(path) != path and not self._exists(self.backward(path))

    def _exists(self, path: str) -> bool:
        """A script that is yet to be built counts."""
        paths = [path, source_of(path)] if path.endswith(".gd") else [path]
        return any(os.path.lexists(on_disk(self.root, each)) for each in paths)


def absolute(written: str, holder: str) -> str | None:
    """The file that a path in `holder` names. None if that is outside the project, or given by its id."""
    if written.startswith(RES):
        return resolve(written)
    return (
        None if ":" in written or written.startswith("/") else resolve(holder.removesuffix(name_of(holder)) + written)
    )


def _mapped(path: str, old: str, new: str) -> str:
    if path == old or path.startswith(old + "/"):
        return new + path[len(old) :]
    return script_of(new) if path == script_of(old) else path
