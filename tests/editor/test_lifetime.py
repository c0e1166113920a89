"""When the editor starts a watcher, when it does not, and what an export does."""

import json
import os
import subprocess

import psutil
import pytest

from tests.editor.projects import MAIN, make_project, write_spy
from tests.editor.remote import environment, eventually, gdlisp, open_editor
from tests.support.cases import gdlisp_command
from tests.support.godot import MAJORS, headless_command, run, write_files

PRESET = """\
[preset.0]
name="Pack"
platform="{platform}"
runnable=true
export_filter="all_resources"
include_filter=""
exclude_filter=""
script_export_mode=0

[preset.0.options]
binary_format/embed_pck=false
"""
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="512" height="512"><circle r="{}"/></svg>'


def run_batch(major, project, *arguments):
    """Runs the editor to its end. Gives the result, and the commands that the plugin ran."""
    log = project.parent / "commands"
    log.write_text("")
    write_spy(project / ".venv/bin/gdlisp", log)
    result = subprocess.run(
        [*headless_command(major), "--path", project, *arguments],
        env=os.environ | environment(project.parent / "home"),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=120,
    )
    assert "SCRIPT ERROR" not in result.stdout
    return result, log.read_text().split()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("major", MAJORS)
def test_it_follows_an_outside_watcher_and_its_own_does_not_outlive_a_crash(tmp_path, major):
    project, log = make_project(tmp_path, major), tmp_path / "commands"
    # As when the editor is started from an icon: pipx's folder is not on the PATH.
    write_spy(tmp_path / "home/.local/bin/gdlisp", log)
    desktop = {"HOME": str(tmp_path / "home"), "PATH": os.defpath}
    outsider = subprocess.Popen([gdlisp_command(), "watch", project, "--parent", str(os.getpid())])
    eventually(lambda: json.loads((project / ".gdlisp/status.json").read_text())["pid"] == outsider.pid)

    def watches():
        return log.exists() and log.read_text().split().count("watch")

    with open_editor(major, project, tmp_path / "editor", env=desktop) as editor:
        eventually(lambda: watches() == 1 and not editor.watchers())  # That one finds the project taken, and ends.
        dock = editor.dock(state="OK", buttons=["Source", "Rebuild"])
        assert dock["summary"].endswith("The watcher was started outside the editor.")

        outsider.kill()
        outsider.wait()
        editor.dock(lambda dock: "has ended. Press Start" in dock["notice"], state="Not running")
        assert watches() == 1

        editor.call("press", "Start")
        editor.dock(state="OK")
        assert watches() == 2
        (watcher,) = editor.watchers()
        editor.process.kill()
        editor.process.wait()
        eventually(lambda: has_ended(watcher))
        assert editor.script_errors() == []


def test_a_project_without_its_scripts_is_built_before_its_scene_opens(tmp_path):
    """Godot 4 does so only with a window."""
    project = make_project(tmp_path, 3)
    assert gdlisp("clean", project).returncode == 0
    with open_editor(3, project, tmp_path / "editor") as editor:
        editor.dock(state="OK")
        assert editor.call("open_dialogs") == []
        assert "res://main.gd" not in editor.output()


def test_an_import_starts_no_watcher(tmp_path):
    project = make_project(tmp_path, 4)
    write_files(project, {f"{number}.svg": PICTURE.format(number) for number in range(30)})
    result, commands = run_batch(4, project, "--import")
    assert (result.returncode, commands) == (0, [])
    assert (project / "29.svg.import").exists()


@pytest.mark.parametrize("major", MAJORS)
def test_an_export_needs_no_plugin_and_fails_when_a_script_is_stale(tmp_path, major):
    project, pack = make_project(tmp_path, major), tmp_path / "game.pck"
    write_files(project, {"export_presets.cfg": PRESET.format(platform="Linux" if major == 4 else "Linux/X11")})
    result, commands = run_batch(major, project, "--export-pack", "Pack", pack)
    assert (result.returncode, commands) == (0, ["check"])
    assert b"the game says" in pack.read_bytes()
    assert b"extends EditorPlugin" not in pack.read_bytes()
    stop = ["--quit-after", "3"] if major == 4 else ["--quit"]
    output = run([*headless_command(major), "--main-pack", pack, *stop], tmp_path, env=environment(tmp_path / "home"))
    assert "the game says first" in output
    assert "ERROR" not in output

    write_files(project, {"main.lisp": MAIN.replace("first", "not built")})
    result, commands = run_batch(major, project, "--export-pack", "Pack", pack)
    assert (result.returncode, commands) == (1, ["check"])
    assert "The exported scripts may not match the Lisp sources." in result.stdout
