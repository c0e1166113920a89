import pytest

from gdlisp_watch.ide.features.references import references
from tests.ide.editing import in_class
from tests.ide.game import GAME, USE_TOOLS

CASES = [
    ("(print ‸x (let ((x 1)) x))", "a.lisp:4 x, a.lisp:5 x"),
    ("(dou‸ble (doubled 1))", "a.lisp:5 double, tools.lisp:2 double, tools.lisp:3 double"),
    (
        '($Foe:take-‸hit) ($Foe:call "take_hit") (print "take_hit")',
        "a.lisp:5 take-hit, a.lisp:5 take_hit, a.tscn:21 take_hit, foe.lisp:5 take-hit",
    ),
    ("$Foe:was-‸hit", "a.lisp:5 was-hit, a.tscn:22 was_hit, foe.lisp:2 was-hit, foe.lisp:7 was-hit"),
    ("(Shop:b‸uy)", "a.lisp:5 buy, shop.gd:3 buy"),
    ('$Cl‸ock (@get-node "Clock") $Anim', "a.lisp:5 Clock, a.lisp:5 Clock"),
    ('(x:is-action "da‸sh") (Input:action-press "dash")', "a.lisp:5 dash, a.lisp:5 dash"),
]


@pytest.mark.parametrize(("text", "places"), CASES)
def test_what_is_found(game, text, places):
    assert ", ".join(map(game.shown, game.type(USE_TOOLS + in_class(text)).ask(references))) == places


def test_a_use_in_a_hand_written_script(project):
    script = 'extends "res://foe.gd"\nfunc f():\n\ttake_hit() # take_hit\n'
    editor = project(GAME | {"boss.gd": script, "a.lisp": in_class("($Foe:take-‸hit)))")})
    assert [each for each in map(editor.shown, editor.ask(references)) if "boss" in each] == ["boss.gd:3 take_hit"]
