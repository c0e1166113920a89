"""A save reaches the running game whole, or we say that it needs a restart."""

import pytest

from tests.live.playing import HERO, make_game, playing

SIGNAL = "(defsignal hurt (amount))"
LIMITS = "(defconst MOST 3)\n"
MAIN = """\
(use "res://limits.lisp" (MOST))
(defclass Main (Node) main
  (defvar told [])
  (defn most () MOST)
  (defn listen (mark)
    ($Hero:hurt:connect (lambda (amount) (@told:append amount))))
  (defn nap ()
    (await @renamed)
    (print "awake")))
"""


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    return make_game(tmp_path_factory.mktemp("reload") / "game", {"limits.lisp": LIMITS, "main.lisp": MAIN})


@pytest.fixture(scope="module")
def play(game):
    with playing(game, "--repl") as play:
        yield play


def add_member(game, play, member):
    said = play.save(game, "hero.lisp", SIGNAL, f"{SIGNAL} {member}")
    return "restart" in said


def test_a_new_field_gets_its_first_value_and_the_others_keep_theirs(game, play):
    play.ask("(set $Hero:position V{1 2})")
    assert not add_member(game, play, "(defvar bag [1] (type (Array Int))) (defvar hat $Hat onready) (defvar n 4)")
    assert play.ask("(list $Hero:bag $Hero:hat $Hero:n $Hero:position)") == "([1] #<Sprite2D Hat> 4 V{1.0 2.0})"


def test_a_field_that_still_has_its_first_value_takes_the_new_one(game, play):
    assert "520.0" in HERO
    play.save(game, "hero.lisp", "520.0", "9.0")
    assert play.ask("$Hero:top-speed (set $Hero:top-speed 1.0)") == "9.0\n1.0"
    play.save(game, "hero.lisp", "9.0", "10.0")
    assert play.ask("$Hero:top-speed") == "1.0"


def test_a_new_physics_process_is_called(game, play):
    assert not add_member(game, play, "(defn _physics-process (_delta) (set @rotation 1.0))")
    play.ask("(for _ 2 (await (@get-tree):physics-frame))")
    assert play.ask("$Hero:rotation") == "1.0"


def test_a_constant_reaches_the_scripts_that_use_it(game, play):
    assert "restart" not in play.save(game, "limits.lisp", "3", "4")
    assert play.ask("(@most)") == "4"


def test_a_lambda_takes_new_code_but_not_new_captures(game, play):
    play.ask("(@listen 100)")
    assert "restart" not in play.save(game, "main.lisp", "append amount", "append (* 2 amount)")
    assert play.ask("(progn ($Hero:hurt:emit 2) @told)") == "[4]"
    said = play.save(game, "main.lisp", "(* 2 amount)", "(* mark amount)")
    assert "main.lisp: needs a restart: the lambdas that `listen` made" in said


def test_a_wait_that_a_reload_cancels_is_named(game, play):
    play.ask("(progn (@nap) 1)")
    assert "`nap` was waiting, and will not go on" in play.save(game, "main.lisp", "awake", "up")


def test_a_new_autoload_needs_a_restart(game, play):
    game.write({"records.lisp": "(defclass Records (Node) main (defvar best 0))"})
    game.write({"override.cfg": '[autoload]\nRecords="*res://records.gd"\n'})
    play.expect("ok: compiled")
    game.edit("main.lisp", "(defn most", "(defn best () Records:best) (defn most")
    play.expect("needs a restart: the autoload `Records` was added after the game started")
    play.expect("ok: compiled")


def test_another_parent_needs_a_restart(game, play):
    assert "needs a restart: a class has another parent" in play.save(game, "hero.lisp", "(Node2D)", "(Sprite2D)")


def test_a_save_with_an_error_is_reported_and_the_game_goes_on(game, play):
    game.edit("limits.lisp", "4", "nope")
    play.expect("limits.lisp:1:16: error")
    play.expect("failed")
    assert play.ask("(+ 1 2)").endswith("3")
