"""`gdlisp sync`, from starting the process to its end."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.figures import Figure, medians, python_start_seconds, seconds_of
from benchmarks.projects import LARGE, SMALL, gdlisp_seconds, sample
from tests.support.godot import run_godot

_LARGE_CHECKSUM = "checksum 280325"


def figures(scratch: Path) -> Iterator[Figure]:
    small, large = sample(scratch, SMALL), sample(scratch, LARGE)
    gdlisp_seconds("sync", small)
    idle, python = medians(21, partial(gdlisp_seconds, "sync", small), python_start_seconds)
    yield Figure("`sync` with nothing to do, 200 modules", idle, "s", "`python -c pass`", python, 8)

    play = partial(seconds_of, partial(_play, small, "checksum "))
    ours, alone, godot = medians(5, partial(_from_nothing, small), partial(_from_nothing, small, "--jobs", "1"), play)
    yield Figure("`sync` from nothing, 200 modules", ours, "s", "Godot 4 loads and runs the result", godot, 2)
    yield Figure("the same", ours, "s", "with `--jobs 1`", alone)

    at_large, at_small = medians(3, partial(_from_nothing, large), partial(_from_nothing, small))
    _play(large, _LARGE_CHECKSUM)
    yield Figure("`sync` from nothing, 2,000 modules", at_large, "s", "200 modules", at_small, 11)


def _from_nothing(project: Path, *options: str) -> float:
    gdlisp_seconds("clean", project)
    return gdlisp_seconds("sync", project, *options)


def _play(project: Path, expected: str) -> None:
    output = run_godot(4, project, seconds=600)
    if expected not in output or "ERROR" in output:
        raise RuntimeError(f"Godot did not print `{expected}`:\n{output[-2000:]}")
