"""Typing Lisp in Godot 4's editor, with the language server's help. With PICTURES=FOLDER it saves what it sees."""

import os
import signal
from contextlib import suppress

import psutil
import pytest

from tests.editor.projects import make_project
from tests.editor.remote import eventually
from tests.editor.window import FILES, NODES, RIGHT, open_window
from tests.support.sandbox import Sandbox

TOOLS = ";; Twice the `number`, and no [b]markup[/b].\n(defn double-up (number) (* number 2))\n(defn halve-it (x) x)\n"
SCENE = """\
[gd_scene format=3]
[ext_resource type="Script" path="res://hero.gd" id="1"]
[node name="Hero" type="Node2D"]
script = ExtResource("1")
[node name="Clock" type="Timer" parent="."]
"""
HERO = """\
(use "res://tools.lisp" (double-up))

(defclass Hero (Node2D) main
  (defvar hit-points 3)

  (defn _ready ()
    (print "😀" (double-up @hit-points))
    ($Clock:start))

  (defn jump ()
    (print 1)))
"""


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editing")
    project = make_project(folder, 4)
    Sandbox(project, {"tools.lisp": TOOLS, "hero.lisp": HERO, "hero.tscn": SCENE}).synced()
    with open_window(project, folder / "editor") as window:
        window.dock(state="OK")
        yield window


@pytest.fixture
def window(opened):
    """With the caret after `(print 1)`. Undo must lead back to the start."""
    opened.open_file("hero.lisp")
    opened.click_text("1)))")
    opened.keys("Right", "Right")
    yield opened
    opened.open_file("hero.lisp")
    opened.click_text("(use")
    eventually(lambda: text(opened) == HERO or opened.keys("ctrl+z"))
    assert opened.script_errors() == []


def text(window):
    return window.tab(is_shown=True)["text"]


def sees(window, question, expected):
    eventually(lambda: window.call(question), expected if callable(expected) else lambda seen: seen == expected)
    if folder := os.environ.get("PICTURES"):
        window.picture(f"{folder}/{len(os.listdir(folder)):02} {question}.png")


def has_text(window, part):
    window.tab(lambda tab: part in tab["text"], is_shown=True)


def offers_first(window, label):
    sees(window, "completions", lambda labels: labels[:1] == [label])


def point_at(window, word):
    line, column = window.position_of(word)
    place = window.place("text", line, column + 2)
    window.point(place)
    return place


def control_click(window, word):
    x, y = point_at(window, word)
    window.send("keydown", "ctrl", "mousemove", x + 1, y)
    window.send("click", 1)
    window.send("keyup", "ctrl")


def servers(window):
    found = []
    for child in psutil.Process(window.process.pid).children():
        with suppress(psutil.Error):
            found += [child] if "lsp" in child.cmdline() else []
    return found


def test_completion_takes_whole_names_nodes_and_imports(window):
    window.type(" (set @hit-p")
    offers_first(window, "hit-points")
    window.keys("Return")
    window.type(" $")
    offers_first(window, "Clock")
    window.keys("Tab")
    window.type(":")
    sees(window, "completions", lambda labels: "wait-time" in labels)
    window.type("wait")
    offers_first(window, "wait-time")
    window.keys("Return")
    window.type(") (halve")
    offers_first(window, "halve-it  (tools.lisp)")
    window.keys("Return")
    window.type(' (Input:get-axis "ui_le')
    offers_first(window, "ui_left")
    window.keys("Return")
    window.type(" 1")
    has_text(window, '(print 1) (set @hit-points $Clock:wait-time) (halve-it (Input:get-axis "ui_left" 1))))')
    has_text(window, "(double-up halve-it))")


def test_the_list_comes_on_request_and_leaves_enter_alone_after_a_whole_name(window):
    window.type(" (")
    window.keys("ctrl+space")
    offers_first(window, "double-up")
    window.keys("Escape")
    sees(window, "completions", [])
    window.type("print")
    offers_first(window, "print")
    window.keys("Return")
    has_text(window, "(print 1) (print\n" + " " * 15 + ")))")


def test_a_signature_follows_the_caret(window):
    window.type(" (clampf 1 ")
    sees(window, "hint", "(clampf (value Float) |(min Float)| (max Float)) -> Float")
    window.type("2 ")
    sees(window, "hint", lambda hint: "|(max Float)|" in hint)
    window.type("3)")
    sees(window, "hint", "")


def test_problems_are_marked_before_saving(window):
    window.replace("print 1", "prnt 1")
    sees(window, "marked_lines", {"mark": ["(prnt 1)))"], "warning": []})
    assert window.call("status_message").startswith("Error at (11, 6): there is no function `prnt`")
    point_at(window, "prnt")
    sees(window, "tooltip_text", lambda shown: "did you mean `print`?" in shown)
    window.replace("prnt", "print")
    window.replace("Clock", "Clok")
    window.click_text("(use")
    sees(window, "marked_lines", {"mark": [], "warning": ["($Clok:start))"]})
    window.press("Warnings")
    window.tab(line=8, is_shown=True)
    assert window.read("hero.lisp") == HERO


def test_hover_shows_where_the_notes_of_a_problem_point(window):
    window.click_text("start))")
    window.keys("End", "BackSpace")
    sees(window, "marked_lines", lambda lines: lines["mark"])
    point_at(window, "defclass")
    sees(window, "tooltip_text", lambda shown: "\nline 8: the indentation says" in shown)


def test_hover_describes_our_names_and_the_engines(window):
    point_at(window, "double-up @")
    expected = "(double-up number)\nfunction in res://tools.lisp\nTwice the number, and no [b]markup[/b]."
    sees(window, "tooltip_text", expected)
    eventually((window.project / ".gdlisp/engine-help").exists)
    point_at(window, "start")
    sees(window, "tooltip_text", lambda shown: "method of Timer\nStarts the timer" in shown)
    window.keys("Left")
    sees(window, "tooltip_text", "")


def test_control_click_leads_to_a_definition_a_node_or_a_help_page(window):
    control_click(window, "hit-points))")
    window.tab(path="hero.lisp", line=4)
    control_click(window, "double-up @")
    window.tab(path="tools.lisp", line=2, is_shown=True)
    window.open_file("hero.lisp")
    control_click(window, "start")
    sees(window, "help_pages", ["Timer"])
    window.open_file("hero.lisp")
    control_click(window, "Clock")
    sees(window, "selected_nodes", ["Clock"])


def test_the_list_of_methods_follows_the_text(window):
    sees(window, "methods", ["_ready", "jump"])
    window.replace("jump", "leap")
    sees(window, "methods", ["_ready", "leap"])
    window.click_at(window.place("list", "_ready"))
    window.tab(line=6, is_shown=True)


def test_enter_indents_as_the_formatter_does(window):
    window.type('\n(let ((a 1)\n(b 2))\n(print 3\n"x\ny"')
    typed = '(print 1)\n    (let ((a 1)\n          (b 2))\n      (print 3\n             "x\ny"))))\n'
    has_text(window, typed)


def test_backspace_takes_an_empty_pair_but_no_bracket_of_the_form_around_it(window):
    window.type(" (")
    has_text(window, "(print 1) ()))")
    window.keys("BackSpace")
    has_text(window, "(print 1) ))")
    window.type("(a)")
    window.keys("BackSpace", "BackSpace", "BackSpace")
    window.type("2")
    has_text(window, "(print 1) 2))")


def test_a_node_or_a_file_that_is_dragged_in_becomes_its_path(window):
    window.open_file("hero.tscn")
    window.click_at(window.place("row", NODES, "Hero", "Open Script"))
    for scope, row, path in ((NODES, "Clock", "$Clock"), (FILES, "res://tools.lisp", '"res://tools.lisp"')):
        window.drag_between(("row", scope, row), ("text", *window.position_of("1)))")))
        has_text(window, f"{path}1)))")


def test_a_tab_stays_set_up_for_lisp_when_the_editor_applies_its_settings(window):
    window.call("apply_settings_to_tab")
    sees(window, "has_server_features", [True] * 3)
    sees(window, "indents_with_spaces", True)


def test_comments_and_format(window):
    window.click_text("(print 1")
    window.keys("shift+Up", "ctrl+k")
    has_text(window, "  ;; (defn jump ()\n  ;;   (print 1)))")
    window.keys("ctrl+k")
    has_text(window, HERO)
    window.replace("hit-points 3", "hit-points    3")
    window.toggle_breakpoint("(print 1")
    window.click_text("(print 1")
    window.keys("BackSpace")
    window.click_text("jump", RIGHT)
    window.choose("Format Lisp")
    window.tab(text=HERO, breakpoints=[11])
    window.toggle_breakpoint("(print 1")
    window.click_text("(defvar")
    window.type(")")
    window.keys("ctrl+i")
    window.dock(lambda dock: "syntax error" in dock["notice"])


def test_typing_and_saving_go_on_without_the_server_and_the_dock_says_so(window):
    [server] = servers(window)
    server.send_signal(signal.SIGSTOP)
    window.type("\n(print @hit-points)")
    window.keys("ctrl+alt+s")
    eventually(lambda: "(print 1)\n    (print @hit-points)))" in window.read("hero.lisp"))
    window.call("show_dock", True)
    sees(window, "server_trouble", lambda trouble: "does not answer" in trouble)
    server.send_signal(signal.SIGCONT)
    sees(window, "server_trouble", "")

    def end_it():
        for each in servers(window):
            with suppress(psutil.Error):
                each.kill()
        return window.call("server_trouble")

    eventually(end_it, lambda trouble: "has stopped" in trouble)
    window.click_text("(print 1")
    window.type("oops ")
    window.keys("ctrl+alt+s")
    eventually(lambda: "oops (print 1)" in window.read("hero.lisp"))
    window.press("Restart Server")
    sees(window, "marked_lines", {"mark": ["oops (print 1)"], "warning": []})
    assert window.call("server_trouble") == ""
    window.call("show_dock", False)


def test_disabling_the_plugin_leaves_a_plain_tab(opened):
    opened.open_file("hero.lisp")
    opened.replace("print 1", "prnt 1")
    sees(opened, "marked_lines", lambda lines: lines["mark"])
    assert opened.call("has_server_features") == [True] * 3
    opened.call("evaluate", 'editor.set_plugin_enabled("gdlisp", false)')
    assert opened.call("has_server_features") == [False] * 3
    assert [opened.call(each) for each in ("marked_lines", "status_message", "methods")] == [
        {"mark": [], "warning": []},
        "",
        [],
    ]
    opened.type("@x\n")
    has_text(opened, "@x\n")
    assert (servers(opened), opened.script_errors()) == ([], [])
