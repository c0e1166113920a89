import pytest

from gdlisp_watch.ide.features.completion import complete
from gdlisp_watch.ide.places import Edit
from tests.ide.editing import Editor, in_class
from tests.ide.game import GAME

FILES = {
    "lib/dice.lisp": "(defconst SIDES 6)\n(defn roll (count) count)\n(defn rig () private 1)\n(defenum Face ONE TWO)\n"
    "(defclass Die () (defvar face 1) (defn throw (force) force) (defn fair () static 1))\n"
    "(defmacro twice (form) `(progn ,form ,form))",
    "shop.gd": "class_name Shop\nextends Node\nenum Size {SMALL}\nvar gold := 1\nfunc buy(item: String): pass\n",
    "broken.lisp": "(defn sound () 1)\n(defn unsound () (oops",
}
DICE = '(use "res://lib/dice.lisp" open)\n'


def labels(editor, text):
    return [choice.label for choice in editor.type(text).ask(complete).choices]


# The text, what must be offered, and after a bar what must not.
CASES = [
    ("(defn f (speed) (let ((step 1)) (print s‸", "speed step | str"),
    ("(defn f (speed) (let ((step 1)) step) ‸)", "speed PI Vector2 Shop Cons | step print"),
    ("(defn f () (flet ((go () 1)) (‸", "go f when list/map randf-range Vector2 | PI defclass"),
    ("(defn f () #'‸)", "f print"),
    ("(defn f (speed) (if sp‸))", "speed"),
    ("(defn f (speed) (unknown (set sp‸)))", "speed"),
    ("(defn f (speed)\n  (print sp‸\n\n(defn g (spare) 1)", "speed | spare"),
    ("(defn f (speed) {sp‸})", "speed"),
    ("(defn f (speed) V{sp‸})", "speed"),
    ("(defmacro m (form) `(pri‸ ,form))", "print"),
    ("(defmacro m (form) `(print ,fo‸))", "form"),
    ("(defn f (speed) ; sp‸\n 1)", "| speed"),
    ("(defn f (speed) (let ((sp‸", "| speed"),
    ("(def‸", "defn defclass defmacro | defvar"),
    ("(defclass A (Node) (‸", "defvar defsignal defn | defmacro print"),
    ("(defclass A (Spr‸) main)", "Sprite2D"),
    ("(defclass A (Node) ma‸)", "main"),
    ("(defn f ((x Vec‸)))", "Vector2"),
    ('(use "res://lib/dice.lisp")\n(defn f () (dice/‸', "dice/roll dice/twice | dice/rig"),
    ('(use "res://lib/dice.lisp" (‸))', "roll SIDES Die | rig print"),
    ('(use "res://broken.lisp" open)\n(defn f () (sou‸', "sound unsound"),
    (DICE + "(defn f (speed) (twice (print sp‸)))", "speed"),
    (DICE + "(defn f () Face:‸)", "ONE TWO"),
    (DICE + "(defn f () (Die:‸))", "new fair | throw"),
    (DICE + "(defn f () (let ((d (Die:new))) (d:‸", "throw face get-class"),
    (in_class("@‸", members="(defvar hp 1) (defsignal died)"), "hp died run position queue-free ready"),
    (in_class("(@‸))\n  (defn later () 1))"), "later"),
    (in_class("(@‸", members="(defn broken (1 2) 3) (defn) (defn half)"), "broken half run"),
    (in_class("(@‸", parent="Nod"), "run"),
    (in_class("@position:‸"), "x angle | queue-free"),
    (in_class("((@get-tree):‸"), "create-timer paused"),
    (in_class("(set @timer:‸", members="(defvar timer (type Timer))"), "wait-time"),
    (in_class("(@ready:‸"), "connect emit"),
    (in_class("(super:‸"), "add-child | run"),
    (in_class("(Input:is-act‸"), "is-action-pressed"),
    (in_class("Key:‸"), "SPACE"),
    (in_class("Vector2:‸"), "ZERO from-angle | angle new"),
    (in_class("Tween:TransitionType:‸"), "TRANS_SINE"),
    (in_class("(-> (Timer:new) (:‸"), "start"),
    (in_class("(let ((s (Shop:new))) s:‸"), "gold buy name"),
    (in_class("(cons 1 2):‸"), "car cdr"),
    ("(defclass A (Node) (defn _ready ()) (defn _‸", "_process _init | _ready add-child"),
    (DICE + "(defclass A (Die) (defn ‸", "throw | fair"),
    ('(use "‸', "res://lib/ res://broken.lisp res://shop.gd | res://a.lisp"),
    ('(use "res://lib/‸")', "res://lib/dice.lisp"),
    ('(use "lib/d‸")', "lib/dice.lisp"),
    ('(defn f () (load "res://lib/‸"))', "res://lib/dice.gd | res://lib/dice.lisp"),
    ("(dialect script)\n(def total 1)\n(print to‸", "total"),
]


IN_THE_GAME = [
    ("$‸", "Clock Anim Foe Foe/Look %Score"),
    ("(print $Cl‸)", "Clock | Anim"),
    ("$Foe/‸", "Foe/Look | Clock"),
    ("$%‸", "%Score | Clock"),
    ('$"Cl‸', "Clock"),
    ("$Foe:$‸", "Look | Clock"),
    ('(@get-node "‸"))', "Clock Foe/Look"),
    ('(@has-node "Foe/../‸', "Foe/../Clock"),
    ('(@get-node "/root/‸', "/root/Shop"),
    ("($Clock:‸", "start wait-time timeout"),
    ("($Foe:‸", "take-hit was-hit monitoring"),
    ("(set $Foe/Look:fl‸", "flip-h"),
    ("$%Score:‸", "text"),
    ("(let ((foe $Foe)) foe:‸", "hit-points"),
    ('(((preload "res://foe.tscn"):instantiate):‸', "take-hit"),
    ("(Shop:‸", "buy"),
    ('(Input:is-action-pressed "‸', "dash ui_accept"),
    ('(x:is-action-pressed "d‸")', "dash"),
    ('(Input:get-axis "ui_left" "‸")', "dash"),
    ('($Anim:play "‸', "jump walk | dash"),
    ('(set $Anim:current-animation "w‸")', "walk | jump"),
    ('($Foe:connect "‸', "was_hit body_entered | take_hit"),
    ('(connect>> $Clock "‸")', "timeout"),
    ('(yield $Clock "t‸")', "timeout"),
    ('($Foe:call-deferred "‸', "take_hit queue_free | was_hit"),
    ('((@create-tween):tween-property $Foe "‸', "hit_points position"),
    ('((@get-tree):change-scene-to-file "‸', "res://foe.tscn"),
    ('({}:get "‸', "| position"),
    ('(print "‸', "| dash Clock"),
]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    editor = Editor(tmp_path_factory.mktemp("library"), FILES)
    yield editor
    editor.checker.stop()


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_what_is_offered(library, text, expected):
    assert_offers(library, text, expected)


@pytest.mark.parametrize(("text", "expected"), IN_THE_GAME)
def test_what_the_scenes_and_the_settings_offer(game, text, expected):
    assert_offers(game, in_class(text), expected)


def test_a_path_gets_quotes_if_it_needs_them(game):
    choices = game.type(in_class("$To‸")).ask(complete).choices
    assert [(each.text, each.entity.type) for each in choices] == [
        ('"Top Bar"', "Control"),
        ('"Top Bar/Score"', "Label"),
    ]


def test_a_half_typed_parent_knows_the_scenes_of_its_subclasses(project):
    child = '(use "res://base.lisp" (Base))\n(defclass A (Base) main)'
    editor = project(GAME | {"base.lisp": "(defclass Base (Node2D) main)", "a.lisp": child})
    assert "base.lisp" in editor.type("(defclass Base (Node2D) main\n  (defn f () $‸", "base.lisp").problems()
    assert "Clock" in [each.label for each in editor.ask(complete).choices]


def assert_offers(editor, text, expected):
    wanted, _, unwanted = expected.partition("|")
    offered = labels(editor, text)
    assert [name for name in wanted.split() if name not in offered] == []
    assert [name for name in unwanted.split() if name in offered] == []


def test_the_nearest_come_first(project):
    assert labels(project({}), "(defconst pace 1)\n(defn f (path) pa‸)")[:2] == ["path", "pace"]
    assert labels(project({}), in_class("(@p‸", members="(defvar pz 1)"))[0] == "pz"


def test_a_choice_replaces_what_was_typed_of_it(project):
    editor = project({"a.lisp": in_class("(@get-pa‸rent)")})
    assert editor.shown(editor.ask(complete).span) == "a.lisp:4 get-pa"


def test_an_override_comes_with_its_parameters(project):
    editor = project({"a.lisp": "(defclass A (Node)\n  (defn _physics-p‸))"})
    assert editor.ask(complete).choices[0].text == "_physics-process ((delta Float))"


@pytest.mark.parametrize(
    ("top", "after"),
    [
        (";;; A.\n\n;; F.\n", ';;; A.\n\n(use "res://lib/dice.lisp" (roll))\n\n;; F.\n'),
        ('(use "res://shop.gd" as S)\n', '(use "res://shop.gd" as S)\n(use "res://lib/dice.lisp" (roll))\n'),
        ('(use "res://lib/dice.lisp" (SIDES))\n', '(use "res://lib/dice.lisp" (SIDES roll))\n'),
    ],
)
def test_a_name_of_another_module_brings_its_import(project, top, after):
    editor = project({**FILES, "a.lisp": top + "(defn f () (rol‸))"})
    span, choices = editor.ask(complete)
    choice = next(choice for choice in choices if choice.label == "roll")
    assert editor.after([Edit(span, choice.label), choice.also]) == {"a.lisp": after + "(defn f () (roll))"}
    assert "rig" not in labels(editor, "(defn f () (ri‸))")


def test_godot_3_has_its_own_names(project):
    offered = labels(project({}, major=3), in_class("(@‸", parent="KinematicBody2D"))
    assert "move-and-slide-with-snap" in offered
    assert "create-tween" in offered
    assert "velocity" not in offered
