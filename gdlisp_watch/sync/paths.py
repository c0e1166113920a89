"""A project's files are known by their `res://` paths. These are the ways to and from them."""

from __future__ import annotations

import os

RES = "res://"
CONFIG_FILE = "res://gdlisp.toml"
STATE_FOLDER = "res://.gdlisp"


def on_disk(root: str, path: str) -> str:
    return f"{root}/{path[len(RES) :]}"


def to_res(root: str, disk_path: str) -> str | None:
    """None for a file outside the project."""
    absolute = os.path.abspath(disk_path)
    resolved_folder = os.path.join(os.path.realpath(os.path.dirname(absolute)), os.path.basename(absolute))
    for base, path in ((root, absolute), (os.path.realpath(root), resolved_folder)):
        inside = os.path.join(base, "")
        if os.path.normcase(path + os.sep).startswith(os.path.normcase(inside)):
            return RES + path[len(inside) :].replace(os.sep, "/")
    return None


def short(path: str) -> str:
    """The path from the project's folder, for messages."""
    return path.removeprefix(RES)


def name_of(path: str) -> str:
    return path.rpartition("/")[2]


def fold(path: str) -> str:
    """The same for all the spellings that Windows or macOS takes for one path."""
    if path.isascii():
        return path.lower()
    from unicodedata import normalize

    return normalize("NFC", path).casefold()
