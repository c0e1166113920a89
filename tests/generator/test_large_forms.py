"""The engines' parsers have limits of their own. Forms that are long, or as deep as we allow, still load and run."""

import pytest

from tests.support.cases import Case, CaseProject
from tests.support.godot import MAJORS

DEPTH = 390
LENGTH = 1000


def nested(start, inner, end, depth=DEPTH):
    return start * depth + inner + end * depth


def each(template):
    return " ".join(template.format(n=n) for n in range(LENGTH))


EXPRESSIONS = {
    "a long cond": (f"(cond {each('((= x (- {n} 998)) {n})')})", 999),
    "a long cond whose tests assign": (f"(cond {each('((> (update x (+ 1)) 900) {n})')})", 899),
    "a long match": (f"(match (+ x 900) {each('({n} {n})')})", 901),
    "a long sum": (f"(+ {each('x')})", LENGTH),
    "a long and": (f"(and {each('(+ x {n})')})", LENGTH),
    "a long or of tests": (f"(if (or {each('(= x (- {n} 998))')}) 1 0)", 1),
    "a long let*": (f"(let* ({each('(x (+ x 1))')}) x)", LENGTH + 1),
    "a long quoted list": (f"(len '({each('a{n} {n} ' * 5)}))", 10 * LENGTH),
    "a long array": (f"(len [{each('(same {n})')}])", LENGTH),
    "deep sums": (nested("(+ 1 ", "x", ")"), DEPTH + 1),
    "deep calls": (nested("(same ", "x", ")"), 1),
    "deep lets": (nested("(let ((x (+ x 1))) ", "x", ")"), DEPTH + 1),
    "deep first branches": (nested("(if x ", "7", " 0)"), 7),
    "deep second branches": (nested("(if (not x) 0 ", "7", ")"), 7),
    "deep statements": (nested("(when x (same x) ", "7", ")"), 7),
    "deep loops": (f"(progn {nested('(for _ 1 ', '(set x 7)', ')')} x)", 7),
    "deep arrays": (f"(len {nested('[', 'x', ']')})", 1),
    "deep quoted lists": (f"(len '{nested('(', 'a', ')')})", 1),
    "deep lambdas": (nested("(funcall (lambda () ", "x", "))", DEPTH // 2), 1),
    "deep ands and ors": (nested("(and x (or (not x) ", "7", "))", DEPTH // 2), 7),
}


@pytest.mark.parametrize("major", MAJORS)
def test_large_forms_run(tmp_path, major):
    module = "(defn same (x) x)\n(defn work (x) {})\n(defn main () (print (work 1)))"
    cases = [
        Case(name, {"main.lisp": module.format(expression)}, "prints", str(value))
        for name, (expression, value) in EXPRESSIONS.items()
    ]
    project = CaseProject(cases, major, tmp_path)
    assert {project.cases[folder].name: problem[:300] for folder, problem in project.problems().items()} == {}
