"""Which file has which `uid://`. Nothing is read until somebody asks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set

from gdlisp_watch.engine.game.uids import HEAD_BYTES, file_of, uid_in
from gdlisp_watch.sync.files.disk import Stamp, current_stamp, read_file
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.sync.plan.index import Index

_ROUNDS = ((".uid", ".tscn"), (".tres",), (".import",))
"""Most questions are about scripts and scenes, and most holders are of imported files."""


class Uids:
    def __init__(self, root: str, holders: Set[str]) -> None:
        """`holders` is the snapshot's own set, which changes under us."""
        self._root, self._holders = root, holders
        self._rounds_read = 0
        self._seen: dict[str, tuple[Stamp | None, str]] = {}
        self._index = Index()

    def claimants(self, uid: str) -> Iterator[str]:
        """The files that have it, of which some may be gone. A copied file shares its uid with the original."""
        for number, endings in enumerate(_ROUNDS):
            if number == self._rounds_read:
                self._rounds_read += 1
                self.refresh(holder for holder in self._holders if holder.endswith(endings))
            yield from sorted(file_of(holder) for holder in self._index.get(uid) if holder.endswith(endings))

    def refresh(self, paths: Iterable[str] | None = None) -> bool:
        """Looks again at these paths, or at all. True if a uid has come or gone."""
        endings = sum(_ROUNDS[: self._rounds_read], ())
        if not endings:
            return False
        paths = self._seen.keys() | self._holders if paths is None else paths
        return sum(self._read(path) for path in paths if path.endswith(endings)) > 0

    def _read(self, holder: str) -> bool:
        location = on_disk(self._root, holder)
        stamp = current_stamp(location) if holder in self._holders else None
        stamp_before, before = self._seen.pop(holder, (None, ""))
        uid = before if stamp else ""
        if stamp and stamp != stamp_before:
            try:
                uid = uid_in(holder, read_file(location, HEAD_BYTES)[0])
            except OSError:
                uid = ""
        if stamp:
            self._seen[holder] = stamp, uid
        if uid != before:
            self._index.replace(holder, {before} - {""}, {uid} - {""})
        return uid != before
