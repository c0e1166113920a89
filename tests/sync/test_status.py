"""The status file, which the editor plugin reads."""

from tests.support.sandbox import Sandbox, returning


def test_it_has_the_documented_shape(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": "(defn jump () 1)\n(defn go ()\n  (jmup))\n", "b.lisp": ""})
    printed = project.sync().status
    assert printed == project.status()
    assert isinstance(printed.pop("milliseconds"), int)
    assert "`jmup`" in printed["diagnostics"][0].pop("message")
    assert printed == {
        "protocol": 1,
        "pid": None,
        "state": "failed",
        "build": 1,
        "modules": 2,
        "compiled": ["res://a.lisp", "res://b.lisp"],
        "changed": {"res://GDLisp.gd": 1, "res://b.gd": 1},
        "diagnostics": [
            {
                "severity": "error",
                "code": "unknown-function",
                "file": "res://a.lisp",
                "line": 3,
                "column": 4,
                "end_line": 3,
                "end_column": 8,
                "hint": "did you mean `jump`?",
                "notes": [],
            }
        ],
    }


def test_changed_files_are_remembered_for_20_builds_and_not_for_ever(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": "", "gone.lisp": ""}).synced()
    (project / "gone.lisp").unlink()
    for number in range(2, 25):
        project.write({"a.lisp": returning(number)})
        status = project.sync().status
        assert (status["build"], status["changed"]["res://a.gd"]) == (number, number)
        assert number > 21 or status["changed"]["res://gone.gd"] == 2
    assert list(status["changed"]) == ["res://a.gd"]


def test_a_build_of_some_files_keeps_the_diagnostics_of_the_others(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": "(", "b.lisp": "("})
    project.sync()
    project.write({"a.lisp": ""})
    assert project.run("a.lisp").code == 0
    assert [found["file"] for found in project.status()["diagnostics"]] == ["res://b.lisp"]
