"""A game with a scene for each module: from a watcher's hearing of a save until its warnings are current."""

import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.figures import Figure, medians, seconds_of
from benchmarks.projects import LARGE, SMALL
from gdlisp_watch.sync.builder import Builder, Request
from scripts.sample_project import make_project

_ACTOR = "actors/group_0/actor_0"
_ADDITIONS = {
    "a module": (f"{_ACTOR}.lisp", "\n(defn added-{} () 1)\n"),
    "a module that all others import": ("lib/util.lisp", "\n(defn added-{} () 1)\n"),
    "a scene": (f"{_ACTOR}.tscn", '\n[node name="Added{}" type="Node" parent="."]\n'),
}
_marks = itertools.count()


def figures(scratch: Path) -> Iterator[Figure]:
    builders = [_built(make_project(scratch / f"scenes-{size}", size, scenes=True)) for size in (LARGE, SMALL)]
    for what, (name, addition) in _ADDITIONS.items():
        large, small = medians(21, *(partial(_save, builder, name, addition) for builder in builders))
        yield Figure(f"a save of {what}, 2,000 modules and scenes", large, "s", "200 of each", small, 1.5)


def _built(project: Path) -> Builder:
    builder = Builder(str(project), watching=True)
    builder.look_everywhere()
    _build(builder)
    return builder


def _build(builder: Builder) -> None:
    report = builder.build(Request())
    if report and report.diagnostics:
        raise RuntimeError(report.diagnostics[0].message)


def _save(builder: Builder, name: str, addition: str) -> float:
    with open(Path(builder.root, name), "a") as file:
        file.write(addition.format(next(_marks)))
    return seconds_of(partial(builder.look_at, [f"res://{name}"])) + seconds_of(partial(_build, builder))
