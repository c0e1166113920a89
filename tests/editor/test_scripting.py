"""In Godot 4's editor Lisp is the script: each route leads to it, it is created there, and it is debugged there."""

import pytest

from tests.editor.remote import eventually
from tests.editor.sitting import assert_whole, sample_in_window
from tests.editor.window import NODES, RIGHT

STEPPING = """\
(defn third (items)
  (elt items 2))

(defclass Backdrop (Node2D) main
  (defn _ready ()
    (let ((word (cond ((@is-inside-tree) (print "first") "in") (#t "out"))))
      (print word)
      (third []))))
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with sample_in_window(tmp_path_factory.mktemp("scripting")) as window:
        yield window


def line_of(tab):
    return tab["text"].splitlines()[tab["line"] - 1]


def has_no_generated_tab(window):
    eventually(window.tabs, lambda tabs: not any(tab["path"].endswith(".gd") for tab in tabs))


def test_a_nodes_icon_quick_open_and_the_script_itself_lead_to_the_lisp(window):
    window.click_at(window.place("row", NODES, "Player", "Open Script"))
    window.tab(path="player.lisp", is_shown=True)
    window.keys("ctrl+alt+o")
    window.fill("hud")
    window.tab(path="hud.lisp", is_shown=True)
    window.click_row("FileSystemDock", "res://falling.gd", times=2)
    window.tab(path="falling.lisp", is_shown=True)
    has_no_generated_tab(window)


def test_one_command_shows_the_generated_line_and_another_goes_back(window):
    window.open_file("player.lisp")
    window.click_text("@crashed:emit", RIGHT)
    window.choose("Show Generated GDScript")
    window.tab(lambda tab: "crashed.emit()" in line_of(tab), path="player.gd", is_shown=True, is_editable=False)
    window.click_text("area_entered", RIGHT)
    window.choose("Go to Lisp Source")
    window.tab(lambda tab: "@area-entered" in line_of(tab), path="player.lisp", is_shown=True)
    has_no_generated_tab(window)


def test_a_new_script_is_built_and_opened(window):
    window.file_menu("things/", "Create New", "Lisp Script...")
    window.fill("res://things/power_up.lisp")
    window.tab(lambda tab: "(defclass PowerUp (Node) main" in tab["text"], path="things/power_up.lisp", is_shown=True)
    assert_whole(window)


def test_an_attached_script_has_the_nodes_class_and_can_be_undone(window):
    window.click_row(NODES, "Sky", RIGHT)
    window.choose("Attach Lisp Script...")
    eventually(lambda: window.call("focused_text"), lambda text: text == "res://sky.lisp")
    window.keys("Return")
    window.tab(lambda tab: " (Node2D) main" in tab["text"], path="sky.lisp", is_shown=True)
    assert window.call("script_of", "Sky") == "res://sky.gd"
    window.click_row(NODES, "Sky")
    for keys, script in (("ctrl+z", None), ("ctrl+shift+z", "res://sky.gd")):
        window.keys(keys)
        eventually(lambda script=script: window.call("script_of", "Sky") == script)
    window.keys("ctrl+shift+alt+s")
    eventually(lambda: "res://sky.gd" in window.read("game.tscn"))
    assert_whole(window)


def test_a_script_is_converted_from_its_menu(window):
    window.write({"plain.gd": "extends Node\n\n\n# Twice as much.\nfunc double(n: int) -> int:\n\treturn n * 2\n"})
    window.refocus()
    window.file_menu("plain.gd", "Convert to Lisp")
    window.tab(lambda tab: ";; Twice as much." in tab["text"], path="plain.lisp", is_shown=True)
    (window.project / "plain.gd.bak").unlink()
    assert_whole(window)


def test_the_debugger_stops_steps_and_fails_in_lisp(window):
    window.write({"sky.lisp": STEPPING})
    window.open_file("sky.lisp")
    window.tab(path="sky.lisp", text=STEPPING)
    window.toggle_breakpoint("(let ((word")
    window.keys("F5")
    window.tab(path="sky.lisp", stopped_at=[6], is_shown=True)
    for line in (7, 8):
        window.keys("F10")
        window.tab(path="sky.lisp", stopped_at=[line], is_shown=True)
    window.keys("F12")
    window.tab(path="sky.lisp", stopped_at=[2], is_shown=True)
    stack = eventually(lambda: window.call("rows", "ScriptEditorDebugger"), lambda rows: "sky.lisp:8" in "".join(rows))
    assert "sky.lisp:2" in stack[0] and ".gd" not in "".join(stack[:2])
    has_no_generated_tab(window)
    window.keys("F8")
    eventually(lambda: not window.call("is_playing"))


def test_a_breakpoint_follows_an_edit(window):
    window.click_text("(defclass")
    window.keys("Home", "Return")
    window.keys("ctrl+alt+s")
    window.tab(path="sky.lisp", breakpoints=[7], is_saved=True)
    window.keys("F5")
    window.tab(path="sky.lisp", stopped_at=[7], is_shown=True)
    window.keys("F8")
    eventually(lambda: not window.call("is_playing"))
