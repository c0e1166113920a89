"""A game started without the editor relies on caches that only the editor writes: of classes, uids and assets."""

from __future__ import annotations

import os
import re
import subprocess
from contextlib import suppress
from glob import escape, glob
from pathlib import Path

from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.files.state_folder import IMPORT_MARK, write_state_file
from gdlisp_watch.sync.paths import on_disk

_NEEDS_THE_EDITOR = re.compile(
    r"[^.].*\.(uid|import|gdextension|png|jpe?g|svg|webp|bmp|tga|exr|hdr|wav|ogg|mp3|[ot]tf|woff2?|fnt|gl(tf|b)|fbx"
    r"|obj|dae|blend|csv|glsl)",
    re.IGNORECASE | re.DOTALL,
)
_CACHED_CLASS = re.compile(r'"class": &"([^"]+)",.*?"path": "([^"]+)"', re.DOTALL)


def needs_import(root: str) -> bool:
    snapshot = Snapshot(root)
    snapshot.scan()
    try:
        cached = Path(root, ".godot/global_script_class_cache.cfg").read_text("utf-8", "replace")
    except OSError:
        cached = ""
    classes = {(script.class_name, path) for path, script in snapshot.scripts.items() if script.class_name}
    if not classes <= set(_CACHED_CLASS.findall(cached)):
        return True
    marks = glob(f"{escape(root)}/.godot/editor/filesystem_cache*")
    imported = max(map(_changed_at, [*marks, on_disk(root, IMPORT_MARK)])) if marks else 0
    for folder in snapshot.listing.folders:
        with suppress(OSError):
            for entry in os.scandir(on_disk(root, folder)):
                if _NEEDS_THE_EDITOR.fullmatch(entry.name) and _changed_at(entry.path) > imported:
                    return True
    return False


def run_import(root: str, program: str) -> None:
    """What it cannot import, the game will report."""
    nowhere = subprocess.DEVNULL
    subprocess.run([program, "--headless", "--path", root, "--import"], stdin=nowhere, stdout=nowhere, stderr=nowhere)
    write_state_file(root, IMPORT_MARK, b"")


def _changed_at(path: str) -> float:
    try:
        status = os.stat(path)
    except OSError:
        return 0
    return max(status.st_mtime, status.st_ctime)
