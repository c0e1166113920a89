"""The dock's prompt into a game that was started with F5."""

import pytest

from tests.editor.projects import make_project
from tests.editor.remote import eventually
from tests.editor.window import open_window

MAIN = """\
(defclass Main (Node) main
  (defvar frames 0)
  (defvar hit-points 3)

  (defn _process (_delta)
    (update @frames (+ 1)))

  (defn doubled ()
    (* 2 @hit-points))

  (defn fail (items)
    (elt items 7)))
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prompt")
    project = make_project(folder, 4)
    (project / "main.lisp").write_text(MAIN)
    with open_window(project, folder / "editor") as window:
        window.dock(state="OK")
        window.open_file("main.lisp")
        window.keys("F5")
        eventually(lambda: window.call("has_prompt"))
        window.press("GDLisp")
        yield window
        assert [error for error in window.script_errors() if "addons/" in error] == []


def shows(window, ending):
    return eventually(lambda: window.call("transcript"), lambda text: text.endswith(ending))


def enter(window, text, answer=None):
    window.click_at(window.place("prompt"))
    window.fill(text)
    if answer is not None:
        shows(window, f"{text}\n{answer}\n")


def test_inputs_run_in_the_game_and_may_take_several_lines(window):
    enter(window, "(set @hit-points 4)", "4")
    enter(window, r'(progn (print "[b]\u{e9}[/b]")')
    enter(window, "(@doubled))", "[b]é[/b]\n8")
    window.keys("Up")
    assert window.call("focused_text") == "(@doubled))"


def test_tab_completes_a_member_of_the_live_node(window):
    window.click_at(window.place("prompt"))
    window.keys("ctrl+a")
    window.type("@hit-")
    window.keys("Tab")
    eventually(lambda: window.call("focused_text"), lambda text: text == "@hit-points")


def test_a_mistake_is_located_and_the_game_goes_on(window):
    enter(window, "(@fail [])")
    assert "main.lisp:12:5: error: Invalid access of index '7'" in shows(window, "game-error\n")
    enter(window, "(let ((seen @frames)) (await ((@get-tree):create-timer 0.05):timeout) (> @frames seen))", "#t")


def test_escape_stops_waiting(window):
    enter(window, "(await @renamed)")
    eventually(lambda: window.keys("Escape") or window.call("transcript"), lambda text: "stopped waiting" in text)
    enter(window, "(+ 1 2)", "3")


def test_a_shortcut_evaluates_the_form_at_the_caret(window):
    enter(window, "(set @hit-points 5)", "5")
    window.click_text("2 @hit-points")
    window.keys("ctrl+shift+e")
    shows(window, "(* 2 @hit-points)\n10\n")


def test_a_new_field_gets_its_value_and_what_cannot_be_reloaded_is_said(window):
    window.write(
        {"main.lisp": MAIN.replace("(defvar frames 0)", "(defvar frames 0) (defvar mood [7]) (defn _ready () 1)")}
    )
    shows(window, "main.lisp: needs a restart: `_ready` has already run\n")
    enter(window, "@mood", "[7]")


def test_a_new_autoload_needs_a_restart_and_the_game_goes_on(window):
    before = window.read("main.lisp")
    window.write({"records.lisp": "(defclass Records (Node) main (defvar best 0))\n"})
    eventually((window.project / "records.gd.uid").exists)
    window.call("evaluate", 'plugin().add_autoload_singleton("Records", "res://records.gd")')
    eventually(lambda: "Records" in window.read("project.godot"))
    window.write({"main.lisp": before.replace("(elt items 7)", "(elt items Records:best)")})
    shows(window, "main.lisp: needs a restart: the autoload `Records` was added after the game started\n")
    enter(window, "(let ((seen @frames)) (await ((@get-tree):create-timer 0.05):timeout) (> @frames seen))", "#t")


def test_it_answers_at_a_breakpoint_and_goes_with_the_game(window):
    window.toggle_breakpoint("(update @frames")
    window.tab(path="main.lisp", stopped_at=[6])
    window.press("GDLisp")
    enter(window, "(+ @hit-points 1)", "6")
    window.keys("F8")
    eventually(lambda: not window.call("has_prompt"))
