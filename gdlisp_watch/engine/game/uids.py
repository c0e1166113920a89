"""Where Godot 4 writes a file's `uid://`."""

from __future__ import annotations

import re

UID_PREFIX = "uid://"
SIDECARS = (".uid", ".import")
"""These speak for the file beside them."""
HOLDERS = (".tscn", ".tres", *SIDECARS)
"""The endings of the files that hold one."""
HEAD_BYTES = 1024
"""A uid stands within so many bytes of its holder's start."""

_PATTERNS = {
    "uid": rb"\A\W*(uid://\w+)",
    "tscn": rb'\A\W*gd_scene [^\n]*?\buid="(uid://\w+)',
    "tres": rb'\A\W*gd_resource [^\n]*?\buid="(uid://\w+)',
    "import": rb'\nuid="(uid://\w+)',
}


def uid_in(holder: str, data: bytes) -> str:
    """Empty if there is none."""
    pattern = _PATTERNS.get(holder.rpartition(".")[2])
    match = re.search(pattern, data[:HEAD_BYTES]) if pattern else None
    return match[1].decode() if match else ""


def file_of(holder: str) -> str:
    return holder.rpartition(".")[0] if holder.endswith(SIDECARS) else holder
