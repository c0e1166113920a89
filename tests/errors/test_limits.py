"""Past a limit there is one clear error. Below it, both engines run the output."""

import pytest

from tests.errors import limits
from tests.support.cases import Case, CaseProject
from tests.support.compiling import MemoryProject, diagnostics_of, engine_complaints
from tests.support.godot import MAJORS


@pytest.mark.parametrize("name", limits.PAST)
def test_past_a_limit(name):
    code, make = limits.PAST[name]
    assert [each.code for each in diagnostics_of(make(), macro_budget=200_000)] == [code]


@pytest.mark.parametrize("major", MAJORS)
def test_the_engine_runs_large_modules(major, tmp_path):
    expected = {limits.functions(10_000): 72, limits.clauses(1_000): 1998, limits.quoted(10_000): 10_000}
    expected[limits.nested(400)] = -1
    cases = [
        Case("large", {"main.lisp": source.replace("(defn main", "(defn run") + "(defn main () (print (run)))"})
        for source in expected
    ]
    for case, value in zip(cases, expected.values(), strict=True):
        case.kind, case.expected = "prints", str(value)
    assert CaseProject(cases, major, tmp_path).problems() == {}


@pytest.mark.parametrize("major", MAJORS)
def test_the_engine_loads_any_form_nested_to_the_limit(major, tmp_path):
    shapes = ["(f X)", "(if x X 1)", "(if X 1 2)", "(lambda () X)", "[X]", "{1 X}", "(while x X)", "(and x X)", "X:a"]
    files = {}
    for number, shape in enumerate(shapes):
        before, _, after = shape.partition("X")
        files[f"m{number}.lisp"] = f"(defn f (x) {before * 398}x{after * 398})"
    project = MemoryProject(files, major)
    assert [each for name in files for each in project.compile(name).diagnostics] == []
    assert engine_complaints(major, tmp_path, project.outputs(), project.outputs()) == {}
