"""The two locks of a project: one for whoever writes into it, and one for its watcher.

The system holds both, so they die with their process. Neither lives in `.gdlisp/`, which people delete.
They use the system's calls directly, since importing `filelock` takes longer than a build with nothing to do.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from gdlisp_watch.core.inputs import digest

_RETRY_SECONDS = 0.01
_PATIENCE_SECONDS = 2.0
_descriptors: set[int] = set()

if sys.platform == "win32":
    import msvcrt

    _OPEN_FLAGS = os.O_RDWR | os.O_BINARY

    def _lock_folder() -> str:
        return os.environ.get("TEMP") or os.path.expanduser("~")

    def _try_lock(descriptor: int) -> bool:
        # Others cannot read a locked byte, so it lies beyond the process id.
        os.lseek(descriptor, 1024, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        finally:
            os.lseek(descriptor, 0, os.SEEK_SET)
        return True

else:
    import fcntl

    _OPEN_FLAGS = os.O_RDWR | os.O_NOFOLLOW

    def _lock_folder() -> str:
        # An editor and a terminal must agree on the place, and their TMPDIR may differ.
        return "/tmp" if os.access("/tmp", os.W_OK) else os.environ.get("TMPDIR") or os.path.expanduser("~")

    def _try_lock(descriptor: int) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def _close_inherited() -> None:
        while _descriptors:
            os.close(_descriptors.pop())

    os.register_at_fork(after_in_child=_close_inherited)


class FileLock:
    """A lock on a file in the system's temporary folder, which holds its owner's process id."""

    def __init__(self, root: str, purpose: str) -> None:
        project = digest(os.fsencode(_identity(root)))
        self._path = os.path.join(_lock_folder(), f"gdlisp-{project}.{purpose}")
        self._descriptor: int | None = None

    def try_acquire(self) -> bool:
        """Also renews a lock whose file a cleaner of temporary files has removed."""
        while not self._is_held():
            self._close()
            descriptor = self._open()
            if not _try_lock(descriptor):
                os.close(descriptor)
                return False
            self._descriptor = descriptor
            _descriptors.add(descriptor)
            with suppress(OSError):  # The disk may be full.
                os.write(descriptor, b"%20d" % os.getpid())
        return True

    def release(self) -> None:
        # On Windows the file stays, since opening one that is being removed fails there.
        if sys.platform != "win32" and self._is_held():
            with suppress(OSError):
                os.unlink(self._path)
        self._close()

    def owner(self) -> int | None:
        """The process id of another process that holds this lock."""
        try:
            with open(self._path, "rb", buffering=0) as file:
                return None if _try_lock(file.fileno()) else int(file.read(20))
        except (OSError, ValueError):
            return None

    def _is_held(self) -> bool:
        try:
            return self._descriptor is not None and os.path.samestat(os.fstat(self._descriptor), os.stat(self._path))
        except FileNotFoundError:
            return False

    def _open(self) -> int:
        while True:
            with suppress(FileNotFoundError):
                return os.open(self._path, _OPEN_FLAGS)
            with suppress(FileExistsError):
                mask = os.umask(0)  # Another user may build the same project.
                try:
                    return os.open(self._path, _OPEN_FLAGS | os.O_CREAT | os.O_EXCL, 0o666)
                finally:
                    os.umask(mask)

    def _close(self) -> None:
        if self._descriptor is not None:
            _descriptors.discard(self._descriptor)
            os.close(self._descriptor)
            self._descriptor = None


def watcher_lock(root: str) -> FileLock:
    return FileLock(root, "watcher")


@contextmanager
def writing(root: str, on_long_wait: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Waits for its turn to write into the project."""
    descriptor = _open_lockable_folder(root)
    if descriptor is None:
        lock = FileLock(root, "writer")
        _wait_for(lock.try_acquire, on_long_wait)
        try:
            yield
        finally:
            lock.release()
        return
    _descriptors.add(descriptor)
    try:
        _wait_for(lambda: _try_lock(descriptor), on_long_wait)
        yield
    finally:
        _descriptors.discard(descriptor)
        os.close(descriptor)


def _open_lockable_folder(root: str) -> int | None:
    """A lock on the folder itself also holds across containers. Windows and some network disks have none."""
    try:
        descriptor = os.open(root, os.O_RDONLY)
    except OSError:
        return None
    try:
        _try_lock(descriptor)
    except OSError:
        os.close(descriptor)
        return None
    return descriptor


def _wait_for(acquire: Callable[[], bool], on_long_wait: Callable[[], None]) -> None:
    tell_at = time.monotonic() + _PATIENCE_SECONDS
    while not acquire():
        if time.monotonic() > tell_at:
            tell_at = float("inf")
            on_long_wait()
        time.sleep(_RETRY_SECONDS)


def _identity(root: str) -> str:
    """The same however the folder's path is spelled."""
    path = os.path.realpath(root)
    return path if sys.platform == "linux" else path.lower()
