"""Time and memory grow in line with a module's size, and both engines load the output."""

import gc
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.figures import Figure, medians, seconds_of
from benchmarks.projects import gdlisp_seconds
from gdlisp_watch.cli.main import ALLOCATIONS_PER_COLLECTION
from gdlisp_watch.compiler.pipeline import compile_module
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.sync.preview import preview
from tests.support.godot import MAJORS, run_script, write_project

_MOST_FOR_TEN_TIMES_THE_SIZE = 13
_FIVE_LINES = """\
(defn step-{n} (x)
  (let ((doubled (* 2 x)))
    (when (> doubled {n})
      (set doubled {n}))
    (+ doubled 1)))
"""


class _Shape(NamedTuple):
    name: str
    size: int
    source: Callable[[int], str]
    """A module whose `size` function gives the size back."""


def _lines(size: int) -> str:
    last = size // 5 - 1
    functions = "".join(_FIVE_LINES.format(n=n) for n in range(last + 1))
    return f"{functions}(defn size () (* 5 (step-{last} {size})))\n"


def _cond(size: int) -> str:
    clauses = "".join(f"\n    ((= x {n}) {n + 1})" for n in range(size))
    return f"(defn pick (x)\n  (cond{clauses}))\n(defn size () (pick {size - 1}))\n"


def _quoted_list(size: int) -> str:
    items = "\n".join((str(n), f"name-{n}", f'"text {n}"')[n % 3] for n in range(size))
    return f"(defn size () (len '({items})))\n"


_SHAPES = [
    _Shape("a module of {:,} lines", 10_000, _lines),
    _Shape("a `cond` of {:,} clauses", 1000, _cond),
    _Shape("a quoted list of {:,} items", 10_000, _quoted_list),
]


def figures(scratch: Path) -> Iterator[Figure]:
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    write_project(scratch / "empty", 4)
    project, options, _, _ = preview(str(scratch / "empty"), [])

    def compile_afresh(data: bytes) -> object:
        return compile_module("res://large.lisp", data, Recorder(project), options)

    for name, size, source in _SHAPES:
        _require_that_engines_run(scratch, source(size), size)
        large, small = (partial(compile_afresh, source(count).encode()) for count in (size, size // 10))
        what, tenth = name.format(size), f"{size // 10:,}"
        long, short = medians(5, partial(seconds_of, large), partial(seconds_of, small))
        yield Figure(f"time for {what}", long, "s", tenth, short, _MOST_FOR_TEN_TIMES_THE_SIZE)
        yield Figure("its memory", _peak_bytes(large), "B", tenth, _peak_bytes(small), _MOST_FOR_TEN_TIMES_THE_SIZE)


def _peak_bytes(action: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _require_that_engines_run(scratch: Path, source: str, size: int) -> None:
    for major in MAJORS:
        folder = scratch / f"large-module-{major}"
        write_project(folder, major)
        (folder / "large.lisp").write_text(source)
        gdlisp_seconds("sync", folder)
        printed = run_script(major, folder, 'func main():\n\tprint(load("res://large.gd").size())\n')
        if printed != f"{size}\n":
            raise RuntimeError(f"Godot {major} did not print {size}:\n{printed[-2000:]}")
