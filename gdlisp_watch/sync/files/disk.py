"""Reading and writing single files, so that no failure leaves half of one."""

from __future__ import annotations

import errno
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

Stamp = tuple[int, int, int, int]
"""A plain tuple, since each scan makes one for every file."""

TEMPORARY_NAME = ".gdlisp-partial"
"""One name will do, since there is one writer at a time. Godot skips hidden files."""

# Without O_NONBLOCK, opening a named pipe would wait for ever.
_READ_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)
# On Windows, a file cannot be replaced while Godot, an editor or a virus scanner has it open.
_REPLACE_PAUSES = (0.005, 0.02, 0.05, 0.1, 0.3, 0.5) if sys.platform == "win32" else ()


def read_file(path: str, most_bytes: int = sys.maxsize) -> tuple[bytes, os.stat_result]:
    """The content, and the file's status from before it was read."""
    descriptor = os.open(path, _READ_FLAGS)
    try:
        status = os.fstat(descriptor)
        if not stat.S_ISREG(status.st_mode):
            raise OSError(errno.EINVAL, "It is not a regular file")
        data = b""
        while len(data) < most_bytes and (more := os.read(descriptor, min(status.st_size + 4096, most_bytes))):
            data += more
        return data[:most_bytes], status
    finally:
        os.close(descriptor)


def stamp_of(status: os.stat_result) -> Stamp:
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def current_stamp(path: str) -> Stamp | None:
    """Tells whether anybody has touched the file. None when it is missing."""
    try:
        return stamp_of(os.stat(path))
    except (OSError, ValueError):
        return None


def is_link(entry: os.DirEntry[str]) -> bool:
    """To Python, a junction on Windows is no symbolic link."""
    if sys.platform == "win32" and entry.stat(follow_symlinks=False).st_reparse_tag == stat.IO_REPARSE_TAG_MOUNT_POINT:
        return True
    return entry.is_symlink()


def write_whole(path: str, data: bytes, is_patient: bool = True) -> None:
    with _temporary_beside(path, data) as temporary:
        rename(temporary, path, is_patient)


def write_with_backup(path: str, data: bytes, is_patient: bool = True) -> str:
    """Replaces a file that a person wrote, and gives the path where that now is."""
    with _temporary_beside(path, data) as temporary:
        backup = _free_backup_path(path)
        try:
            os.link(path, backup)
        except OSError:  # Not every disk has hard links. Without one, the file is missing for a moment.
            rename(path, backup, is_patient)
        try:
            rename(temporary, path, is_patient)
        except OSError:
            if os.path.lexists(path):
                os.unlink(backup)
            else:
                os.rename(backup, path)
            raise
    return backup


def move_to_backup(path: str) -> str:
    backup = _free_backup_path(path)
    rename(path, backup)
    return backup


def describe(error: OSError) -> str:
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]


def _free_backup_path(path: str) -> str:
    backup, number = f"{path}.bak", 1
    while os.path.lexists(backup):
        number += 1
        backup = f"{path}.bak{number}"
    return backup


@contextmanager
def _temporary_beside(path: str, data: bytes) -> Iterator[str]:
    temporary = os.path.join(os.path.dirname(path), TEMPORARY_NAME)
    with suppress(FileNotFoundError):
        os.unlink(temporary)
    try:
        with open(temporary, "xb") as file:
            file.write(data)
        yield temporary
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def rename(source: str, target: str, is_patient: bool = True) -> None:
    """It replaces a file that is at `target`. A patient one gives whoever has either open a second to let go."""
    for pause in _REPLACE_PAUSES if is_patient else ():
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)
