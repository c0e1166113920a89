"""What release 0.1.0 stored still works. Each archive is a project as its `gdlisp init` left it, with its plugin."""

import shutil
from pathlib import Path

import pytest

from gdlisp_watch.sync.setup.bundle import plugin_files
from tests.editor.remote import open_editor
from tests.support.godot import MAJORS, run_godot
from tests.support.sandbox import Sandbox

FRAMES = {4: ("--fixed-fps", "60", "--quit-after", "200"), 3: ("--quit",)}


@pytest.fixture(params=MAJORS)
def major(request):
    return request.param


@pytest.fixture
def project(tmp_path, major):
    shutil.unpack_archive(Path(__file__).with_name(f"godot{major}.zip"), tmp_path / "game")
    return Sandbox(tmp_path / "game")


def assert_plays(project, major):
    output = run_godot(major, project.root, *FRAMES[major])
    assert "ERROR" not in output and "timed out" not in output, output
    assert major == 4 or "the game says first" in output


def test_its_scripts_settings_and_cache_are_taken_over(project, major):
    project.synced()
    assert project.files("*.bak*") == {}
    assert project.build("check", "--outputs", "--strict").code == 0
    assert_plays(project, major)


def test_its_plugin_works_with_todays_command(project, major, tmp_path):
    with open_editor(major, project.root, tmp_path / "editor") as editor:
        editor.dock(state="OK")
        project.write({"new.lisp": "(defn f () (nope))"})
        editor.dock(lambda dock: "`nope`" in "".join(dock["rows"]), state="Failed")
        project.write({"new.lisp": "(defn f () 1)"})
        editor.dock(state="OK", rows=[])
        assert editor.script_errors() == []


def test_init_replaces_its_plugin_and_keeps_the_rest(project, major, tmp_path):
    own = {name: data for name, data in project.files().items() if name.endswith((".lisp", ".toml", ".tscn", ".godot"))}
    assert project.run("init").code == 0
    assert own.items() <= project.files().items()
    installed = {name.removeprefix("addons/gdlisp/") for name in project.files() if name.startswith("addons/")}
    assert installed == {*plugin_files(major), ".installed"}
    with open_editor(major, project.root, tmp_path / "editor") as editor:
        editor.dock(state="OK", rows=[])
        assert editor.script_errors() == []
    assert_plays(project, major)
