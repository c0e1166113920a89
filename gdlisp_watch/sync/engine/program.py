"""Finds the Godot program."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from glob import glob

_VERSION_SECONDS = 30
_NAMES = ("godot{major}", "godot", "Godot", "godot-mono", "godot-{major}", "org.godotengine.Godot")
_PLACES = {
    "darwin": (
        "/Applications/Godot*.app/Contents/MacOS/Godot",
        "~/Applications/Godot*.app/Contents/MacOS/Godot",
        "~/Library/Application Support/Steam/steamapps/common/Godot Engine/Godot.app/Contents/MacOS/Godot",
    ),
    "win32": (
        "~/scoop/apps/godot*/current/godot*.exe",
        "%LOCALAPPDATA%/Microsoft/WinGet/Packages/GodotEngine.*/Godot*.exe",
        "%LOCALAPPDATA%/Programs/Godot*/Godot*.exe",
        "%ProgramFiles%/Godot*/Godot*.exe",
        "%ProgramFiles(x86)%/Steam/steamapps/common/Godot Engine/godot*.exe",
    ),
    "linux": (
        "~/.local/bin/Godot*",
        "~/Applications/Godot*",
        "~/.local/share/Steam/steamapps/common/Godot Engine/godot.*",
        "~/.local/share/flatpak/exports/bin/org.godotengine.Godot*",
        "/var/lib/flatpak/exports/bin/org.godotengine.Godot*",
        "/snap/bin/godot*",
    ),
}
_HOW_TO_NAME = "name the program with `--godot PROGRAM`, or in the environment variable GODOT"


class GodotError(Exception):
    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.hint = hint


def find_godot(major: int, given: str | None) -> str:
    """A program that the user names is used or refused, and never passed over."""
    if named := given or os.environ.get("GODOT"):
        source = "--godot" if given else "GODOT"
        program = shutil.which(_inside_bundle(os.path.expanduser(named)))
        if problem := _problem_with(program, major) if program else "is not a program":
            raise GodotError(f"{source} names {named}, which {problem}", _HOW_TO_NAME)
        return os.path.abspath(program or named)
    names, places = [name.format(major=major) for name in _NAMES], _PLACES.get(sys.platform, _PLACES["linux"])
    passed_over = []
    for program in dict.fromkeys(_candidates(names, places)):
        if not (problem := _problem_with(program, major)):
            return os.path.abspath(program)
        passed_over.append(f"{program} {problem}")
    tried = ["GODOT is not set", f"PATH was searched for {', '.join(names)}", f"so were {', '.join(places)}"]
    raise GodotError(f"found no Godot {major}: {'; '.join(tried + passed_over)}", _HOW_TO_NAME)


def _candidates(names: list[str], places: tuple[str, ...]) -> Iterator[str]:
    yield from filter(None, map(shutil.which, names))
    for place in places:
        found = glob(os.path.expanduser(os.path.expandvars(place)))
        yield from sorted(filter(shutil.which, found), reverse=True)  # The newest version first.


def _inside_bundle(path: str) -> str:
    return os.path.join(path, "Contents/MacOS/Godot") if path.rstrip("/").endswith(".app") else path


def _problem_with(program: str, major: int) -> str | None:
    try:
        printed = subprocess.run(
            [program, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=_VERSION_SECONDS
        ).stdout
    except OSError as error:
        return f"cannot be run ({error.strerror})"
    except subprocess.TimeoutExpired:
        return "does not answer"
    version = re.search(rb"^(\d+)\.\d+\.", printed, re.MULTILINE)
    if not version:
        return "does not give a version of Godot"
    return None if int(version[1]) == major else f"is Godot {int(version[1])}, and the project is for Godot {major}"
