"""What people see: diagnostics, colour and progress, on a pipe and on a real terminal."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

from gdlisp_watch.cli.diagnostics import render_plain
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note
from gdlisp_watch.syntax.spans import Span
from tests.support.sandbox import COMMAND, Sandbox, command_after

needs_terminal = pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
ESCAPE = "\x1b["
LONG_NAME = "[bold]" + "long " * 30 + ".lisp"


def on_terminal(project, command=COMMAND, **variables):
    ours, theirs = os.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    environment |= {"TERM": "xterm", "COLUMNS": "60", **variables}
    with subprocess.Popen([*command, "sync"], cwd=project.root, env=environment, stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while more := os.read(ours, 65536):
                shown += more
    os.close(ours)
    return shown.decode()


def rendered(text, *place, hint=None, notes=()):
    return render_plain(Diagnostic("error", "some-code", "wrong", Span("input", *place), hint, notes), ".", text)


def test_a_diagnostic_has_its_place_an_excerpt_a_hint_and_notes():
    note = Note("because of this", Span("input", 1, 2, 1, 6))
    assert rendered("(defn f ()\n  (jmup 1))", 2, 4, 2, 8, hint="try again", notes=(note,)).split("\n") == [
        "input:2:4: error: wrong",
        " 2 |   (jmup 1))",
        "   |    ^^^^",
        "   = hint: try again",
        "   = note: input:1:2: because of this",
        " 1 | (defn f ()",
        "   |  ----",
        "   = code: some-code",
    ]


def test_the_marks_line_up_after_tabs_and_wide_characters():
    assert rendered("\t日本 x", 1, 5, 1, 6).split("\n")[1:3] == [" 1 |     日本 x", "   |          ^"]


def test_a_very_long_line_is_cut_around_the_place():
    _, excerpt, marks, _ = rendered("a" * 5000 + "X" + "a" * 5000, 1, 5001, 1, 5002).split("\n")
    assert len(excerpt) < 200 and excerpt.index("X") == marks.index("^")


def test_a_source_cannot_steer_the_terminal():
    assert ESCAPE not in rendered(f"{ESCAPE}2J", 1, 1, 1, 2, hint=f"{ESCAPE}2J")


def test_a_pipe_gets_plain_utf_8_whatever_the_locale(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": '(defn f () (oops "日本"))'})
    _, out, err = project.run_apart("sync", env=os.environ | {"PYTHONIOENCODING": "ascii", "FORCE_COLOR": "1"})
    assert "日本" in err and ESCAPE not in out + err


@needs_terminal
def test_a_terminal_gets_colour_and_unwrapped_lines_without_markup(tmp_path):
    shown = on_terminal(Sandbox(tmp_path, {LONG_NAME: "("}))
    assert ESCAPE in shown and f"{LONG_NAME}:1:1: " in shown


@needs_terminal
def test_no_color_is_respected(tmp_path):
    shown = on_terminal(Sandbox(tmp_path, {"a.lisp": "("}), NO_COLOR="1")
    assert "a.lisp:1:1: error: " in shown and ESCAPE not in shown


@needs_terminal
def test_a_long_build_shows_a_progress_bar_on_a_terminal_only(tmp_path):
    any_build_is_long = command_after("from gdlisp_watch.cli import reporter; reporter._SECONDS_BEFORE_PROGRESS = 0")
    project = Sandbox(tmp_path, {f"m{n}.lisp": "" for n in range(5)})
    shown = on_terminal(project, any_build_is_long)
    assert "compiling" in shown and "2/5" in shown
    assert project.run_apart("sync", "--force", command=any_build_is_long).err == ""
