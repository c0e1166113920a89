"""The REPL in a real terminal."""

import pytest

from tests.support.terminal import CTRL_C, CTRL_D, TAB, UP, terminal


def test_an_input_goes_on_until_its_brackets_close_and_its_names_are_completed(tmp_path):
    with terminal(tmp_path) as screen:
        screen.expect("for Godot 4", "lisp>")
        screen.type("(defn quadruple (n)\r")
        screen.expect("...")
        screen.type("(* n 4))\r(quadr" + TAB)
        screen.expect("quadruple", "uple")
        screen.type(" 111)\r")
        screen.expect("\n444\n", "lisp>")
        screen.type(CTRL_D)
        assert screen.process.wait(60) == 0


@pytest.mark.parametrize("kind", ["xterm", "dumb"])
def test_ctrl_c_stops_a_loop_or_drops_the_input_and_keeps_the_definitions(tmp_path, kind):
    with terminal(tmp_path, "repl", "--dialect", "script", kind=kind) as screen:
        screen.expect("script>")
        screen.type('(def x (* 6 7)) (print "run" "ning") (while true 1)\r')
        screen.expect("running")
        screen.type(CTRL_C)
        screen.expect("interrupted", "script>")
        screen.type("(unfinished")
        screen.expect("d")
        screen.type(CTRL_C)
        screen.expect("script>")
        screen.type("(nope)\r")
        screen.expect("there is no variable `nope`", "script>")
        screen.type("(+ x\r1)\r")
        screen.expect("43\n", "script>")
        screen.type("(quit)\r")
        assert screen.process.wait(60) == 0


def test_history_lasts_from_one_run_to_the_next(tmp_path):
    with terminal(tmp_path) as screen:
        screen.expect("lisp>")
        screen.type("(* 111 3)\r")
        screen.expect("\n333\n")
    with terminal(tmp_path) as screen:
        screen.expect("lisp>")
        screen.type(UP)
        screen.expect("111")
        screen.type("\r")
        screen.expect("\n333\n")
