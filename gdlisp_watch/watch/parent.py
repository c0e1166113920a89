"""The process that the watcher must not outlive."""

from __future__ import annotations

import psutil


class Parent:
    def __init__(self, pid: int) -> None:
        # psutil also notes when the process started, so a new one with the same id does not pass for it.
        try:
            self._process: psutil.Process | None = psutil.Process(pid)
        except psutil.Error:
            self._process = None

    def is_alive(self) -> bool:
        try:
            return bool(self._process and self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE)
        except psutil.AccessDenied:
            return True
        except psutil.Error:
            return False
