"""A macro that does not end, or that grows a value without end, is an error."""

import pytest

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.evaluate.errors import EvaluationError
from tests.support.evaluation import Module
from tests.support.runaways import CIRCULAR, RUNAWAYS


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
