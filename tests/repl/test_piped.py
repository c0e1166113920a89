"""The REPL, with its input from a pipe."""

import io
import re
import subprocess

import pytest

from tests.support.sandbox import COMMAND, Run, Sandbox

LIBRARY = """\
(defconst LIMIT 5)
(defn triple (n) (* n 3))
(defn fail (n) (/ n 0))
(defmacro twice (form) `(progn ,form ,form))
"""


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path, {"lib.lisp": LIBRARY, "bad.lisp": "(defn f () (nope))"})


@pytest.fixture
def repl(project, monkeypatch):
    def run(lines, *options):
        """The lines may come from a generator, which acts between two inputs."""
        monkeypatch.setattr("sys.stdin", Pipe(lines.splitlines() if isinstance(lines, str) else lines))
        code, out, err = project.run("repl", *options)
        assert code == 0
        return Run(code, out.splitlines(), re.findall(r"^(.*?:\d+):\d+: (?:error|warning): (.*)", err, re.MULTILINE))

    return run


class Pipe(io.TextIOBase):
    def __init__(self, lines):
        self._lines = lines

    def __iter__(self):
        return (line + "\n" for line in self._lines)


def test_values_print_as_the_reader_takes_them(repl):
    values = ["1", "-2.5", "#t", "()", r'"a\n\"b\""', '[1 ["x"]]', '{"a" #f}', "V{0.1 2.0}", "(Color 1.0 0.5 0.0 1.0)"]
    assert repl([*values, "'(a (b) . c)"])[1:] == ([*values, "(a (b) . c)"], [])


def test_an_input_may_span_lines_and_hold_several_forms(repl):
    assert repl('(+ 1 ; one )\n   2) 4\n"a\n)"\n#| (\n|#\n\'\nx')[1:] == (["3", "4", r'"a\n)"', "x"], [])


def test_a_value_starts_a_line_of_its_own(repl):
    assert repl('(progn (printraw "a") 1)\n(progn (print "b") 2)').out == ["a", "1", "b", "2"]


def test_every_kind_of_definition_lasts(repl):
    lines = """(defn f () 1)
        (defconst A 2)
        (defenum Side left right)
        (defmacro m (x) `(+ ,x 1))
        (define-symbol-macro s '(m A))
        (defclass Box (Reference) (defvar size 4))
        (defobject counter (Reference) (defvar n 0))
        (set counter:n 5)
        [(f) A Side:right s (Box:new):size counter:n]"""
    assert repl(lines)[1:] == (["5", "[1 2 1 3 4 5]"], [])


def test_a_definition_is_replaced_for_the_code_that_uses_it(repl):
    lines = "(defconst A 1)\n(defn f () 10)\n(defn g () (+ A (f)))\n(g)\n(defn f () 20)\n(defconst A 2)\n(g)"
    assert repl(lines)[1:] == (["11", "22"], [])


def test_a_faulty_definition_leaves_the_old_one(repl):
    run = repl("(defn f () 1)\n(defn f () (nope))\n(f)\n(defn g () (nope))\n(g)")
    assert run.out == ["1"]
    assert [place for place, _ in run.err] == ["<input 2>:1", "<input 4>:1", "<input 5>:1"]


def test_definitions_of_one_input_can_use_one_another(repl):
    lines = """(progn (defn even? (n) (or (= n 0) (odd? (- n 1))))
                      (defn odd? (n) (and (/= n 0) (even? (- n 1)))))
               (even? 10)"""
    assert repl(lines)[1:] == (["#t"], [])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("(lenn 1)", "no function `lenn`"),
        (")", "closes nothing"),
        ("(/ 1 0)", "division by zero"),
        ("(Node:new)", "needs the running engine"),
        ("(labels ((f () (f))) (f))", "recursed too deeply"),
        ("(while #t 1)", "steps"),
        ("(macrolet ((m () '(m))) (m))", "does not end"),
        ('(use "res://none.lisp")', "no file"),
    ],
)
def test_an_error_returns_to_the_prompt(repl, mistake, message):
    run = repl(["(defconst A 7)", mistake, "A"])
    [(place, said)] = run.err
    assert (run.out, place) == (["7"], "<input 2>:1")
    assert message in said


def test_an_unfinished_last_input_is_an_error(repl):
    assert repl("1\n(+ 1")[1:] == (["1"], [("<input 2>:1", "this `(` is never closed")])


def test_quit_ends_it(repl):
    assert repl("1\n(defn leave () (quit))\n(leave)\n2")[1:] == (["1"], [])


def test_use_imports_a_module_and_writes_nothing(repl, project):
    before = set(project.root.rglob("*"))
    run = repl('(use "res://lib.lisp" open)\n(twice (print (triple LIMIT)))\n(fail 1)')
    assert run[1:] == (["15", "15", "()"], [("lib.lisp:3", "division by zero")])
    assert set(project.root.rglob("*")) == before


def test_use_shows_the_errors_of_a_module(repl):
    assert [place for place, _ in repl('(use "res://bad.lisp")').err] == ["bad.lisp:1", "<input 1>:1"]


def test_a_second_use_takes_in_an_edit(repl, project):
    def lines():
        yield from ['(use "res://lib.lisp")', "(defn f () (lib/triple 1))", "(f)"]
        project.edit("lib.lisp", "(* n 3)", "(* n 30)")
        yield from ["(f)", '(use "res://lib.lisp")', "(f)"]
        project.edit("lib.lisp", "(* n 30)", "(* n")
        yield from ['(use "res://lib.lisp")', "(f)"]

    run = repl(lines())
    assert run.out == ["3", "3", "30", "30"]
    assert [place for place, _ in run.err] == ["lib.lisp:2"]


def test_a_function_that_a_module_has_lost_is_an_error(repl, project):
    def lines():
        yield from ['(use "res://lib.lisp" (triple))', "(defn f () (triple 1))"]
        project.edit("lib.lisp", "triple", "thrice")
        yield from ['(use "res://lib.lisp")', "(f)", "(triple 1)", "(lib/thrice 1)"]

    run = repl(lines())
    assert (run.out, len(run.err)) == (["3"], 2)


def test_a_name_can_be_imported_anew_from_another_module(repl, project):
    project.write({"other.lisp": "(defn triple (n) [n n n])"})
    lines = '(use "res://lib.lisp" (triple))\n(triple 1)\n(use "res://other.lisp" (triple))\n(triple 1)'
    assert repl(lines)[1:] == (["3", "[1 1 1]"], [])


def test_it_follows_the_projects_engine(repl, project):
    assert repl("(str #t)").out == ['"true"']
    project.write({"project.godot": "config_version=4\n"})
    assert repl("(str #t)").out == ['"True"']


def test_the_script_dialect_keeps_its_variables_and_macros(repl):
    lines = """(def x 1)
        (def get (lam [] x))
        (def twice (macro [form] `(do ,form ,form)))
        (twice (= x (* x 3)))
        (do (def x 0))
        (get)
        (def x "new")
        (use "res://lib.lisp" (triple))
        [(get) (array/map triple [1])]"""
    assert repl(lines, "--dialect", "script")[1:] == (
        ["1", "#<a function>", "()", "9", "0", "9", '"new"', '["new" [3]]'],
        [],
    )


def test_a_lam_can_use_what_a_later_input_defines(repl):
    run = repl("(def f (lam [] (g)))\n(def g (lam [] 4))\n(f)", "--dialect", "script")
    assert (run.out[-1], run.err) == ("4", [("<input 1>:1", "`g` is null until it is defined")])


def test_a_goto_reaches_the_labels_of_its_own_input(repl):
    run = repl("(def n 0)\n(label a) (if (< (= n (+ n 1)) 3) (goto a)) n\n(goto a)", "--dialect", "script")
    assert run[1:] == (["0", "3"], [("<input 3>:1", "there is no label `a` here")])


def test_a_def_that_fails_defines_nothing(repl):
    run = repl(
        "(def x (nope))\nx\n(def len (/ 1 0))\n((lam [] (len [1])))\n(def y 1)\n(def y (/ 1 0))\ny",
        "--dialect",
        "script",
    )
    assert run.out == ["1", "1", "1"]
    assert [place for place, _ in run.err] == ["<input 1>:1", "<input 2>:1", "<input 3>:1", "<input 6>:1"]


def test_the_bare_command_needs_no_project_and_answers_each_line_at_once(tmp_path):
    with subprocess.Popen(COMMAND, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write('\ufeff(+ "grö" "ße")\r\n'.encode())
        process.stdin.flush()
        assert process.stdout.readline().decode().strip() == '"größe"'
        assert process.communicate(b"(str 1.0)", timeout=60)[0].strip() == b'"1.0"'
    assert process.returncode == 0
