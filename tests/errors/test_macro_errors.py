"""An error in or from a macro shows the call, the place in the macro, and the calls between."""

import pytest

from tests.errors.marked import reported

FILES = {
    "helpers.lisp": '(defn deep (x)\n  (+ x "a"))\n(defn check (x)\n  (deep x))\n',
    "macros.lisp": """(use "res://helpers.lisp" open)
(defmacro failing (x)
  (check x))
(defmacro faulty (x)
  `(missing ,x))
(defmacro via (name x)
  `(progn (,name ,x)))
(defmacro body (&rest forms)
  `(progn ,.forms))
(defmacro sine (x)
  `(sin ,x))
""",
}
USE = '(use "res://macros.lisp" open)\n'


def places(diagnostic):
    return [f"{note.span.file.removeprefix('res://')}:{note.span.line}:{note.span.column}" for note in diagnostic.notes]


def test_error_gives_its_own_text_at_the_call():
    (found,) = reported('(defmacro m (n) (error "odd: " n))\n(defn f () «(m 3)»)')
    assert (found.code, found.message) == ("macro-error", "odd: 3")


def test_a_member_after_a_comma_is_explained():
    for argument in ("x", "x:owner"):
        (found,) = reported(f"(defmacro m (node) `(,node:hide))\n(defn f (x) «(m {argument})»)")
        assert "`(access-slot ,x hide)`" in found.hint


def test_a_failure_shows_each_call_across_modules():
    (found,) = reported(USE + "(defn f () «(via failing 1)»)", FILES)
    assert found.code == "macro-failed"
    assert places(found) == ["helpers.lisp:2:3", "helpers.lisp:4:3", "macros.lisp:3:3", "macros.lisp:7:11"]


def test_faulty_code_shows_the_template_and_the_macros_between():
    (found,) = reported(USE + "(defn f () «(via faulty 1)»)", FILES)
    assert found.code == "unknown-function"
    assert places(found) == ["macros.lisp:5:5", "macros.lisp:7:11"]


@pytest.mark.parametrize(
    "call",
    [
        "(body 1\n  (print «oops»))",
        "(via body (body\n  «(cons 1)»))",
        '(body "a"\n  (sin «"a"»))',
        '(sine\n  «"a"»)',
        '(via sine\n  «"a"»)',
        "(body 1\n  (let (x «1») x))",
    ],
)
def test_code_that_the_user_passed_keeps_its_place(call):
    assert len(reported(f"{USE}(defn f () {call})", FILES)) == 1


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        ("(defmacro m (x) `(+ x 1)) (defn f () «(m 1)»)", "`,x`"),
        ("(defmacro m (x) '(+ ,x 1)) (defn f () «(m 1)»)", "backquote"),
        ("(defmacro m (&rest body) `(progn ,body)) (defn f () (m «(print 1)» (print 2)))", "`,.`"),
        ("(defn f (x) (macrolet ((m () «x»)) (m)))", "compile time"),
        ("(defn g () (h)) (defmacro m () («g»)) (defn h () 1)", "move `h` above"),
    ],
)
def test_a_slip_in_writing_a_macro_gets_its_fix(source, hint):
    (found,) = reported(source)
    assert hint in found.hint


@pytest.mark.parametrize(
    "source",
    [
        '(defclass C (Node) (defn _ready () «(read-resource "res://a")»))',
        '(defn text () private «(read-resource "res://a")») (defclass C (Node) (defvar x (text)))',
        '(defn text () private «(read-resource "res://a")») (defn show () (print (text)))',
        '(defn text () private (read-resource "res://a")) (defn for-the-macros-of-others () (text))',
        '(defn show () private (print (read-resource "res://a"))) (defmacro m () (show))',
        '(defclass Table () (defn text () (read-resource "res://a")))',
        '(defclass C (Node) (defn text () static (read-resource "res://a")))',
    ],
)
def test_read_resource_is_an_error_where_no_macro_can_run_it(source):
    assert [each.code for each in reported(source)] == ["compile-time-only"] * source.count("«")
