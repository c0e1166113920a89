"""Exit codes, and mistakes on the command line."""

from __future__ import annotations

import os
from contextlib import suppress

from gdlisp_watch.sync.files.scan import as_godot_spells
from gdlisp_watch.sync.paths import RES, fold, on_disk, short, to_res
from gdlisp_watch.sync.settings.config import find_project

SUCCESS = 0
SOURCE_ERRORS = 1
UNUSABLE = 2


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


def locate(file: str, project: str) -> tuple[str, str]:
    """The project's folder and the `res://` path of a file. One that already has such a path is in `project`."""
    if file.startswith(RES):
        return require_project(project), file
    root = require_project(file)
    return root, in_project(root, file) or file


def in_project(root: str, file: str) -> str | None:
    """The `res://` path of an existing file. A disk may take any letter case, and the project knows only one."""
    path = to_res(root, file)
    if path is None:
        return None
    found = RES
    for name in short(path).split("/"):
        with suppress(OSError, ValueError):
            if os.path.lexists(on_disk(root, found + name)) and name not in (names := os.listdir(on_disk(root, found))):
                name = next((each for each in names if fold(each) == fold(name)), name)
        found += as_godot_spells(name) + "/"
    return found[:-1]


def not_a_module(path: str) -> UsageError:
    hint = "a source ends in .lisp, lies outside hidden folders and those with a .gdignore, and is not excluded"
    return UsageError(f"{path} is not a source of its project", hint)
