import pytest

from gdlisp_watch.ide.features.hover import hover
from tests.ide.editing import in_class
from tests.ide.game import USE_TOOLS

# The text, the signature, what it is, and the start of its documentation.
CASES = [
    ("(let ((v V{1 2})) ‸v)", "v: Vector2", "variable", ""),
    ("(let ((c $Clock)) ‸c)", "c: Timer", "variable", ""),
    ("(dou‸ble 1", "(double (x Int)) -> Int", "function in res://tools.lisp", "Twice the number."),
    ("Mood:CA‸LM", "CALM", "entry of Mood", ""),
    ("($Foe:take-‸hit)", "(take-hit)", "method of Foe", "Loses a point."),
    ('($Foe:call "take_‸hit")', "(take-hit)", "method of Foe", "Loses a point."),
    ("$Foe/Lo‸ok", "Foe/Look: Sprite2D", "node in res://foe.tscn", ""),
    ("(Shop:b‸uy", "(buy (item String) &opt ((count Int) 1)) -> Bool", "method in res://shop.gd", "Takes the money."),
    ("(@look-‸at", "(look-at (point Vector2)) -> Void", "method of Node2D", ""),
    ("@posi‸tion", "position: Vector2", "field of Node2D", ""),
]


@pytest.mark.parametrize(("text", "signature", "about", "doc"), CASES)
def test_what_is_shown(game, text, signature, about, doc):
    shown = game.type(USE_TOOLS + in_class(text)).ask(hover)[1]
    assert (shown.signature, shown.about, shown.doc) == (signature, about, doc)


@pytest.mark.parametrize("text", ["(list/m‸ap", "(wh‸en", "(l‸et"])
def test_the_library_and_the_forms_have_their_documentation(game, text):
    shown = game.type(in_class(text)).ask(hover)[1]
    assert shown.signature.startswith(text.replace("‸", "") + " ")
    assert shown.about.startswith("built-in ")
    assert shown.doc


def test_a_macro_call_shows_its_expansion(game):
    assert "double (+ x 1))" in game.type(USE_TOOLS + in_class("(doub‸led (+ x 1))")).ask(hover)[1].expansion


@pytest.mark.parametrize("text", ["1‸2", '"wo‸rd"', "; @posi‸tion", "x:unkn‸own", "$No‸where"])
def test_nothing_is_made_up(game, text):
    assert game.type(in_class(text)).ask(hover) is None
