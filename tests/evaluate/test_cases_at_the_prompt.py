"""The programs that show typed GDScript's forms and the Lisp tools print the same in `gdlisp repl`."""

import io

import pytest

from tests.evaluate.test_cases import CASES
from tests.support.godot import MAJORS
from tests.support.sandbox import Sandbox

GROUPS = ("additions:", "typed-language:", "inline:")


def printed_by(case, major, folder, monkeypatch):
    """None if it needs an engine. The `progn` makes one input of the module, whose definitions may be in any order."""
    files = {name: text.replace("res://HERE/", "res://") for name, text in case.files.items()}
    monkeypatch.setattr("sys.stdin", io.StringIO(f"(progn {files.pop('main.lisp')}\n(main) 'end)"))
    _, out, err = Sandbox(folder, files, major).run("repl")
    return None if "needs the running engine" in err else out.removesuffix("end\n").strip() + err * ("error" in err)


@pytest.mark.parametrize("major", MAJORS)
def test_each_prints_what_the_engine_does(tmp_path, monkeypatch, major):
    cases = [case for case in CASES if case.name.startswith(GROUPS) and case.runs_on(major)]
    printed = [(case, printed_by(case, major, tmp_path / str(index), monkeypatch)) for index, case in enumerate(cases)]
    finished = [(case, text) for case, text in printed if text is not None]
    assert {case.name: (text, case.expected) for case, text in finished if text != case.expected} == {}
    assert len(finished) > 0.8 * len(printed)
