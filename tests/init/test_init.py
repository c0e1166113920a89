import os
import re
import shutil
import stat
import subprocess
import sys

import pytest

from gdlisp_watch.cli.main import main
from gdlisp_watch.core.inputs import DEFAULT_MACRO_BUDGET
from gdlisp_watch.engine.target import Target
from gdlisp_watch.sync.settings.config_file import read_config
from gdlisp_watch.sync.setup import plugin
from gdlisp_watch.sync.setup.bundle import plugin_files, template_files
from tests.support.godot import MAJORS, REPOSITORY, write_files, write_project

ENABLED = b'enabled=PackedStringArray("res://addons/gdlisp/plugin.cfg")'


def init(path):
    return main(["init", str(path)])


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def project(tmp_path):
    write_project(tmp_path, 4)
    return tmp_path


@pytest.mark.parametrize("present", [None, {}, {".git/HEAD": "ref", ".DS_Store": "", "Thumbs.db": ""}])
def test_a_new_or_empty_folder_gets_the_game_built_and_with_the_plugin(tmp_path, present):
    game = tmp_path / "games/my game"
    if present is not None:
        game.mkdir(parents=True)
        write_files(game, present)
    assert init(game) == 0
    found = contents(game)
    assert ENABLED in found.pop("project.godot")
    assert {name: data for name, data in template_files().items() if name != "project.godot"}.items() <= found.items()
    assert {"gdlisp.toml", "addons/gdlisp/plugin.cfg", "game.gd", "GDLisp.gd"} <= found.keys()
    assert main(["check", "--outputs", str(game)]) == 0


def test_a_new_game_keeps_the_gitignore_that_was_there(tmp_path):
    write_files(tmp_path, {".gitignore": "mine\n"})
    assert init(tmp_path) == 0
    lines = (tmp_path / ".gitignore").read_text().splitlines()
    assert lines[0] == "mine"
    assert ".gdlisp/" in lines


def test_a_copy_that_fails_leaves_the_folder_fit_for_another_try(tmp_path, capsys):
    (tmp_path / ".gdlisp-partial").mkdir()
    assert init(tmp_path) == 2
    assert "gdlisp: error:" in capsys.readouterr().err
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["", "notes.txt"])
def test_other_folders_and_files_are_refused(tmp_path, capsys, name):
    write_files(tmp_path, {"notes.txt": "mine"})
    assert init(tmp_path / name) == 2
    assert "neither in a Godot project nor an empty folder" in capsys.readouterr().err
    assert contents(tmp_path) == {"notes.txt": b"mine"}


@pytest.mark.parametrize("major", MAJORS)
def test_a_project_gets_the_plugin_of_its_engine_and_no_game(tmp_path, major):
    write_project(tmp_path, major)
    write_files(tmp_path, {"scripts/a.gd": "extends Node\n"})
    assert init(tmp_path / "scripts") == 0
    source = REPOSITORY / "addons" / ("gdlisp" if major == 4 else "gdlisp3")
    installed = contents(tmp_path / "addons/gdlisp")
    del installed[".installed"]
    assert installed == contents(source)
    assert sorted(os.listdir(tmp_path)) == [".gitignore", "addons", "gdlisp.toml", "project.godot", "scripts"]


def test_a_second_run_touches_nothing(project, capsys):
    def stamps():
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in project.rglob("*")}

    init(project)
    before = stamps()
    capsys.readouterr()
    assert init(project) == 0
    assert stamps() == before
    assert capsys.readouterr().out == f"{project} is set up already\n"


def test_each_setting_in_the_new_config_is_valid(project):
    init(project)
    config = read_config(re.sub(rb"(?m)^# (?=\w+ = )", b"", (project / "gdlisp.toml").read_bytes()))
    assert config == (("*.lisp",), ("drafts/",), Target(4, 5), "res://GDLisp.gd", False, DEFAULT_MACRO_BUDGET, {})


def test_only_a_new_game_makes_the_certain_warnings_errors(project, tmp_path):
    init(project)
    init(tmp_path / "new")
    assert read_config((project / "gdlisp.toml").read_bytes()).warnings == {}
    assert read_config((tmp_path / "new/gdlisp.toml").read_bytes()).warnings["wrong-count"] == "error"


def test_a_config_is_kept(project):
    write_files(project, {"gdlisp.toml": "poll = true"})
    init(project)
    assert (project / "gdlisp.toml").read_text() == "poll = true"


@pytest.mark.skipif(not shutil.which("git"), reason="it needs git")
def test_git_ignores_the_cache_and_the_backups_only(project):
    write_files(project, {".gitignore": "mine\r\n/.gdlisp"})
    init(project)
    expected = b"mine\r\n/.gdlisp\r\n\r\n# gdlisp's cache and backups\r\n*.gd.bak*\r\n"
    assert (project / ".gitignore").read_bytes() == expected
    subprocess.run(["git", "init", "--quiet"], cwd=project, check=True)
    ignored, kept = [".gdlisp/cache", "a/b.gd.bak", "b.gd.bak2"], ["b.gd", "b.gd.uid", "b.lisp", "gdlisp.toml"]
    result = subprocess.run(["git", "check-ignore", *ignored, *kept], cwd=project, capture_output=True, text=True)
    assert result.stdout.split() == ignored


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes are those of POSIX")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_project_file_keeps_its_bytes_its_mode_and_its_link(tmp_path, encoding):
    text = 'config_version=5\r\n\r\n[application]\r\n\r\nconfig/name="Größe"\r\n'
    real = tmp_path / "shared.godot"
    real.write_bytes(text.encode(encoding))
    real.chmod(0o640)
    (tmp_path / "project.godot").symlink_to(real)
    assert init(tmp_path) == 0
    assert real.read_bytes() == f"{text}\r\n[editor_plugins]\r\n\r\n{ENABLED.decode()}\r\n".encode(encoding)
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"project.godot": "config_version=3\n"}, "project.godot:1:1: error:"),
        ({"project.godot": "config_version=5\n[editor_plugins]\nenabled=7\n"}, "project.godot:3:1: error:"),
        ({"gdlisp.toml": "pol = true\n"}, "gdlisp.toml:1:1: error:"),
    ],
)
def test_an_unusable_project_is_left_as_it_is(project, capsys, files, words):
    write_files(project, files)
    before = contents(project)
    assert init(project) == 2
    assert words in capsys.readouterr().err
    assert contents(project) == before


def test_a_move_to_godot_4_replaces_the_plugin_without_backups(tmp_path):
    write_project(tmp_path, 3)
    init(tmp_path)
    write_project(tmp_path, 4)
    write_files(tmp_path / plugin.FOLDER, {"indent_guard.gd.uid": "uid://a", "mine.gd": "extends Node"})
    assert init(tmp_path) == 0
    found = contents(tmp_path / plugin.FOLDER)
    del found[".installed"]
    assert found == {**plugin_files(4), "mine.gd": b"extends Node"}


def test_an_edited_plugin_file_is_saved_but_other_line_ends_are_no_edit(project, capsys):
    init(project)
    folder = project / plugin.FOLDER
    (folder / "plugin.gd").write_text("mine")
    (folder / "menus.gd").write_bytes(plugin_files(4)["menus.gd"].replace(b"\n", b"\r\n"))
    assert init(project) == 0
    assert {path.name: path.read_text() for path in folder.glob("*.bak*")} == {"plugin.gd.bak": "mine"}
    assert (folder / "plugin.gd").read_bytes() == plugin_files(4)["plugin.gd"]
    assert "plugin.gd.bak" in capsys.readouterr().err
