"""`gdlisp watch`: how soon a save is built, and what it costs to leave it running."""

import itertools
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import psutil

from benchmarks.figures import Figure, medians, python_start_seconds
from benchmarks.projects import LARGE, SMALL, gdlisp_seconds, sample
from tests.support.cases import gdlisp_command

_ACTOR = "actors/group_0/actor_0.lisp"
_IMPORTED_BY_ALL = "lib/util.lisp"
_SECONDS_BETWEEN_SAVES = 0.1
_IDLE_SECONDS = 30
_EDITS, _WARM_UP_EDITS = 5000, 500
_marks = itertools.count(7_000_000)


class _Watcher:
    def __init__(self, project: Path, pid: int) -> None:
        self._project = project
        self._originals = {name: (project / name).read_text() for name in (_ACTOR, _IMPORTED_BY_ALL)}
        self._process = psutil.Process(pid)

    def save(self, name: str = _ACTOR) -> float:
        """The seconds from opening the source until the `.gd` holds the change. Each save brings a new name."""
        source, text = self._project / name, self._originals.get(name, self._originals[_ACTOR])
        mark, output = str(next(_marks)), source.with_suffix(".gd")
        started = time.perf_counter()
        source.write_text(f"{text}\n(defn added-{mark} () 'symbol-{mark})\n")
        while not (output.exists() and mark in output.read_text()):
            if time.perf_counter() > started + 60:
                raise RuntimeError("the watcher did not build a save")
            time.sleep(0.0005)
        return time.perf_counter() - started

    def save_at_leisure(self, name: str = _ACTOR) -> float:
        time.sleep(_SECONDS_BETWEEN_SAVES)
        seconds = self.save(name)
        time.sleep(_SECONDS_BETWEEN_SAVES)
        return seconds

    def create_at_leisure(self) -> float:
        return self.save_at_leisure(f"lib/new_{next(_marks)}.lisp")

    def restore(self) -> None:
        for name, text in self._originals.items():
            (self._project / name).write_text(text)
        for path in self._project.glob("lib/new_*"):
            path.unlink()

    def memory(self) -> int:
        return sum(process.memory_info().rss for process in (self._process, *self._process.children(recursive=True)))

    def cpu_seconds(self) -> float:
        return sum(self._process.cpu_times()[:2])


@contextmanager
def watching(project: Path, *options: str, command: str = "") -> Iterator[_Watcher]:
    log = project.with_suffix(".log")
    with open(log, "wb") as file:
        process = subprocess.Popen([command or gdlisp_command(), "watch", project, *options], stdout=file)
    watcher = _Watcher(project, process.pid)
    try:
        while "watching " not in log.read_text():
            if process.poll() is not None:
                raise RuntimeError("the watcher did not start")
            time.sleep(0.05)
        yield watcher
    finally:
        process.terminate()
        process.wait()
        watcher.restore()


def figures(scratch: Path) -> Iterator[Figure]:
    projects = sample(scratch, SMALL), sample(scratch, LARGE)
    gdlisp_seconds("sync", projects[0])  # A watcher that starts with nothing to do has the slowest first save.
    gdlisp_seconds("clean", projects[1])  # A watcher that has compiled everything itself holds the most memory.
    with watching(projects[0]) as small, watching(projects[1]) as large:
        time.sleep(1)
        first = small.save_at_leisure()
        at_small, at_large, python = medians(31, small.save_at_leisure, large.save_at_leisure, python_start_seconds)
        yield Figure("from a save to its new `.gd`, 200 modules", at_small, "s", "`python -c pass`", python, 3)
        yield Figure("the same, for the first save after starting", first, "s", "later saves", at_small)
        yield Figure("from a save to its new `.gd`, 2,000 modules", at_large, "s", "200 modules", at_small, 1.5)
        at_small, at_large = medians(15, *(partial(each.save_at_leisure, _IMPORTED_BY_ALL) for each in (small, large)))
        yield Figure("the same, for a module that all others import", at_large, "s", "200 modules", at_small, 1.5)
        at_small, at_large = medians(15, small.create_at_leisure, large.create_at_leisure)
        yield Figure("the same, for a new module", at_large, "s", "200 modules", at_small, 1.5)
        yield Figure("the watcher's memory, 2,000 modules", large.memory(), "B", "the limit", 300e6, 1)


def endurance_figures(scratch: Path) -> Iterator[Figure]:
    with ExitStack() as stack:
        watchers = {
            "200 modules": stack.enter_context(watching(sample(scratch, SMALL))),
            "2,000 modules": stack.enter_context(watching(sample(scratch, LARGE))),
            "200 modules, `--poll`": stack.enter_context(watching(sample(scratch / "polled", SMALL), "--poll")),
            "2,000 modules, `--poll`": stack.enter_context(watching(sample(scratch / "polled", LARGE), "--poll")),
        }
        time.sleep(6)  # A file that was just written is read at each scan, until its time stamp can be trusted.
        before = {name: watcher.cpu_seconds() for name, watcher in watchers.items()}
        time.sleep(_IDLE_SECONDS)
        for name, watcher in watchers.items():
            used = watcher.cpu_seconds() - before[name]
            yield Figure(f"processor time while idle, {name}", used, "s", "1% of a core", _IDLE_SECONDS / 100, 1)

    with watching(sample(scratch, SMALL)) as watcher:
        for _ in range(_WARM_UP_EDITS):
            watcher.save()
        early = watcher.memory()
        for _ in range(_EDITS - _WARM_UP_EDITS):
            watcher.save()
        yield Figure("memory after 5,000 edits, 200 modules", watcher.memory(), "B", "after 500", early, 1.1)
