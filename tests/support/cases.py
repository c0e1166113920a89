"""The `.cases` format, and running cases through `gdlisp sync` and a real Godot.

A .cases file holds cases of this shape:

    === name of the case            optionally ending in [godot3] or [godot4]
    (defn main () (print 1))        the text of main.lisp
    --- file lib.lisp               more files; res://HERE/ stands for the case's folder
    --- prints                      what (main) prints, with no engine error beside it
    --- loads                       or: it compiles, and Godot loads it without an error
    --- rejects main.lisp:2 CODE    or: no main.gd appears, and an error names that file; line and code are optional
"""

import json
import os
import re
import shutil
import sysconfig
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tests.support.godot import run, write_files
from tests.support.jobs import Job, run_jobs, script_warnings, write_driver_project

RUNTIME = "GDLisp.gd"


class CaseFormatError(Exception):
    pass


@dataclass
class Case:
    name: str
    files: dict[str, str] = field(default_factory=dict)
    kind: str = ""
    expected: str = ""

    def runs_on(self, major: int) -> bool:
        return not self.name.endswith(f"[godot{7 - major}]")


def read_cases(path: Path) -> list[Case]:
    return parse_cases(path.read_text(encoding="utf-8"), path.stem)


def parse_cases(text: str, group: str) -> list[Case]:
    cases = []
    for block in re.split(r"^=== ", text, flags=re.MULTILINE)[1:]:
        title, _, body = block.partition("\n")
        source, *sections = re.split(r"^--- ", body, flags=re.MULTILINE)
        case = Case(f"{group}: {title.strip()}", {"main.lisp": source})
        for section in sections:
            heading, _, content = section.partition("\n")
            word, _, argument = heading.partition(" ")
            if word == "file":
                case.files[argument] = content
            elif word in ("prints", "loads", "rejects") and not case.kind:
                case.kind, case.expected = word, (argument or content).strip()
            else:
                raise CaseFormatError(f"{case.name}: unexpected section `--- {heading}`")
        if not case.kind or (case.kind == "rejects" and not case.expected):
            raise CaseFormatError(f"{case.name}: needs a `prints`, `loads` or `rejects FILE` section")
        cases.append(case)
    return cases


def gdlisp_command() -> str:
    """The command as installed beside this Python, or else on the PATH."""
    found = shutil.which("gdlisp", path=sysconfig.get_path("scripts")) or shutil.which("gdlisp")
    if found is None:
        raise RuntimeError("`gdlisp` is not installed. Run `scripts/test` once, then use the Python in .venv-test.")
    return found


class CaseProject:
    """A Godot project with a folder for each case, built by one `gdlisp sync`."""

    def __init__(self, cases: Iterable[Case], major: int, root: Path, sync: Sequence[str] = ()) -> None:
        self.major = major
        self.root = root
        self.cases = {f"c{number:04}": case for number, case in enumerate(cases)}
        write_driver_project(root, major)
        for folder, case in self.cases.items():
            files = {name: text.replace("res://HERE/", f"res://{folder}/") for name, text in case.files.items()}
            write_files(root / folder, files)
        self.report = run(sync or [gdlisp_command(), "sync"], root, seconds=1800).replace(os.sep, "/")
        self.built = {folder for folder in self.cases if (root / folder / "main.gd").exists()}

    def printed(self) -> dict[str, str]:
        """What the engine printed for each case that compiled and is meant to."""
        jobs: dict[Job, str] = {
            ("main" if case.kind == "prints" else "load", f"{folder}/main.gd"): folder
            for folder, case in self.cases.items()
            if folder in self.built and case.kind != "rejects"
        }
        return {jobs[job]: text.strip() for job, text in run_jobs(self.major, self.root, jobs).items()}

    def problems(self) -> dict[str, str]:
        """What is wrong with each case that fails, by its folder."""
        printed = self.printed()
        found = {folder: self._problem(folder, printed.get(folder)) for folder in self.cases}
        return {folder: problem for folder, problem in found.items() if problem}

    def warnings(self) -> dict[str, list[str]]:
        """The GDScript warnings of each generated script that has any."""
        generated = [RUNTIME] + [
            f"{folder}/{name.removesuffix('.lisp')}.gd"
            for folder, case in self.cases.items()
            for name in case.files
            if case.kind != "rejects" and name.endswith(".lisp")
        ]
        return script_warnings(self.major, self.root, [path for path in generated if (self.root / path).exists()])

    def said_about(self, folder: str) -> str:
        """The lines of the build's output that name the case, or its end if none does."""
        return "\n".join(line for line in self.report.splitlines() if f"{folder}/" in line) or self.report[-1000:]

    def _problem(self, folder: str, printed: str | None) -> str | None:
        case = self.cases[folder]
        if case.kind == "rejects":
            return "it compiled" if folder in self.built else self._rejection_problem(folder)
        if folder not in self.built:
            return f"it did not compile: {self.said_about(folder)}"
        return None if printed == case.expected else f"expected:\n{case.expected}\ngot:\n{printed}"

    def _rejection_problem(self, folder: str) -> str | None:
        place, _, code = self.cases[folder].expected.partition(" ")
        if not re.search(rf"{folder}/{re.escape(place)}(?!\d)", self.report):
            return f"no error at {place}: {self.said_about(folder)}"
        status = json.loads((self.root / ".gdlisp/status.json").read_text(encoding="utf-8"))
        errors = [
            each for each in status["diagnostics"] if each["severity"] == "error" and f"/{folder}/" in each["file"]
        ]
        if not errors or any("internal" in error["code"] for error in errors):
            return f"it was not rejected on purpose: {self.said_about(folder)}"
        codes = [error["code"] for error in errors if _is_at(error, f"res://{folder}/{place}")]
        if code and code not in codes:
            return (
                f"the error at {place} is {' and '.join(codes) or 'only a note'}, not {code}: {self.said_about(folder)}"
            )
        return None


def _is_at(diagnostic: dict[str, object], place: str) -> bool:
    return "{file}:{line}:{column}:".format_map(diagnostic).startswith(f"{place}:")
