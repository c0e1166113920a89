"""What the cases of the script dialect cannot show: its warnings, its size, and its life under the watcher."""

import pytest

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from tests.support.evaluation import Module
from tests.support.godot import MAJORS, run_script
from tests.support.sandbox import Sandbox
from tests.support.watching import watching


def script(text):
    return f"(dialect script)\n{text}\n"


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("(def f (lam [x] x)) (f 1 2)", ["argument-count"]),
        ("(def g (lam [] (f))) (def f (lam [x] x))", ["argument-count"]),
        ("(def f (lam [x &rest more] x)) (f 1 2 3)", []),
        ("(def f (lam [x] x)) (= f +) (f 1 2)", []),
        ("(lam [f] (f 1 2) (= f (lam [x] x)))", []),
        ("(def len 3) (len [1])", ["bad-call"]),
        ("(def x 1) (if (= x 2) 3)", ["assignment-as-test"]),
        ("(def x 1) (def y 2) (while (not (= x y)) 3)", ["assignment-as-test"]),
        ("(def x 3) (while (= x (- x 1)) x)", []),
    ],
)
def test_code_that_can_hardly_be_meant_gets_a_warning(text, codes):
    found = Module(script(text)).expander.diagnostics
    assert [(each.severity, each.code) for each in found] == [("warning", code) for code in codes]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("(def double (lam [x] x)) (dobule 1)", "`double`"),
        ("(pritn 1)", "`print`"),
        ("True", "`true`"),
        ("(= x 1)", "`(def x ...)`"),
        ("(def (f x) x)", "(def name (lam ["),
        ("(fn [x] x)", "(lam ["),
        ("(setq x 1)", "`(= name value)`"),
        ("(defvar x 1)", "`(def name value)`"),
        ("(map abs [1])", "`array/map`"),
        ("(label again) (goto agian)", "`again`"),
    ],
)
def test_a_mistake_gets_one_error_with_its_fix(text, hint):
    [error] = Module(script(text)).errors
    assert hint in error.hint


@pytest.mark.parametrize("major", MAJORS)
def test_a_long_script_runs(tmp_path, major):
    steps = [f"(label at-{n}) (def v{n} (+ sum 1)) (= sum v{n}) (goto at-{n + 1})" for n in range(300)]
    plain = [f"(def w{n} sum) (= sum (+ w{n} 1))" for n in range(300)]
    text = script("\n".join(["(def sum 0)", *steps, "(label at-300)", "(do", *plain, ")"]))
    assert on_deep_stack(lambda: Module(text, major).call()) == 600
    project = Sandbox(tmp_path, {"long.lisp": text}, major).synced()
    assert run_script(major, project.root, 'func main():\n\tprint(load("res://long.gd").main())\n') == "600\n"


def test_the_watcher_follows_imports_in_both_directions(tmp_path):
    files = {
        "lib.lisp": "(defmacro start () 1000)",
        "job.lisp": script('(use "res://lib.lisp" open)\n(def n (start))\n(+ n 234)'),
        "caller.lisp": '(use "res://job.lisp")\n(defn run () (job/main))',
        "baker.lisp": '(use "res://job.lisp")\n(defmacro baked () (job/main))\n(defn run () (baked))',
    }
    project = Sandbox(tmp_path, files)
    with watching(project) as watch:
        project.edit("lib.lisp", "1000", "5000")
        watch.until_holds("baker.gd", 5234)
        assert all("caller.lisp" not in build.compiled for build in watch.builds_since(1))
        project.edit("job.lisp", "(+ n 234)", "(goto end)")
        watch.until(lambda: any(("job.lisp", "unknown-label") in build.problems for build in watch.builds))
        project.write({"job.lisp": "(defn main () 777)"})
        watch.until_holds("baker.gd", 777)
        watch.until_problems([])
