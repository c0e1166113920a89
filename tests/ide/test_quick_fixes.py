import pytest

from gdlisp_watch.ide.features.quick_fixes import quick_fixes
from tests.ide.editing import in_class
from tests.ide.game import FOE, GAME


def fixed(editor, name):
    """The text after the first fix of the file's first problem, which must then be gone."""
    diagnostics = editor.problems(lambda found: name in found)[name]
    fix = next(quick_fixes(editor.view, diagnostics, diagnostics[0].span))
    text = editor.after([fix.edit])[name]
    assert name not in editor.type(text, name).problems()
    return text


@pytest.mark.parametrize(
    ("body", "old", "new"),
    [
        ("(prnt x)", "prnt", "print"),
        ("(let ((speed 1)) (print speed sped x))", "sped", "speed"),
        ("(print @positon x)", "positon", "position"),
        ("($Clock:strat x)", "strat", "start"),
        ("(Timr:new)", "Timr", "Timer"),
        ("(queue-free)", "queue-free", "@queue-free"),
        ("(print $Clok)", "Clok", "Clock"),
        ("(print $Score)", "Score", '"Top Bar/Score"'),
        ('(print $"Top Br")', "Br", "Bar"),
        ('(@get-node "Clok")', "Clok", "Clock"),
        ('(Input:is-action-pressed "dasj")', "dasj", "dash"),
        ('($Anim:play "wlak")', "wlak", "walk"),
        ('($Foe:connect "was_hti" x)', "hti", "hit"),
        ('(@set "positon" x)', "positon", "position"),
        ('(load "res://fo.tscn")', "fo.", "foe."),
    ],
)
def test_each_did_you_mean(game, body, old, new):
    assert fixed(game.type(in_class(body + "))")), "a.lisp") == in_class(body.replace(old, new) + "))")


def test_a_missing_import(game):
    text = "(defn f () (double 1))"
    assert fixed(game.type(text), "a.lisp") == '(use "res://tools.lisp" (double))\n\n' + text


def test_a_missing_handler(project):
    text = FOE.replace("take-hit", "other")
    assert fixed(project(GAME | {"foe.lisp": text}), "foe.lisp") == text[:-2] + "\n\n  (defn take-hit ()))\n"
