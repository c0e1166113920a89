"""Every code has an entry in the manual, and a test. Those of the compiler have theirs here."""

import ast
import re

import pytest

from tests.errors.marked import reported
from tests.support.compiling import diagnostics_of
from tests.support.godot import REPOSITORY

FILES = {"lib.lisp": "(defn shown () 1)\n(defn hidden () private 1)\n", "lib2.lisp": "(defn shown () 2)", "a.txt": ""}
EXAMPLES = {
    "ambiguous-name": '(use "res://lib.lisp" open) (use "res://lib2.lisp" open) (defn f () («shown»))',
    "argument-count": "(defn f (a) «(f)»)",
    "assignment-as-test": "(dialect script) (def x 1) (if «(= x 2)» 3)",
    "bad-annotation": '(defclass C (Node) main (defn f () (annotate rpc «"anyone"») 1))',
    "bad-assignment": "(defconst K 1) (defn f () (set «K» 2))",
    "bad-call": "(defn f () («1» 2 3))",
    "bad-character": "(defn f () 1«\u200b»)",
    "bad-encoding": "«»\0(\0)",
    "bad-escape": r'(defconst K "a«\q»")',
    "bad-export": "(defclass C (Node) main (defvar x (export «Object»)))",
    "bad-form": "(defn f () (let (x «1») x))",
    "bad-import": '(use "res://a.txt" «open»)',
    "bad-literal": "(defconst K «V{1}»)",
    "bad-modifier": "(defclass C () public «private»)",
    "bad-number": "(defconst K «9223372036854775808»)",
    "bad-override": "(defclass C (Node) «(defn _ready () static 1)»)",
    "bad-parameters": "(defn f (a «a») 1)",
    "bad-parent": "(defclass C («Vector2»))",
    "bad-path": '(use «"res://../a.lisp"»)',
    "bad-pattern": "(defn f (x) (match x («y» 1)))",
    "bad-syntax": "(defn f (x) (x «.» a b))",
    "comma-at-field": "(defclass C () (defvar a) (defn f (a) `(,@«a»)))",
    "compile-time-only": '(defn f () (print «(read-resource "res://a.txt")»))',
    "curly-quote": "(defn f () (print «“»a (b”))",
    "defined-too-late": "(defn f () («m»)) (defmacro m () 1)",
    "dotted-list": "(defn f () «(print . 1)»)",
    "duplicate-name": "(defn a-b () 1) (defn «a_b» () 2)",
    "extra-bracket": "(defn f () 1)«)»",
    "file-too-large": "«»" + " " * 10_000_001,
    "godot3-name": "(defclass C («Spatial»))",
    "macro-budget": "(defmacro m () (range 10000000000)) (defn f () «(m)»)",
    "macro-failed": "(defmacro m (x) x:car) (defn f () «(m 1)»)",
    "macro-output": '(defmacro m () (print "here")) (defn f () «(m)»)',
    "merge-conflict": "(defn f ()\n«<<<<<<<» HEAD\n  1)\n=======\n  2)\n>>>>>>> theirs\n",
    "misplaced-form": "«(print 1)»",
    "misplaced-unquote": "(defn f () [1«, 2», 3])",
    "missing-file": '(use «"res://nothing.lisp"»)',
    "needs-engine": "(defmacro m () (randi)) (defn f () «(m)»)",
    "no-loop": "(defn f () «(break)»)",
    "no-self": "(defn f () «self»)",
    "not-a-function": "(defn f () «#'when»)",
    "not-a-resource": '(defn f () (preload «"res://a.txt"»))',
    "not-a-type": "(defn f ((x «PI»)) x)",
    "not-awaited": "(defn f (o) (await o:ready)) (defn g (o) (print «(f o)»))",
    "not-constant": "(defconst K «(Node:new)»)",
    "not-ready": "(defclass C (Node) (defvar x «$Sprite»))",
    "private-name": '(use "res://lib.lisp" («hidden»))',
    "reserved-name": "(defn «sys/f» () 1)",
    "too-deep": "(" * 400 + "«(»" + ")" * 401,
    "type-mismatch": '(defn f () «(+ 1 "a")»)',
    "unclosed-bracket": "«(»defn f () (print 1)",
    "unclosed-comment": "«#|» (defn f () 1)",
    "unclosed-string": '(defn f () «"»a)',
    "unknown-entry": "(defenum E A) (defn f () E:«B»)",
    "unknown-function": "(defn f () («g»))",
    "unknown-import": '(use "res://lib.lisp" («nothing»))',
    "unknown-label": "(dialect script) (goto «end»)",
    "unknown-member": "(defn f () «(Vector2:new)»)",
    "unknown-variable": "(defn f () «x»)",
    "wrong-bracket": "(defn f () [1 2«)»)",
    "wrong-case": '(use «"res://Lib.lisp"»)',
}
_MAKERS = (
    "CompileError",
    "EvaluationError",
    "Diagnostic",
    "diagnose",
    "error",
    "warn",
    "_about",
    "_replace",
    "Refusal",
)


def codes_in_the_source():
    found = set()
    for path in (REPOSITORY / "gdlisp_watch").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "attr", getattr(node.func, "id", "")) in _MAKERS:
                given = [*node.args[:3], *(each.value for each in node.keywords if each.arg == "code")]
                found.update(each.value for each in given if isinstance(each, ast.Constant))
    return {text for text in found if re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)+", str(text))}


@pytest.mark.parametrize("code", EXAMPLES)
def test_code(code):
    assert [each.code for each in reported(EXAMPLES[code], FILES)] == [code]


def test_a_message_is_one_line_whatever_it_quotes():
    (found,) = diagnostics_of('(use "res://a\nb.lisp")')
    assert found.message == "there is no file `res://a\\nb.lisp`"


def test_a_flood_of_errors_is_cut_short():
    found = diagnostics_of("(defn f ()\n" + "(print x)\n" * 1000 + ")")
    assert [each.code for each in found] == ["unknown-variable"] * 200 + ["too-many-errors"]


def test_a_flood_of_warnings_hides_no_error():
    found = diagnostics_of("(defn f ()\n" + "(funcall 'f)\n" * 1000 + "x)")
    assert [each.code for each in found if each.severity == "error"] == ["unknown-variable"]


def test_the_docs_list_exactly_the_codes_of_the_source():
    pages = "\n".join(page.read_text(encoding="utf-8") for page in (REPOSITORY / "docs").glob("*.md"))
    tables = "".join(re.findall(r"^\| code \|.*\n(?:\|.*\n)+", pages, re.M))
    documented = re.findall(r"^\| `([a-z0-9-]+)` ", tables, re.M)
    assert set(documented) == codes_in_the_source()


def test_every_code_has_a_test():
    tests = "".join(path.read_text(encoding="utf-8") for path in (REPOSITORY / "tests").rglob("test_*.py"))
    assert {code for code in codes_in_the_source() if not re.search(rf'("|code: ){code}\b', tests)} == set()
