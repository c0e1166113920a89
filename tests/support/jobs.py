"""Runs many scripts of one project in one Godot, and tells apart what each of them printed."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from tests.support.godot import run_godot, write_project

STOPPED = "\n(Godot stopped here)"
_MARK = "@@job "
_END = "end"
_DRIVER = """extends Node
var scripts = []
func _ready():
\tvar jobs = load("res://driver_jobs.gd").JOBS
\tfor index in jobs.size():
\t\tprint("@@job ", index)
\t\tcall(jobs[index][0] + "_job", "res://" + jobs[index][1])
\tprint("@@job end")
\tget_tree().quit()
func load_job(path):
\tscripts.append(load(path))
func main_job(path):
\tload(path).main()
func reload_job(path):
\tload(path).reload(true)
"""
_WARNINGS = {
    3: re.compile(r"^ERROR: '(.*)'$", re.MULTILINE),
    4: re.compile(r"^WARNING: (.*\n\s+at: GDScript::reload.*)$", re.MULTILINE),
}

Job = tuple[str, str]
"""What to do, "load" or "main" (load it and call its `main`), and the script's path in the project."""


def write_driver_project(folder: Path, major: int) -> None:
    write_project(folder, major, "driver.gd")
    (folder / "driver.gd").write_text(_DRIVER, encoding="utf-8")


def run_jobs(major: int, project: Path, jobs: Iterable[Job], *arguments: str) -> dict[Job, str]:
    """What each job printed. After a crash or a hang, the engine starts again at the next job."""
    waiting = list(jobs)
    printed: dict[Job, str] = {}
    while waiting:
        (project / "driver_jobs.gd").write_text(f"const JOBS = {json.dumps(waiting)}\n", encoding="utf-8")
        output = run_godot(major, project, *arguments, seconds=30 + len(waiting) / 5)
        parts = dict(part.partition("\n")[::2] for part in output.split(_MARK)[1:])
        if not parts:
            raise RuntimeError(f"Godot did not start the driver:\n{output}")
        if parts.pop(_END, None) is None:
            parts[list(parts)[-1]] += STOPPED
        printed |= {waiting[int(index)]: text for index, text in parts.items()}
        waiting = [job for job in waiting if job not in printed]
    return printed


def script_warnings(major: int, project: Path, scripts: Iterable[str]) -> dict[str, list[str]]:
    """The warnings that each script raises under the default settings. Scripts without any are left out.

    Both engines print warnings only under their debugger, and Godot 3 does not name the file. So each script is
    loaded first, along with all that it needs, and is then compiled again on its own.
    """
    jobs = [(action, script) for script in scripts for action in ("load", "reload")]
    printed = run_jobs(major, project, jobs, "--debug", *(["--ignore-error-breaks"] if major == 4 else []))
    found = {
        script: [" ".join(warning.split()) for warning in _WARNINGS[major].findall(text)]
        + ["Godot stopped before it could tell"] * text.endswith(STOPPED)
        for (action, script), text in printed.items()
        if action == "reload"
    }
    return {script: warnings for script, warnings in found.items() if warnings}
