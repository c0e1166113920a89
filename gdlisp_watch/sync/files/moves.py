"""Works out which sources have moved, so that their `.uid` files can follow."""

import os
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from gdlisp_watch.core.paths import script_of
from gdlisp_watch.sync.paths import fold, name_of, on_disk

_SECONDS_FOR_A_MOVE = 5.0


class Trail(NamedTuple):
    """What is known of a source that has gone, or of one that has come. An empty text is unknown."""

    path: str
    former_path: str = ""
    """Of one that has come: from a file event, or from the header of the `.gd` file that came with it."""
    source_hash: str = ""
    body_hash: str = ""


class Arrivals:
    """The sources that have just come. Some programs move a file by copying it, and only then delete the original."""

    def __init__(self) -> None:
        self._trails: dict[str, tuple[float, Trail]] = {}

    def note(self, come: list[Trail]) -> None:
        self._trails.update({trail.path: (time.monotonic(), trail) for trail in come})

    def copies_of(self, gone: Iterable[Trail]) -> list[Trail]:
        since = time.monotonic() - _SECONDS_FOR_A_MOVE
        self._trails = {path: entry for path, entry in self._trails.items() if entry[0] > since}
        hashes = {trail.source_hash for trail in gone} if self._trails else set()
        return [trail for _, trail in self._trails.values() if trail.source_hash in hashes]


def has_uid(root: str, source: str) -> bool:
    return os.path.lexists(_uid(root, source))


def find_moves(root: str, gone: Mapping[str, Trail], come: list[Trail]) -> Iterator[tuple[str, str]]:
    """Pairs of an old and a new path, by the best evidence first. A doubtful pair is no pair."""
    left = {path: trail._replace(former_path=path) for path, trail in gone.items()}
    right = {trail.path: trail for trail in come}
    for clue in range(_CLUES if left and right else 0):
        for old, new in _unique_pairs(left, right, clue):
            del left[old], right[new]
            if has_uid(root, old) and (not has_uid(root, new) or _is_one_file(root, old, new)):
                yield old, new


def _clues(trail: Trail) -> tuple[tuple[str, ...], ...]:
    name = name_of(trail.path)
    return (
        (trail.former_path,),
        (trail.source_hash, name),
        (trail.source_hash,),
        (trail.body_hash, name),
        (trail.body_hash,),
        (name,),
    )


_CLUES = len(_clues(Trail("")))


def _unique_pairs(left: dict[str, Trail], right: dict[str, Trail], clue: int) -> list[tuple[str, str]]:
    groups: dict[tuple[str, ...], tuple[list[str], list[str]]] = {}
    for side, trails in enumerate((left, right)):
        for trail in trails.values():
            if all(key := _clues(trail)[clue]):
                groups.setdefault(key, ([], []))[side].append(trail.path)
    return [(old[0], new[0]) for old, new in groups.values() if len(old) == len(new) == 1]


def _is_one_file(root: str, old: str, new: str) -> bool:
    """As after a change of letter case, on a disk that ignores it."""
    return fold(old) == fold(new) and os.path.samefile(_uid(root, old), _uid(root, new))


def _uid(root: str, source: str) -> str:
    return on_disk(root, f"{script_of(source)}.uid")
