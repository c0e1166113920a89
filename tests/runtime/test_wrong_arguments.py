"""A call that the library makes with the wrong arguments is an error of the engine's, as a direct call is."""

import pytest

from tests.support.cases import CaseProject, parse_cases
from tests.support.godot import MAJORS

DEFINITIONS = """
(defn one (a) (print "ran") a)
(defn typed ((items Array)) (print "ran") items)
(defn hide (value) value)
(defclass Bus () (defsignal rang (a b)))
(defn emitted (connect f) (let ((bus (Bus:new))) (funcall connect bus "rang" f) (bus:emit-signal "rang" 1 2)))
"""
CALLS = [
    "(apply #'one '(1 2))",
    "(apply #'one ())",
    "(apply #'one (range 9))",
    "(apply #'typed [1])",
    "(print (apply (lambda (a b) (one a)) [1]))",
    "(funcall (hide #'apply) #'one '(1 2))",
    "(funcall (hide #'funcall) #'one 1 2)",
    "(array/map (hide (lambda () (one 1))) [1])",
    "(list/fold (hide #'one) '(1 2))",
    "(array/sort [2 1] (hide (lambda (a b) (one a))))",
    "(emitted #'connect>> #'one)",
    "(emitted #'connect>> (lambda () (one 1)))",
    "(emitted #'connect>> (lambda (a b c d) (one a)))",
    "(emitted #'connect>> (lambda ((a Array) b) (one a)))",
    "(emitted #'connect1>> #'one)",
]


@pytest.mark.parametrize("major", MAJORS)
def test_each_is_reported_and_does_not_run(tmp_path, major):
    text = "".join(f"=== {call}\n{DEFINITIONS}(defn main () {call} ())\n--- prints\n" for call in CALLS)
    printed = CaseProject(parse_cases(text, "calls"), major, tmp_path).printed()
    outputs = dict(zip(CALLS, printed.values(), strict=True))
    assert {call: text for call, text in outputs.items() if "ERROR" not in text or "ran" in text.split("\n")} == {}
