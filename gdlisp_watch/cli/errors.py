"""Exit codes, and mistakes on the command line."""

from __future__ import annotations

import os

from gdlisp_watch.build.config import find_project

SUCCESS = 0
SOURCE_ERRORS = 1
UNUSABLE = 2
INTERRUPTED = 130


class UsageError(Exception):
    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.hint = hint


def require_project(path: str) -> str:
    if not os.path.lexists(path):
        raise UsageError(f"there is no file or folder {path}")
    root = find_project(path)
    if root is None:
        message = f"there is no project.godot in {os.path.abspath(path)} or above it"
        raise UsageError(message, "name the folder of a Godot project, or make one with `gdlisp init`")
    return root
