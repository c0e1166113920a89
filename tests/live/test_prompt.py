"""`gdlisp run --repl`."""

import pytest

from tests.live.playing import make_game, playing, run_arguments
from tests.support.terminal import CTRL_C, CTRL_D, TAB, terminal

FILES = {
    "score.lisp": "(defclass Score (Node) main\n  (defvar points 7))\n",
    "door.lisp": "(defclass Door (RefCounted) main\n  (defn knock () 'who))\n",
    "tools.lisp": "(defmacro twice (e) `(progn ,e ,e))\n;; One less.\n(defn lower (n) (- n 1))\n",
    "plain.gd": "class_name Plain\nstatic func answer() -> int:\n\treturn 42\n",
}


@pytest.fixture(scope="module")
def play(tmp_path_factory):
    game = make_game(
        tmp_path_factory.mktemp("prompt") / "game", FILES, settings='[autoload]\nScore="*res://score.gd"\n'
    )
    with playing(game, "--repl") as play:
        yield play


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("$Hero:top-speed (update $Hero:top-speed (* 2))", "520.0\n1040.0"),
        ("(in-node $Hero) @name $Hat (in-node) self", '(StringName "Hero")\n#<Sprite2D Hat>\n#<Node Main>'),
        ("Score:points (Plain:answer)", "7\n42"),
        ('(use "res://tools.lisp" open) (lower 3) (twice (print "a"))', "2\na\na\n()"),
        ('(use "res://door.lisp" (Door)) ((Door:new):knock)', "who"),
        ("(defn f () 1) (defn g () (f)) (g) (defn f () 2) (g)", "1\n2"),
        ("(defmacro m (x) `(+ ,x 1)) (m 2)", "3"),
        ('(deflazy once (progn (print "made") 5)) once (defn other () 1) once', "made\n5\n5"),
        ("(defclass Box (RefCounted) (defvar n 1)) (Box:new):n", "1"),
        ("(let ((seen @frames)) (await ((@get-tree):create-timer 0.05):timeout) (> @frames seen))", "#t"),
        ("""(list 1 'a "s\\n" 0.1 V{0.1 2} {"k" [#t ()]})""", '(1 a "s\\n" 0.1 V{0.1 2.0} {"k" [#t ()]})'),
        ("(let ((a [1])) (a:append a) a)", "[1 [...]]"),
        ("(range 5000)", f"[{' '.join(map(str, range(100)))} ...]"),
        ("$Hero:hurt", "#<signal hurt>"),
        ("(funcall (lambda () (await (@get-tree):process-frame) 3))", "3"),
        ("(let ((n (Node:new))) (n:free) n)", "#<freed object>"),
    ],
)
def test_an_input_runs_in_the_game(play, text, answer):
    assert play.ask(text) == answer


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("(nope)", "1:2: error: there is no function `nope`"),
        ("($Hero:fail [])", "hero.lisp:5:5: error: Invalid access of index '7'"),
        ("(@nope)", " 1 | (@nope)"),
        ("(defn bad (x) (x:nope))\n(bad self)", " 1 | (defn bad (x) (x:nope))"),
        ("(in-node 3)", "needs a node, and this is 3"),
        ("(elt [] (len []))", "code: game-error"),
        ('(use "res://tools.lisp" (lower)) (doc lower)', "One less."),
        ("(help)", "(in-node $Path)"),
    ],
)
def test_it_says_what_is_wrong_or_asked_and_goes_on(play, text, told):
    assert told in play.ask(text)
    assert play.ask("(progn (breakpoint) (+ 1 2))") == "3"


def test_the_end_of_piped_input_stops_the_game(tmp_path):
    result = make_game(tmp_path).run_apart(*run_arguments("--repl"), input=b"(+ 1\n 2)")
    assert (result.code, result.out.splitlines()[-1]) == (0, "3")


def test_a_terminal_completes_from_the_live_tree_and_ctrl_c_stops_waiting(tmp_path):
    make_game(tmp_path)
    with terminal(tmp_path, *run_arguments("--repl")) as screen:
        screen.expect("game>")
        screen.type("(+ 40 2)\r")
        screen.expect("42")
        screen.type(f"$Hero:top-s{TAB}")
        screen.expect("peed")
        screen.type("\r")
        screen.expect("520.0")
        screen.type(f"(in-node $Hero/H{TAB}")
        screen.expect("at")
        screen.type(")\r")
        screen.expect("Hat>")
        screen.type('(progn (print "wait" "ing") (await @renamed))\r')
        screen.expect("waiting")
        screen.type(CTRL_C)
        screen.expect("stopped waiting", "Hat>")
        screen.type(CTRL_D)
        assert screen.process.wait(30) == 0
