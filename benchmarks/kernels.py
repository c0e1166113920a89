"""The speed of generated code: each kernel in `kernel_project/`, in GDLisp and in fully typed GDScript."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from benchmarks.figures import Figure
from tests.support.cases import gdlisp_command
from tests.support.godot import MAJORS, release_template, run, run_godot, write_project

SOURCES = Path(__file__).with_name("kernel_project")
KERNELS = {
    "recursion": "recursive calls",
    "loops": "loops over arrays",
    "branches": "`cond` with `and` and `or`",
    "vectors": "methods that update vector fields",
    "collections": "`array/map`, `filter` and `fold`",
    "states": "state machines on quoted symbols",
}
_ROUNDS = 200
# The two versions take turns, and each counts with its best time, which a busy machine disturbs least.
_DRIVER = """\
extends Node
func _ready():
\tfor kernel in {kernels}:
\t\tvar scripts = [load("res://%s.gd" % kernel), load("res://%s_by_hand.gd" % kernel)]
\t\tvar best = [INF, INF]
\t\tvar results = [null, null]
\t\tfor _round in {rounds}:
\t\t\tfor side in 2:
\t\t\t\tvar items: Array[int] = []
\t\t\t\titems.append_array(range(1000))
\t\t\t\tvar started = Time.get_ticks_usec()
\t\t\t\tresults[side] = scripts[side].run(items)
\t\t\t\tbest[side] = min(best[side], Time.get_ticks_usec() - started)
\t\tprints("@", kernel, best[0], best[1], results[0], results[1])
"""
_TYPES_OF_GODOT_3 = {r"Array\[int\]": "Array", "(: |-> )Lamp": r"\1int", ":= (State|Lamp|Guard)": r"= \1"}


def run_kernels(folder: Path, major: int, rounds: int) -> dict[str, tuple[float, float]]:
    """Our seconds and the hand-written seconds, once both versions have given the same result."""
    shutil.copytree(SOURCES, folder)
    write_project(folder, major, "main.gd")
    (folder / "main.gd").write_text(_DRIVER.format(kernels=list(KERNELS), rounds=rounds))
    for script in folder.glob("*.gd") if major == 3 else ():
        for written, known in _TYPES_OF_GODOT_3.items():
            script.write_text(re.sub(written, known, script.read_text()))
    subprocess.run([gdlisp_command(), "sync", folder], check=True, stdout=subprocess.DEVNULL)
    if major == 4:
        output = run([shutil.copy(release_template(), folder), "--headless", "--quit"], folder, seconds=600)
    else:
        output = run_godot(major, folder, "--quit", seconds=600)
    rows = [line.split()[1:] for line in output.splitlines() if line.startswith("@")]
    if [row[0] for row in rows] != list(KERNELS) or any(row[3] != row[4] for row in rows):
        raise RuntimeError(f"The two versions of a kernel disagree on Godot {major}:\n{output}")
    return {kernel: (float(ours) / 1e6, float(by_hand) / 1e6) for kernel, ours, by_hand, _, _ in rows}


def figures(scratch: Path) -> Iterator[Figure]:
    for major in MAJORS:
        times = run_kernels(scratch / f"kernels{major}", major, _ROUNDS)
        for kernel, (ours, by_hand) in times.items():
            yield Figure(f"Godot {major}: {KERNELS[kernel]}", ours, "s", "typed", by_hand)
        ours, by_hand = (geometric_mean(column) for column in zip(*times.values(), strict=True))
        yield Figure(f"Godot {major}: the geometric mean", ours, "s", "typed", by_hand)
