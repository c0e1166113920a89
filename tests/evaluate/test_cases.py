"""The programs of tests/cases print the same on the evaluator as on the engines, unless they need an engine."""

import re
from pathlib import Path

import pytest

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.evaluate.errors import EvaluationError
from tests.support.cases import read_cases
from tests.support.compiling import MemoryProject
from tests.support.evaluation import Module
from tests.support.godot import MAJORS

FILES = sorted((Path(__file__).parents[1] / "cases").glob("*.cases"))
# The evaluator frees objects when Python does, and loads no classes.
TIMING = re.compile("weakref|_static-init")
PROGRAMS = [case for path in FILES for case in read_cases(path) if case.kind == "prints"]
CASES = [case for case in PROGRAMS if not TIMING.search(case.files["main.lisp"])]
CALLER = '(use "res://case/main.lisp" as Case) (defn main () (Case/main))'


class Project(MemoryProject):
    def uid_path(self, uid):
        paths = (path.removesuffix(".uid") for path, data in self.files.items() if data.strip() == uid.encode())
        return next(paths, None)


def printed_by(case, major):
    """None if it needs an engine."""
    files = {f"case/{name}": text.replace("res://HERE/", "res://case/") for name, text in case.files.items()}
    project = Project(files, major)
    project.compile("case/main.lisp")
    try:
        return Module(CALLER, major, project=project).printed().strip()
    except EvaluationError as error:
        return None if error.code == "needs-engine" else f"failed: {error.message}"


@pytest.mark.parametrize("major", MAJORS)
def test_each_case_prints_what_the_engine_does(major):
    printed = on_deep_stack(lambda: [(case, printed_by(case, major)) for case in CASES if case.runs_on(major)])
    finished = [(case, text) for case, text in printed if text is not None]
    assert {case.name: (text, case.expected) for case, text in finished if text != case.expected} == {}
    assert len(finished) > 0.7 * len(printed)
