"""Builds programs for both engines and compares their results.

Each program is a module of its own, so that an error names it. One build and one run of each engine serve them all.
"""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tests.support.cases import Case, CaseProject
from tests.support.godot import MAJORS
from tests.support.random_programs.code import Code
from tests.support.random_programs.main_language import MainLanguage
from tests.support.random_programs.script_dialect import ScriptDialect

SCRIPT_SHARE = 5
"""One program in so many is in the script dialect."""
_IMPORT = '(use "res://HERE/script.lisp" ((main as program)))'
_MAIN = """
(defmacro at-compile-time () (program))
(defn main () (print (at-compile-time)) (print (program)))
"""
_RESULT = re.compile(r"-?\d+:[^\n]*")


@dataclass(frozen=True)
class Failure:
    symptom: str
    """What went wrong, without the particulars of the program: a smaller program must keep it."""
    details: str


def generate(seed: int) -> Code:
    language = ScriptDialect if seed % SCRIPT_SHARE == SCRIPT_SHARE - 1 else MainLanguage
    return language(str(seed)).program()


def files_of(program: Code) -> dict[str, str]:
    """Modules whose `main` prints the evaluator's result, and then the engine's."""
    text = str(program)
    if text.startswith("(dialect script)"):
        return {"main.lisp": _IMPORT + _MAIN, "script.lisp": text + "\n"}
    return {"main.lisp": text + _MAIN}


def compare(programs: Sequence[Code], warnings: bool = True) -> list[Failure | None]:
    """For each program, how it failed. A GDScript warning in its output is a failure too, unless `warnings` is off."""
    cases = [Case(str(index), files_of(program), "prints") for index, program in enumerate(programs)]
    runs = {major: _run(cases, major, warnings) for major in MAJORS}
    return [_judge({major: results[index] for major, results in runs.items()}) for index in range(len(cases))]


def _run(cases: list[Case], major: int, check_warnings: bool) -> list[Failure | tuple[str, str]]:
    with tempfile.TemporaryDirectory() as scratch:
        project = CaseProject(cases, major, Path(scratch))
        printed = project.printed()
        warnings = (
            {path.partition("/")[0]: found for path, found in project.warnings().items()} if check_warnings else {}
        )
    results: list[Failure | tuple[str, str]] = []
    for folder in project.cases:
        # The end of the output is stripped, and a trace may end in an empty string.
        lines = [line.rstrip() for line in printed.get(folder, "").split("\n")]
        if folder not in printed:
            results.append(_failure(f"no script for Godot {major}", project.said_about(folder)))
        elif len(lines) != 2 or not all(map(_RESULT.fullmatch, lines)):
            results.append(_failure(f"an error in Godot {major}", printed[folder]))
        elif folder in warnings and lines[0] == lines[1]:
            results.append(_failure(f"a warning in Godot {major}", "\n".join(warnings[folder])))
        else:
            results.append((lines[0], lines[1]))
    return results


def _failure(stage: str, output: str) -> Failure:
    error = re.search(r"error: (.*)", output, re.IGNORECASE)
    message = error[1] if error else output.partition("\n")[0].partition(" at: ")[0]
    general = re.sub(r"""`[^`]*`|"[^"]*"|'[^']*'|\d+""", "_", message)
    return Failure(f"{stage}: {general}", output[:1500])


def _judge(runs: dict[int, Failure | tuple[str, str]]) -> Failure | None:
    results: dict[str, str] = {}
    for major, run in runs.items():
        if isinstance(run, Failure):
            return run
        results[f"the evaluator for {major}"], results[f"Godot {major}"] = run
    reference = next(iter(results.values()))
    if different := [name for name, result in results.items() if result != reference]:
        details = "\n".join(f"{name:>20}: {result[:400]}" for name, result in results.items())
        return Failure(f"another result from {' and '.join(different)}", details)
    return None
