"""`.gdlisp/`, which may be deleted or damaged at any time."""

from __future__ import annotations

import os
from contextlib import suppress

from gdlisp_watch.sync.files.disk import TEMPORARY_NAME, write_whole
from gdlisp_watch.sync.paths import STATE_FOLDER, on_disk

CACHE_FILE = f"{STATE_FOLDER}/cache"
STATUS_FILE = f"{STATE_FOLDER}/status.json"
CHECKS_FILE = f"{STATE_FOLDER}/checks"
IMPORT_MARK = f"{STATE_FOLDER}/imported"
HELP_FILE = f"{STATE_FOLDER}/engine-help"
_IGNORE_FILE = f"{STATE_FOLDER}/.gitignore"


def make_state_folder(root: str) -> str:
    folder = on_disk(root, STATE_FOLDER)
    if not os.path.isdir(folder):
        with suppress(FileNotFoundError):
            os.unlink(folder)
        os.mkdir(folder)
    if not _is_ignored(root):
        write_whole(on_disk(root, _IGNORE_FILE), b"*\n")
    return folder


def write_state_file(root: str, path: str, data: bytes) -> None:
    make_state_folder(root)
    location = on_disk(root, path)
    if os.path.isdir(location):
        from shutil import rmtree

        rmtree(location)
    write_whole(location, data)


def remove_state_folder(root: str) -> None:
    """Leaves whatever else a person has put there."""
    for path in (
        CACHE_FILE,
        CHECKS_FILE,
        STATUS_FILE,
        HELP_FILE,
        IMPORT_MARK,
        f"{STATE_FOLDER}/{TEMPORARY_NAME}",
        _IGNORE_FILE,
    ):
        with suppress(FileNotFoundError, NotADirectoryError):
            os.unlink(on_disk(root, path))
    with suppress(OSError):
        os.rmdir(on_disk(root, STATE_FOLDER))


def _is_ignored(root: str) -> bool:
    try:
        with open(on_disk(root, _IGNORE_FILE), "rb") as file:
            return file.read(3) == b"*\n"
    except OSError:
        return False
