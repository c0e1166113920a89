"""Carries out a move: all of it, or else none."""

from __future__ import annotations

import os
import struct
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from gdlisp_watch.sync.files.disk import read_file, rename, write_whole
from gdlisp_watch.sync.files.text_file import TextFile
from gdlisp_watch.sync.move.godot_paths import godot_edits
from gdlisp_watch.sync.move.plan import Plan, Rewrite
from gdlisp_watch.sync.move.relocation import Relocation
from gdlisp_watch.sync.move.renames import Refused
from gdlisp_watch.sync.paths import on_disk, short

_UID_CACHE = "res://.godot/uid_cache.bin"
_CLASS_CACHE = "res://.godot/global_script_class_cache.cfg"
_UID_ENTRY = struct.Struct("<qI")


def apply_move(plan: Plan) -> None:
    """Call it with the writer's lock held. Raises Refused or OSError, after taking back what it had done.

    The files move first, so if the process is killed, the same command finishes the work.
    """
    root = plan.move.root
    with ExitStack() as stack:

        def undo(step: Callable[[], object]) -> None:
            stack.callback(_if_possible, step)

        for path in plan.files.removals:
            location = on_disk(root, path)
            undo(partial(write_whole, location, read_file(location)[0]))
            os.unlink(location)
        for old, new in plan.files.renames:
            for folder in reversed(Path(on_disk(root, new)).parents):
                if not folder.is_dir():
                    folder.mkdir()
                    undo(folder.rmdir)
            undo(partial(rename, on_disk(root, new), on_disk(root, old)))
            rename(on_disk(root, old), on_disk(root, new))
        for path, rewrite in plan.rewrites.items():
            file = TextFile(Path(on_disk(root, plan.move.forward(path))))
            if file.text == rewrite.before:
                undo(partial(file.replace, rewrite.before))
                file.replace(rewrite.after)
            elif file.text != rewrite.after:  # It is so already if it is a link to another.
                raise Refused(f"{short(path)} was changed during the move", "try again")
        stack.pop_all()
    _update_godots_caches(plan.move)


def _if_possible(step: Callable[[], object]) -> None:
    with suppress(OSError):
        step()


def _update_godots_caches(move: Relocation) -> None:
    """A game finds ids and global classes through these, and only an editor that runs would correct them."""
    with suppress(OSError, ValueError):
        classes = TextFile(Path(on_disk(move.root, _CLASS_CACHE)))
        classes.replace(Rewrite(classes.text, list(godot_edits(classes.text, _CLASS_CACHE, move))).after)
    with suppress(OSError, ValueError, struct.error):
        data = read_file(on_disk(move.root, _UID_CACHE))[0]
        entries, offset = [data[:4]], 4
        while offset < len(data):
            uid, length = _UID_ENTRY.unpack_from(data, offset)
            offset += _UID_ENTRY.size + length
            path = move.forward(data[offset - length : offset].decode()).encode()
            entries.append(_UID_ENTRY.pack(uid, len(path)) + path)
        if b"".join(entries) != data:
            write_whole(on_disk(move.root, _UID_CACHE), b"".join(entries))
