"""One process's own folder in `.gdlisp/`, for scripts that a running game loads. No export looks there."""

from __future__ import annotations

import os
import re
from shutil import rmtree

import psutil

from gdlisp_watch.sync.files.disk import write_whole
from gdlisp_watch.sync.files.state_folder import make_state_folder
from gdlisp_watch.sync.paths import STATE_FOLDER, on_disk


class Scratch:
    def __init__(self, root: str) -> None:
        self._root, self._folder = root, f"{STATE_FOLDER}/live-{os.getpid()}"
        for entry in os.scandir(make_state_folder(root)):
            if (left := re.fullmatch(r"live-([0-9]{1,9})", entry.name)) and not psutil.pid_exists(int(left[1])):
                rmtree(entry.path, ignore_errors=True)

    def path(self, name: str) -> str:
        return f"{self._folder}/{name}"

    def write(self, name: str, data: bytes) -> None:
        if not os.path.isdir(folder := on_disk(self._root, self._folder)):
            make_state_folder(self._root)
            os.makedirs(folder, exist_ok=True)
        write_whole(f"{folder}/{name}", data)

    def remove(self) -> None:
        rmtree(on_disk(self._root, self._folder), ignore_errors=True)
