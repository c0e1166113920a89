"""What a module keeps is freed when the game ends, while the engine takes its scripts apart."""

import pytest

from tests.support.godot import MAJORS, run_godot, write_project
from tests.support.sandbox import Sandbox

MODULE = """
(deflazy pairs (list 1 'two (lambda () 3) '(4 5)))
(deflazy long (array->list (range 100000)))
(defobject Keeper Reference (defvar pairs (list 1 2 3)))
(defclass Main (Node) main
  (defvar own '(a b c))
  (defn _ready ()
    (print "kept " (+ (len pairs) (len long) (len Keeper:pairs) (len @own)))
    (print (instance? 1 Number) (typeof self) (typeof (Reference:new)))
    (connect>> self "ready" (lambda () (print "last")))
    (quit)))
"""


@pytest.mark.parametrize("major", MAJORS)
def test_the_game_ends_without_an_error_or_a_leak(tmp_path, major):
    write_project(tmp_path, major, "main.gd")
    Sandbox(tmp_path, {"main.lisp": MODULE}).synced()
    output = run_godot(major, tmp_path)
    assert "kept 100010" in output
    assert output.strip().endswith("last")
