"""What inline functions and fused loops become. tests/cases/inline.cases runs them."""

import re

import pytest

from tests.errors.marked import reported
from tests.support.compiling import MemoryProject
from tests.support.sandbox import Sandbox


def script(source, **files):
    compiled = MemoryProject({"main.lisp": source, **files}).compile()
    assert compiled.diagnostics == []
    return compiled.output.gdscript


@pytest.mark.parametrize(
    ("first", "second", "loops"),
    [
        ("(* x k)", "(sqrt x)", 1),
        ("x:position", "(let ((y x:x)) (update y (* 2)) y)", 1),
        ("(pure x)", "(str x)", 1),
        ("(print x)", "x", 2),
        ("x", "(set k x)", 2),
        ("(x:next)", "x", 2),
        ("(randf)", "(randi)", 2),
        ("x:counted", "x", 2),
        ("(noisy x)", "x", 2),
        ("lazy", "x", 2),
    ],
)
def test_only_a_chain_without_effects_is_one_loop(first, second, loops):
    text = script(
        f"""(defn f (xs k) (array/map (lambda (x) {second}) (array/map (lambda (x) {first}) xs)))
        (defn pure (x) (+ x 1)) (defn noisy (x) (print x)) (deflazy lazy (print 1))
        (defclass A () (defvar counted 0 (getter () (print 1))))"""
    )
    assert len(re.findall(r"^\s*for ", text, re.MULTILINE)) == loops


def test_inline_functions_that_double_one_another_stay_small():
    chain = "".join(f"(defn f{n + 1} (x) inline (+ (f{n} x) (f{n} x)))\n" for n in range(40))
    assert len(script("(defn f0 (x) inline (* x x))\n" + chain)) < 300_000


def test_an_imported_inline_function_is_inlined_as_a_value_too():
    text = script(
        '(use "lib.lisp" open) (defn f (xs) (array/map #\'double xs))',
        **{"lib.lisp": "(defn double (n) inline (* n 2))"},
    )
    assert "double" not in text


def test_a_mistake_in_an_inline_function_is_reported_once():
    assert len(reported('(defn f (x) inline «(+ 1 "a")») (defn g () (f 1) (f 2))')) == 1


def test_an_argument_of_the_wrong_type_is_reported_at_the_argument():
    (found,) = reported('(defn f ((x Int)) inline x) (defn g () (f «"a"»))')
    assert found.code == "type-mismatch"


def test_importers_are_rebuilt_when_an_inline_function_changes(tmp_path):
    files = {
        "base.lisp": "(defn step () inline 111)\n(defn plain () 1)",
        "lib.lisp": '(use "base.lisp" open)\n(defn next (n) inline (+ n (step) (plain)))',
        "main.lisp": '(use "lib.lisp" open)\n(defn f (n) (next n))',
    }
    project = Sandbox(tmp_path, files).synced()
    project.edit("base.lisp", "(defn plain () 1)", "(defn plain () 2)")
    assert project.sync().compiled == {"base.lisp"}
    project.edit("base.lisp", "111", "222")
    assert project.sync().compiled == set(files)
    assert "222" in project.read("main.gd")
    project.edit("base.lisp", "inline ", "")
    assert project.sync().compiled == set(files)
    assert "222" not in project.read("main.gd")
