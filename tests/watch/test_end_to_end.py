"""Save a Lisp file, and a real Godot runs the result."""

import re

import pytest

from scripts.sample_project import make_project
from tests.support.godot import MAJORS, run_godot
from tests.support.sandbox import Sandbox
from tests.support.watching import watching

CHECKSUM = 637772
"""What GDLisp 1.0 gives on Godot 3."""


def checksum(project, major=4):
    output = run_godot(major, project.root)
    assert "ERROR" not in output
    return int(re.search(r"^checksum (\d+)$", output, re.MULTILINE)[1])


@pytest.mark.parametrize("major", MAJORS)
def test_sync_gives_a_project_that_runs(tmp_path, major):
    project = Sandbox(make_project(tmp_path / "game", 8, major))
    assert project.run("sync", "game", folder="..").code == 0
    assert checksum(project, major) == CHECKSUM


def test_editing_a_function_that_macros_call_changes_the_game(tmp_path):
    project = Sandbox(make_project(tmp_path, 8))
    with watching(project) as watch:
        project.edit("lib/util.lisp", "(* n n)", "(* n n n)")
        build = watch.until(lambda: watch.builds[1:])[0]
        assert {f"actors/group_0/actor_{n}.gd" for n in range(3)} <= build.changed
        assert checksum(project) != CHECKSUM


def test_a_syntax_error_keeps_the_game_running_and_clears_when_fixed(tmp_path):
    project = Sandbox(make_project(tmp_path, 8))
    with watching(project, as_json=False) as watch:
        good = project.files("*.gd")
        project.edit("lib/util.lisp", "(* n n))", "(* n n)")
        watch.until(lambda: "failed: " in watch.out)
        assert watch.err.replace("\\", "/").startswith("lib/util.lisp:4:1: error: ")
        assert project.files("*.gd") == good
        assert checksum(project) == CHECKSUM
        project.edit("lib/util.lisp", "(* n n)", "(* n n))")
        watch.until(lambda: "ok: compiled 1 of 8 modules" in watch.out)
        assert (project.status()["state"], project.status()["diagnostics"]) == ("ok", [])
