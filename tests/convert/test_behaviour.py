"""Each script of `cases/` runs in Godot before and after its conversion, and must print and declare the same."""

import json
import re
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from gdlisp_watch.convert.reading.parser import parse
from gdlisp_watch.syntax.format.formatter import format_text
from tests.support.godot import run_godot, write_files
from tests.support.sandbox import Sandbox

HERE = Path(__file__).parent
SETTINGS = """config_version=5
[application]
run/flush_stdout_on_print=true
[autoload]
Settings="*res://cases/global_classes_and_autoloads/settings.gd"
"""


def read_cases():
    """`=== name` starts a case's `main.gd`, and `--- file NAME` another of its scripts."""
    cases = {}
    for file in sorted((HERE / "cases").glob("*.txt")):
        for case in re.split(r"^=== ", file.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            name, _, text = case.partition("\n")
            parts = ["main.gd", *re.split(r"^--- file (.*)\n", text, flags=re.MULTILINE)]
            cases[re.sub(r"\W+", "_", name.lower())] = dict(zip(parts[::2], parts[1::2], strict=True))
    return cases


CASES = read_cases()


class Outcome(NamedTuple):
    folder: Path
    problems: list[dict]
    before: dict[str, str]
    after: dict[str, str]


def play(folder):
    parts = re.split(r"^@@ (.*)\n", run_godot(4, folder, "--script", "driver.gd", seconds=180), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("game")
    files = {f"cases/{case}/{name}": text for case, scripts in CASES.items() for name, text in scripts.items()}
    icon = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'
    write_files(folder, {**files, "project.godot": SETTINGS, "icon.svg": icon})
    for name in ("driver.gd", "interface.gd"):
        shutil.copy(HERE / name, folder)
    run_godot(4, folder, "--import", seconds=180)  # Only the editor lists the global classes.
    before = play(folder)
    result = json.loads(Sandbox(folder).run("convert", "--format", "json", "cases").out)
    return Outcome(folder, result["diagnostics"], before, play(folder))


@pytest.mark.parametrize("case", CASES)
def test_it_behaves_the_same(outcome, case):
    problems = [each for each in outcome.problems if f"/{case}/" in each["file"]]
    assert [f"{each['file']}:{each['line']}: {each['message']}" for each in problems] == []
    assert outcome.before[case].strip() and "ERROR" not in outcome.before[case], outcome.before[case]
    assert outcome.after[case] == outcome.before[case]


@pytest.mark.parametrize("case", CASES)
def test_its_interface_is_the_same(outcome, case):
    before, after = (run[f"{case} interface"].splitlines() for run in (outcome.before, outcome.after))
    assert any(" func run(" in line for line in before)
    assert after == before


@pytest.mark.parametrize("case", CASES)
def test_its_lisp_is_tidy_and_has_every_comment(outcome, case):
    for name, original in CASES[case].items():
        lisp = (outcome.folder / "cases" / case / name).with_suffix(".lisp").read_text(encoding="utf-8")
        assert format_text(lisp) == lisp
        assert "literally" not in lisp
        assert max(map(len, lisp.splitlines())) <= 110
        for comment in parse(original).comments:
            assert "; " + comment.text.lstrip("# ") in lisp
