"""Finishes the moves that were made in the editor's FileSystem dock."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from gdlisp_watch.core.paths import script_of
from gdlisp_watch.sync.files.disk import describe
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.move.apply import apply_move
from gdlisp_watch.sync.move.lisp_paths import lisp_edits
from gdlisp_watch.sync.move.plan import Rewrite, plan_move
from gdlisp_watch.sync.move.renames import Refused
from gdlisp_watch.sync.paths import on_disk, short


@dataclass
class Outcome:
    unsaved: dict[str, str]
    """The texts of the editor's unsaved tabs, whose paths have followed too."""
    moved: list[tuple[str, str]] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def finish_moves(root: str, moves: list[tuple[str, str]], unsaved: dict[str, str], open_scenes: list[str]) -> Outcome:
    outcome = Outcome(unsaved)
    with writing(root), _unnoticed(root, open_scenes):
        for old, new in moves:
            if (old, new) in outcome.moved:  # A source and its script were dragged together.
                continue
            try:
                _finish(root, old, new, outcome)
            except Refused as refusal:
                outcome.notices.append(f"Paths did not follow {short(old)}: {refusal}.")
            except OSError as error:
                outcome.notices.append(f"Paths did not follow {short(old)}: {describe(error)}.")
    return outcome


@contextmanager
def _unnoticed(root: str, scenes: list[str]) -> Iterator[None]:
    """The editor offers to reload a scene whose file has a later second, which would cost its unsaved edits.

    There is no need: what it has loaded follows a move in memory.
    """
    before = {}
    for path in (on_disk(root, scene) for scene in scenes):
        with suppress(OSError):
            before[path] = os.stat(path)
    yield
    for path, status in before.items():
        with suppress(OSError):
            if os.stat(path).st_mtime_ns != status.st_mtime_ns:
                seconds, part = divmod(status.st_mtime_ns, 10**9)
                os.utime(path, ns=(status.st_atime_ns, seconds * 10**9 + (part + 10**6) % 10**9))


def _finish(root: str, old: str, new: str, outcome: Outcome) -> None:
    plan = plan_move(root, old, new)
    move = plan.move
    texts = {
        move.forward(path): Rewrite(text, list(lisp_edits(text, path, move))).after
        for path, text in outcome.unsaved.items()
    }
    apply_move(plan)
    outcome.unsaved = texts
    outcome.moved += dict.fromkeys([(move.old, move.new), (script_of(move.old), script_of(move.new))])
    outcome.edited += map(move.forward, plan.rewrites)
    if plan.mentions:
        places = ", ".join(map(str, plan.mentions))
        outcome.notices.append(f"The old path of {short(move.old)} is left for you to change in {places}.")
