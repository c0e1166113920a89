"""A macro that does not end, or that grows a value without end, is an error."""

import pytest

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.evaluate.errors import EvaluationError
from tests.support.evaluation import Module

DOUBLED = "(let ((a [1])) (for _ 60 (set a [a a])) %s)"
CIRCULAR = "(let ((l (list 1 2))) (set l:cdr:cdr l) %s)"
BIG_TEXT = '(let ((s ("ab, ":repeat 1000000))) (while #t %s))'
RUNAWAYS = {
    "a loop": "(while #t 1)",
    "a loop that continues": "(while #t (continue))",
    "a long for": "(for i 9223372036854775807 i)",
    "a recursion": "(labels ((f (n) (+ 1 (f n)))) (f 1))",
    "a wide recursion": "(labels ((f (n) (when (> n 0) (f (- n 1)) (f (- n 1))))) (f 100))",
    "a recursion through the engine": "(labels ((f (n) ([1]:map #'f))) (f 1))",
    "a recursion through printing": "(str (new Reference (defn _to-string () (str self))))",
    "a recursion through a getter": "(new Reference (defn (get x) () @x)):x",
    "a doubling string": '(let ((s "ab")) (while #t (set s (+ s s))))',
    "a doubling array": "(let ((a [1])) (while #t (set a (+ a a))))",
    "an array that takes itself in": "(let ((a [1])) (while #t (a:append-array a)))",
    "a doubling list": "(let ((l '(1))) (while #t (set l (append l l))))",
    "a doubling splice": "(let ((l '(1))) (while #t (set l `(,.l ,.l))))",
    "a growing list": "(let (l) (while #t (set l (list l l l l l l l l))))",
    "a growing dictionary": "(let ((d {}) (n 0)) (while #t (set (elt d (update n (+ 1))) [n])))",
    "many objects": "(let (l) (while #t (set l (cons (Cell:new l) l))))",
    "many classes": "(let (l) (while #t (set l (new Reference (defvar x l)))))",
    "many large strings": '(let ((a [])) (while #t (a:append ("x":repeat 1000000))))',
    "many large arrays": "(let ((a [])) (while #t (a:append (range 1000000))))",
    "a huge range": "(range 10000000000)",
    "a huge resize": "([]:resize 10000000000)",
    "a huge packed array": "((PackedInt32Array):resize 10000000000)",
    "a huge repeat": '("ab":repeat 10000000000)',
    "a huge pad": '("1":pad-zeros 2000000000)',
    "a huge format": '(format "%2000000000d" 1)',
    "a squaring replace": '(let ((s "aa")) (while #t (set s (s:replace "a" s))))',
    "a huge join": '(let ((s ("x":repeat 1000000))) (s:join (s:split "x")))',
    "printing without end": '(while #t (print "some text"))',
    "vector arithmetic": "(let ((v V{1 2 3})) (while #t (set v (* (v:normalized) 2))))",
    "a search": "(let ((a (range 100000))) (while #t (a:has -1)))",
    "a sort": "(let ((a (range 100000))) (while #t (a:sort)))",
    "a split": BIG_TEXT % '(s:split ",")',
    "a change of case": BIG_TEXT % "(s:capitalize)",
    "a text search": BIG_TEXT % '(s:find "abc")',
    "a wildcard": BIG_TEXT % '(s:match "*a*a*a*c")',
    "the text of a doubled array": DOUBLED % "(str a)",
    "the copy of a doubled array": DOUBLED % "(a:duplicate #t)",
    "the comparison of a doubled array": DOUBLED % "(equal? a a)",
    "a doubled array as a key": DOUBLED % "{a 1}",
    "the hash of a doubled array": DOUBLED % "(hash a)",
    "a doubled array as JSON": DOUBLED % "(JSON:stringify a)",
    "a doubled array as the result": DOUBLED % "a",
    "a loop over a circular list": CIRCULAR % "(list/for x l x)",
    "the comparison of a circular list": CIRCULAR % "(equal? l l)",
    "an array in itself, as a key": "(let ((a [])) (a:append a) {a 1})",
    "an array in itself, compared": "(let ((a []) (b [])) (a:append a) (b:append b) (equal? a b))",
    "a list in itself, as text": "(let ((l (list 1))) (set l:car l) (str l))",
    "an expansion into itself": "'(m)",
    "an expansion into itself, twice": "'(progn (m) (m))",
}


def error_of(body, **options):
    [error] = on_deep_stack(lambda: Module(f"(defmacro m () {body})\n(defn main () (m))", **options).errors)
    return error


@pytest.mark.parametrize("body", RUNAWAYS.values(), ids=list(RUNAWAYS))
def test_a_runaway_is_stopped(body):
    error = error_of(body, budget=100_000)
    assert error.code in ("macro-budget", "too-deep")
    assert error.span.line == 2


def test_memory_is_limited_whatever_the_budget():
    assert "MB" in error_of(RUNAWAYS["many large strings"], budget=10**8).message


@pytest.mark.parametrize("use", ["l", "(len l)", "(str l)", "`(,.l)", "(apply #'+ l)"])
def test_a_circular_list_is_named(use):
    assert "circular" in error_of(CIRCULAR % use).message


def test_honest_work_fits_the_default_budget():
    source = """
    (defn depth (n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
    (defn main ()
      (let ((sum 0) (text ""))
        (for i 200000 (update sum (+ i)))
        (for i 10000 (update text (+ "line\\n")))
        [(depth 2000) sum (len text) (len (list/reverse (array->list (range 100000))))]))"""
    assert on_deep_stack(Module(source).call) == [2000, 19999900000, 50000, 100000]


def test_each_run_gets_the_whole_budget():
    module = Module("(defn main () (for i 600 i)) (defn long () (for i 1200 i))", budget=1000)
    for _ in range(3):
        module.call()
    with pytest.raises(EvaluationError, match="1,000 steps"):
        module.call("long")
    module.call()
    assert module.machine.depth == 0
