import pytest

from gdlisp_watch.ide.features.signature_help import signature_help
from tests.ide.editing import in_class
from tests.ide.game import USE_TOOLS

CASES = [
    ("(double ‸", "(x Int)"),
    ("(clampf 1 ‸)", "(min Float)"),
    ("(clampf (double 1) 2 (+ 1 2)‸", "(max Float)"),
    ("(clampf 1 [2 ‸", "(min Float)"),
    ("(print 1 2 3 ‸", "arguments"),
    ('(Shop:buy "a" ‸', "((count Int) 1)"),
    ("($Clock:start ‸", "((time-sec Float) -1)"),
    ("($Foe:body-entered:emit ‸", "(body Node2D)"),
    ("(-> 1 (clampf ‸", "(min Float)"),
    ("(doubled ‸", "form"),
    ("(double 1 ‸", None),
]


@pytest.mark.parametrize(("text", "parameter"), CASES)
def test_the_parameter_at_the_cursor(game, text, parameter):
    entity, places, active = game.type(USE_TOOLS + in_class(text)).ask(signature_help)
    assert (None if active is None else entity.signature[slice(*places[active])]) == parameter


def test_there_is_none_outside_a_call_or_in_a_body(game):
    assert game.type(in_class("‸")).ask(signature_help) is None
    assert game.type("(defconst A 1) ‸").ask(signature_help) is None
