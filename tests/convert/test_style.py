"""The Lisp is what a person would write."""

from textwrap import dedent

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gdlisp_watch.convert.converter import Converter
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand.library import NoProject
from gdlisp_watch.sync.converting import ProjectFiles
from gdlisp_watch.syntax.diagnostics import CompileError
from tests.convert.test_behaviour import CASES


def lisp(text):
    return Converter(ProjectFiles(None, NoProject()), api_for(4)).snippet(text).text


@pytest.mark.parametrize(
    ("gdscript", "expected"),
    [
        ("max_hp += 1", "(update @max-hp (+ 1))"),
        ("if not a and b: go()", "(when (and (not @a) @b) (@go))"),
        ("if not is_on_floor(): fall()", "(unless (@is-on-floor) (@fall))"),
        ("$A/B.text = %Name.text", "(set $A/B:text $%Name:text)"),
        ("get_tree().create_timer(1).timeout.connect(go)", "((-> (@get-tree) (:create-timer 1)):timeout:connect @go)"),
        ("a.b().c(1).d()", "(-> (@a:b) (:c 1) (:d))"),
        ("x = Vector2(1, 2) * a * b", "(set @x (* V{1 2} @a @b))"),
        ('print("%d of %s" % [a, b])', '(print (format "%d of %s" @a @b))'),
        ("x = a or b", "(set @x (bool (or @a @b)))"),
        ("x = a > 1 or b == null", "(set @x (or (> @a 1) (= @b nil)))"),
        ("print(typeof(a) == TYPE_INT)", "(print (instance? @a Int))"),
        ('Input.is_action_pressed(&"jump")', '(Input:is-action-pressed "jump")'),
        ("var a = 1\nvar b := a\nprint(b)", "(let* ((a 1)\n       (b a))\n  (print b))"),
        ("var a := 1.0\na = 2", "(let (((a Float) 1.0))\n  (set a 2))"),
        ("func f(a):\n\tif a: return 1\n\treturn 2", "(defn f (a)\n  (if a 1 2))"),
        ("func f() -> void:\n\tgo()\n\treturn", "(defn f () (returns Void)\n  (@go))"),
        ("@onready var label: Label = $Label", "(defvar label $Label onready (type Label))"),
        ("# only a comment", ";; only a comment"),
    ],
)
def test_idiom(gdscript, expected):
    assert lisp(gdscript) == expected + "\n"


def test_a_whole_script():
    script = """
        class_name Coin
        extends Area2D
        ## Gives points.

        signal taken(points: int)

        const POINTS = 5 # for each coin

        ## Turns in a second.
        @export var spin := 2.0


        static func worth(count: int) -> int:
            return count * POINTS


        func _on_body_entered(body: Node) -> void:
            if body is CharacterBody2D:
                # Once only.
                taken.emit(worth(1))
                queue_free()
            elif body.is_in_group("walls"):
                spin = -spin
    """
    expected = """\
        ;; Gives points.

        (defconst POINTS 5) ; for each coin

        (defclass Coin (Area2D) main global
          (defsignal taken ((points Int)))

          ;; Turns in a second.
          (defvar spin 2.0 (type Float) (export))

          (defn _on-body-entered ((body Node)) (returns Void)
            (cond
              ((instance? body CharacterBody2D)
               ;; Once only.
               (@taken:emit (worth 1))
               (@queue-free))
              ((body:is-in-group "walls") (set @spin (- @spin))))))

        (defn worth ((count Int)) (returns Int)
          (* count POINTS))
    """
    assert lisp(script) == dedent(expected).rstrip(" ")


def test_a_long_function_does_not_drift_to_the_right():
    body = "".join(f"\tvar v{n} = [v{n - 1}]\n\tprint(v{n})\n" for n in range(1, 400))
    assert max(map(len, lisp(f"func f(v0):\n{body}").splitlines())) <= 100


@settings(max_examples=150)
@given(st.sampled_from([text for scripts in CASES.values() for text in scripts.values()]), st.data())
def test_a_damaged_script_is_converted_or_refused_at_one_of_its_lines(text, data):
    start = data.draw(st.integers(0, len(text)))
    damaged = (
        text[:start] + data.draw(st.sampled_from(["", *'(:\n\t"$.@'])) + text[start + data.draw(st.integers(0, 9)) :]
    )
    try:
        lisp(damaged)
    except CompileError as error:
        assert 1 <= error.diagnostic.span.line <= damaged.count("\n") + 1
