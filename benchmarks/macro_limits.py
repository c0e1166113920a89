"""How long a runaway macro runs, and how much memory it takes, before it is an error."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from tests.support.cases import gdlisp_command
from tests.support.godot import write_project
from tests.support.runaways import CIRCULAR, RUNAWAYS

_MACROS = RUNAWAYS | {"a circular list": CIRCULAR % "l"}
_ALWAYS_SHOWN = (
    "a loop",
    "a recursion",
    "an expansion into itself",
    "a doubling string",
    "a huge range",
    "a circular list",
)


def _check(folder: Path, body: str) -> tuple[float, int]:
    """The seconds of CPU and the peak bytes of one `gdlisp check`."""
    (folder / "main.lisp").write_text(f"(defmacro m () {body})\n(defn main () (m))\n", encoding="utf-8")
    process = subprocess.Popen([gdlisp_command(), "check", folder], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr is not None
    with process.stderr:
        report = process.stderr.read()
    usage = os.wait4(process.pid, 0)[2]
    assert b"main.lisp:2:15: error: " in report and b"internal" not in report, report
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024


def figures(scratch: Path) -> Iterator[Figure]:
    write_project(scratch / "runaway", 4)
    costs = {name: _check(scratch / "runaway", body) for name, body in _MACROS.items()}
    slowest, largest = (max(costs, key=lambda name: costs[name][part]) for part in (0, 1))
    for name in _ALWAYS_SHOWN:
        yield Figure(f"stopping {name}", costs[name][0], "s", "the limit", 5, 1)
    yield Figure(f"the slowest of {len(costs)}: {slowest}", costs[slowest][0], "s", "the limit", 5, 1)
    yield Figure(f"the largest of {len(costs)}: {largest}", costs[largest][1], "B", "the limit", 500e6, 1)
