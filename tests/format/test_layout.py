"""Each sample is formatted already. The formatter must restore it from a copy without indentation."""

import re
from textwrap import dedent

import pytest

from gdlisp_watch.ide.features.formatting import formatted, indent_edit
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.format.formatter import format_text

SAMPLES = """
    (defclass Door (Node2D) main
      ;; How far it is open.
      (defvar gap 0.0 (export)
        (setter (value)
          (set @gap value)))
      (defsignal opened (by
                         when))

      (defn _ready ()
        ($Area:body-entered:connect (lambda (body)
                                      (@open body)))
        ((@get-tree):create-timer 1
                                  #f)))
    ---
    (defn long
        (first second
         third)
      (let ((a 1)
            (b (if first
                   2
                   3)))
        (print
         a
         b)))
    ---
    (cond (ready (go)
           (stop))
          (#t 0))
    ---
    (cond
      (a b))
    ---
    (match event
      (QUIT (save)
       (quit))
      ([a
        b] {"x" 1
            "y" V{1
                  2}}))
    ---
    (labels ((walk (tree)
               (walk tree)))
      '(when a
        b)
      `(when ,a
         ,.b))
    ---
    (doto (Timer:new)
      (:set-wait-time 1
                      2))
    (unpack (a b) pair
      (when-let (x a)
        (-> x
            (:length))))
    ---
    (defmacro every (seconds &opt clock &rest body) body)
    (defmacro pair (a b) a)
    (every 1 clock
      (pair a
            b))
    ---
    (macrolet ((twice (&rest body)
                 body))
      (twice
        (go)))
    ---
    (defn doto (a b) a)
    (doto 1
          2)
    ---
    (dialect script)
    (def times (macro [count &rest body]
                 body))
    (times 2
      (do
        1))
    ---
    (defconst TABLE [
                     1
                     ])
"""


def indentation(text, line):
    edit = indent_edit(text, line, "res://a.lisp", {}.get)
    return edit and len(edit.text)


@pytest.mark.parametrize("sample", dedent(SAMPLES).lstrip().split("---\n"))
def test_indentation(sample):
    assert format_text(re.sub(r"(?m)^ +", "", sample)) == sample
    for number, line in enumerate(sample.splitlines(), 1):
        if line:
            assert indentation(sample, number) == len(line) - len(line.lstrip())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("( f  a\t(g)(h) )  ", "(f a (g) (h))\n"),
        ("(f ' a @ b , @c)\n\n\n", "(f 'a @b , @c)\n"),
        ("(f  :key)", "(f :key)\n"),
        ('  (f "a  \n   b"   #|  x\n y |# c)', '(f "a  \n   b" #|  x\n y |# c)\n'),
        ("(a);x  \n(bc)   ; y\n\n\n(d)", "(a) ;x\n(bc)   ; y\n\n\n(d)\n"),
        ("  (a) ; one\n      ; two\n   ; own", "(a) ; one\n    ; two\n; own\n"),
        ("   =======", " =======\n"),
        (" \n", ""),
        ("(a\r\nb\nc)\r\n(d)", "(a\r\n b\n c)\r\n(d)\r\n"),
    ],
)
def test_spacing(before, after):
    assert formatted(before, "res://a.lisp", {}.get) == after


@pytest.mark.parametrize(
    ("use", "name"),
    [
        ('"res://lib/m.lisp"', "m/every"),
        ('"res://lib/m.lisp"', "lib/m/every"),
        ('"m.lisp" open', "every"),
        ('"../lib/m.lisp" as M', "M/every"),
        ('"res://lib/m.lisp" (every)', "every"),
        ('"res://lib/m.lisp" ((every function as each))', "each"),
    ],
)
def test_an_imported_macro_is_indented_by_its_body(use, name):
    files = {"res://lib/m.lisp": b"(defmacro every (seconds &rest body) body)"}
    assert formatted(f"(use {use})\n({name} 1\nx)", "res://lib/a.lisp", files.get).endswith("1\n  x)\n")


def test_a_syntax_error_is_raised():
    with pytest.raises(CompileError, match="never closed"):
        format_text("(a")


def test_half_typed_text_has_an_indentation():
    assert indentation("(defn a (\n(defn b ()\n  (when x\n", 4) == 4
    assert indentation('(print "a\nb")', 2) is None
