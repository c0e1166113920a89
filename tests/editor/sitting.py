"""The sample game in a real window, and what must hold of it after every gesture."""

import re
from contextlib import contextmanager

from tests.editor.projects import PLAY_HEADLESS, PRINT_AT_ONCE
from tests.editor.remote import eventually, gdlisp
from tests.editor.window import open_window
from tests.support.godot import run_godot
from tests.support.sandbox import Sandbox

FRAMES_PLAYED = "150"


@contextmanager
def sample_in_window(folder):
    """The game has an empty folder, `things/`."""
    project = folder / "game"
    assert gdlisp("init", project).returncode == 0
    (project / "things").mkdir()
    with open(project / "project.godot", "a") as settings:
        settings.write(PLAY_HEADLESS + "\n[application]\n\n" + PRINT_AT_ONCE)
    with open_window(project, folder / "editor") as window:
        window.dock(state="OK")
        yield window


def own_files(window, *endings):
    found = (path.relative_to(window.project).as_posix() for path in window.project.rglob("*") if path.is_file())
    return sorted(name for name in found if name.endswith(endings) and not name.startswith((".", "addons/")))


def faults(window, unsaved):
    found = []
    tabs = window.tabs()
    for tab in tabs:
        path = tab["path"]
        if [each["path"] for each in tabs].count(path) > 1 or not (window.project / path).is_file():
            found.append(f"a stray tab: {path}")
        elif (tab["text"], tab["is_saved"]) != (unsaved.get(path, window.read(path)), path not in unsaved):
            found.append(f"the wrong text in a tab: {tab}")
    found += [f"no tab for {path}" for path in unsaved if all(tab["path"] != path for tab in tabs)]
    for scene in own_files(window, ".tscn", ".tres"):
        text = window.read(scene)
        found += [f"{scene} embeds a script"] * ("script/source" in text)
        paths = re.findall(r'path="res://([^"]+)"', text)
        found += [f"{scene} names {path}" for path in paths if not (window.project / path).exists()]
    scripts = [name.removesuffix(".lisp") + ".gd" for name in own_files(window, ".lisp")]
    expected = {name + ending for name in [*scripts, "GDLisp.gd"] for ending in ("", ".uid")}
    found += [f"missing or left over: {name}" for name in expected ^ {*own_files(window, ".gd", ".uid", ".bak")}]
    found += [f"a dialog: {title}" for title in window.call("open_dialogs")]
    return found or window.call("dock")["rows"] or Sandbox(window.project).run("check", "--outputs").err


def assert_whole(window, unsaved=None):
    """`unsaved` has the text of each tab that should have edits, or gives that. The others must equal their files."""

    def look():
        try:
            return faults(window, unsaved() if callable(unsaved) else unsaved or {})
        except FileNotFoundError as error:  # It was moved in the meantime.
            return [error]

    eventually(look, lambda found: not found)
    window.refocus()
    eventually(look, lambda found: not found)
    # The editor reloads a scene's scripts in the middle of a move, and fails on a hand-written `preload` as well.
    errors = [error for error in window.script_errors() if "Preload file" not in error]
    assert not errors, errors
    output = run_godot(4, window.project, "--fixed-fps", "60", "--quit-after", FRAMES_PLAYED)
    assert not re.search("ERROR|WARNING|timed out", output), output
