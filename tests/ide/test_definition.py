import pytest

from gdlisp_watch.ide.features.definition import definition
from gdlisp_watch.ide.meaning.entity import HelpPage
from tests.ide.editing import in_class
from tests.ide.game import USE_TOOLS

CASES = [
    ("(print ‸x", "a.lisp:4 x"),
    ("(let ((x 1)) (doubled ‸x))", "a.lisp:5 x"),
    ("(dou‸ble 1)", "tools.lisp:2 double"),
    ("(dou‸bled 1)", "tools.lisp:3 doubled"),
    ("Mood:AN‸GRY", "tools.lisp:5 ANGRY"),
    ("(Shop:b‸uy)", "shop.gd:3 buy"),
    ("Sh‸op", "shop.gd:1"),
    ("$Foe:hit-‸points", "foe.lisp:3 hit-points"),
    ('($Foe:connect "was_‸hit" x)', "foe.lisp:2 was-hit"),
    ("$Cl‸ock", "a.tscn:11"),
    ("$%Sco‸re", "a.tscn:17"),
    ('$"Top B‸ar"', "a.tscn:16"),
    ("$Foe/Lo‸ok", "foe.tscn:5"),
    ('($Anim:play "wa‸lk")', "a.tscn:7"),
    ('(Input:is-action-pressed "da‸sh")', "project.godot:5"),
    ('(load "res://foe‸.gd")', "foe.lisp:1"),
]


@pytest.mark.parametrize(("text", "place"), CASES)
def test_where_it_leads(game, text, place):
    assert game.shown(game.type(USE_TOOLS + in_class(text)).ask(definition)) == place


def test_a_name_that_a_macro_defines(game):
    assert game.shown(game.type(USE_TOOLS + "(defgetter one)\n(defn f () (o‸ne))").ask(definition)) == "a.lisp:2 one"


def test_the_engines_names_lead_to_its_manual(game):
    assert game.type(in_class("($Clock:st‸art)")).ask(definition) == HelpPage("Timer", "start", "method")
    assert game.type(in_class("(Tim‸er:new)")).ask(definition) == HelpPage("Timer")
    override = "(defclass A (Node) main (defn _re‸ady ()))"
    assert game.type(override).ask(definition) == HelpPage("Node", "_ready", "method")
