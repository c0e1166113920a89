import pytest

from gdlisp_watch.core.names import normalize
from gdlisp_watch.ide.features.rename import Refused, rename
from tests.ide.editing import CURSOR, in_class
from tests.ide.game import FOE, GAME, SCENE, TOOLS, USE_TOOLS


def whole(body, members=""):
    return USE_TOOLS + in_class(body + "))", members=members)


@pytest.mark.parametrize(
    ("body", "old", "new"),
    [
        (
            '($Foe:take-‸hit) ($Foe:call-deferred "take_hit") (x:take-hit) (x:has-method "take_hit")',
            "take-hit",
            "hurt!",
        ),
        ('($Foe:was-‸hit:connect x) (connect>> $Foe "was_hit" x)', "was-hit", "got-hurt"),
        ('(x:tween-property $Foe "hit_points:x" $Foe:hit-‸points 1)', "hit-points", "life-left"),
    ],
)
def test_a_member_is_renamed_in_modules_strings_and_scenes(game, body, old, new):
    def renamed(text):
        return text.replace(CURSOR, "").replace(old, new).replace(normalize(old), normalize(new))

    after = game.after(game.type(whole(body)).ask(rename, new))
    assert after == {"a.lisp": renamed(whole(body)), "foe.lisp": renamed(FOE), "a.tscn": renamed(SCENE)}


def test_a_function_is_renamed_in_macros_and_imports(game):
    text = '(use "res://tools.lisp")\n(use "res://tools.lisp" ((double as two)))\n(defn f () (two (tools/dou‸ble 1)))'
    after = game.after(game.type(text).ask(rename, "twice"))
    assert after["a.lisp"] == text.replace(CURSOR, "").replace("double", "twice")
    assert after["tools.lisp"] == TOOLS.replace("double ", "twice ")


def test_a_local_leaves_its_namesakes(game):
    after = game.after(game.type("(defn f (‸x) (let ((x (+ x 1))) x:x))").ask(rename, "y"))
    assert after == {"a.lisp": "(defn f (y) (let ((x (+ y 1))) x:x))"}


def test_a_field_that_a_macro_turns_into_a_string(game):
    text = "(defmacro reset (place) `(@set ,(str (list/elt place 2)) 0))\n" + whole("(reset @h‸p)", "(defvar hp 1)")
    assert game.after(game.type(text).ask(rename, "life")) == {"a.lisp": text.replace(CURSOR, "").replace("hp", "life")}


@pytest.mark.parametrize(
    ("body", "new", "reason"),
    [
        ("(let ((y 1)) (+ ‸x y))", "y", "would change its meaning"),
        ("(print ‸x)", "two words", "is not a name"),
        ("(dou‸ble 1)", "doubled", "would get an error"),
        ("(dou‸ble 1)", "let", "reserved"),
        ("(dou‸ble oops)", "twice", "has an error"),
        ("($Foe:take-‸hit)", "_ready", "would override a method of Node"),
        ('($Foe:take-‸hit) (x:call "take_hit")', "hurt", "nothing shows the object's type"),
        ("@posi‸tion", "place", "belongs to the engine"),
        ("(Shop:b‸uy)", "get", "shop.gd, which is not Lisp"),
        ("$Cl‸ock", "Watch", "in its scene"),
        ("1‸2", "x", "no name here"),
    ],
)
def test_what_is_refused(game, body, new, reason):
    with pytest.raises(Refused, match=reason):
        game.type(whole(body)).ask(rename, new)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"b.gd": 'extends "res://foe.gd"\nfunc f(): take_hit()\n'}, "b.gd:2 is in a hand-written script"),
        ({"b.lisp": "(defclass B () (defn take-hit ()))\n(defn f (x) (x:take-hit))"}, "b.lisp:2 may be a use"),
    ],
)
def test_a_use_that_it_cannot_be_sure_of(project, files, reason):
    with pytest.raises(Refused, match=reason):
        project(GAME | files | {"a.lisp": whole("($Foe:take-‸hit)")}).ask(rename, "hurt")
