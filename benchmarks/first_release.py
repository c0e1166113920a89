"""Builds, side by side with release 0.1.0, which this takes from git."""

import subprocess
import sys
import time
import venv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.figures import Figure, command_seconds, medians
from benchmarks.projects import SMALL, sample
from benchmarks.watch import watching
from tests.support.cases import gdlisp_command
from tests.support.godot import REPOSITORY

_COMMIT = "e0e9f8d"
_BASELINE, _MOST = "0.1.0", 1.1


def figures(scratch: Path) -> Iterator[Figure]:
    sides = [(gdlisp_command(), sample(scratch / "now", SMALL)), (_install(scratch), sample(scratch / "then", SMALL))]

    def sync(command: str, project: Path) -> float:
        return command_seconds([command, "sync", project])

    def build(command: str, project: Path) -> float:
        command_seconds([command, "clean", project])
        return sync(command, project)

    for what, measure, rounds in (("`sync` from nothing", build, 41), ("`sync` with nothing to do", sync, 61)):
        now, then = medians(rounds, *(partial(measure, *side) for side in sides))
        yield Figure(f"{what}, 200 modules", now, "s", _BASELINE, then, _MOST)
    with watching(sides[0][1]) as ours, watching(sides[1][1], command=sides[1][0]) as first:
        time.sleep(1)
        now, then = medians(41, ours.save_at_leisure, first.save_at_leisure)
    yield Figure("from a save to its new `.gd`, 200 modules", now, "s", _BASELINE, then, _MOST)


def _install(scratch: Path) -> str:
    folder, archive = scratch / "first-release", scratch / "first-release.zip"
    subprocess.run(["git", "archive", "--prefix=source/", "-o", archive, _COMMIT], cwd=REPOSITORY, check=True)
    venv.create(folder, with_pip=True)
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    subprocess.run([programs / "pip", "install", "--quiet", archive], check=True, stderr=subprocess.DEVNULL)
    return str(programs / "gdlisp")
