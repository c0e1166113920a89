"""The test tools themselves: a check that cannot fail would hide every fault behind it."""

import pytest

from tests.support.cases import CaseFormatError, CaseProject, parse_cases
from tests.support.godot import MAJORS, write_files
from tests.support.jobs import STOPPED, run_jobs, script_warnings, write_driver_project


@pytest.mark.parametrize("major", MAJORS)
def test_a_warning_is_found_and_blamed_on_its_own_script(tmp_path, major):
    write_driver_project(tmp_path, major)
    scripts = {
        "clean.gd": 'const Noisy = preload("res://noisy.gd")\nstatic func main():\n\treturn Noisy.main()\n',
        "noisy.gd": "static func main():\n\tvar forgotten = 1\n\treturn 2\n",
    }
    write_files(tmp_path, scripts)
    warnings = script_warnings(major, tmp_path, scripts)
    assert list(warnings) == ["noisy.gd"]
    assert ["forgotten" in warning for warning in warnings["noisy.gd"]] == [True]


@pytest.mark.parametrize("major", MAJORS)
def test_jobs_go_on_after_an_error_and_after_the_engine_dies(tmp_path, major):
    write_driver_project(tmp_path, major)
    bodies = {"error": "print([[]].back()[1])", "dies": "OS.kill(OS.get_process_id())", "fine": 'print("größe")'}
    write_files(tmp_path, {f"{name}.gd": f"static func main():\n\t{body}\n" for name, body in bodies.items()})
    error, dies, fine = run_jobs(major, tmp_path, [("main", f"{name}.gd") for name in bodies]).values()
    assert "SCRIPT ERROR" in error
    assert dies.endswith(STOPPED)
    assert fine == "größe\n"


def test_a_case_has_files_an_expectation_and_engines():
    [case] = parse_cases("=== two [godot3]\n(a)\n--- file lib.lisp\n(b)\n--- rejects lib.lisp:1 some-code\n\n", "group")
    assert case.name == "group: two [godot3]"
    assert case.files == {"main.lisp": "(a)\n", "lib.lisp": "(b)\n"}
    assert (case.kind, case.expected) == ("rejects", "lib.lisp:1 some-code")
    assert [case.runs_on(3), case.runs_on(4)] == [True, False]


@pytest.mark.parametrize("sections", ["", "--- print\n1\n", "--- rejects\n", "--- loads\n--- prints\n1\n"])
def test_a_malformed_case_is_refused(sections):
    with pytest.raises(CaseFormatError, match="group: odd"):
        parse_cases(f"=== odd\n(a)\n{sections}", "group")


def test_each_kind_of_wrong_expectation_fails(tmp_path):
    good, bad = "(defn main () (print 1))\n", "(defn main ()\n  (jmup))\n"
    endings = {
        "right output": f"{good}--- prints\n1",
        "right error": f"{bad}--- rejects main.lisp:2 unknown-function",
        "wrong output": f"{good}--- prints\n2",
        "wrong to load": f"{bad}--- loads",
        "wrong to reject": f"{good}--- rejects main.lisp",
        "wrong line": f"{bad}--- rejects main.lisp:1",
        "wrong code": f"{bad}--- rejects main.lisp:2 another-code",
    }
    cases = parse_cases("".join(f"=== {name}\n{ending}\n" for name, ending in endings.items()), "probe")
    project = CaseProject(cases, 4, tmp_path)
    failed = [project.cases[folder].name for folder in project.problems()]
    assert failed == [f"probe: {name}" for name in endings if name.startswith("wrong")]
