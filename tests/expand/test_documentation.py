"""Which comments and strings document which definitions."""

import pytest

from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.expand.library import NoProject, library_for
from gdlisp_watch.expand.module import expand_module
from gdlisp_watch.syntax.reader import read
from tests.support.compiling import OPTIONS


def documentation(text):
    """By name, of all that has any. The script's own is under the empty name."""
    forms, _ = read(text, "res://main.lisp")
    expander = expand_module(
        "res://main.lisp", forms, OPTIONS[4], Recorder(NoProject()), library_for(OPTIONS[4]), text=text
    )
    assert expander.diagnostics == []
    parts = [own.definition for own in expander.defined] + [each for body in expander.classes for each in body.members]
    parts += [entry for part in parts for entry in getattr(part, "entries", ())]
    found = {part.name: part.doc for part in parts} | {"": expander.script_doc}
    return {name: doc for name, doc in found.items() if doc}


CASES = [
    (";; One.\n;;\n;;   Two.\n(defn f ())", {"f": "One.\n\n  Two."}),
    (";;; The file.\n\n; F.\n(defn f ())", {"": "The file.", "f": "F."}),
    ("\n\n;; The file.\n  \n(defn f ())", {"": "The file."}),
    ("(defn f ())\n\n;; A heading.\n\n(defn g ())", {}),
    ("(defn f ()) ; Of f's line.\n(defn g ())", {}),
    ('(defconst A "text\n; in a string")\n(defn g ())', {}),
    ('(defconst A #\\")\n;; G.\n(defn g () "a")', {"g": "G."}),
    ("(defn f ())\n#| One\n   two |#\n(defn g ())", {"g": "One\ntwo"}),
    (";; F.\n; gdlisp: ignore\n(defn f ())", {"f": "F."}),
    (";; F.\n(defn f ()) (defn g ())", {"f": "F."}),
    ('(defn f () "One\n  two." 1) (defn g () "Its value.")', {"f": "One\ntwo."}),
    (';; Above.\n(defn f () private "Inside." (returns Int) 1)', {"f": "Above.\n\nInside."}),
    ('(defmacro m () "M." 1)', {"m": "M."}),
    (";; E.\n(defenum E\n  ;; A.\n  A\n  ;; B.\n  (B 2) C)", {"E": "E.", "A": "A.", "B": "B."}),
    (";; C.\n(defclass C ()\n\t;; X.\n\t(defvar x)\n\t;; S.\n\t(defsignal s))", {"C": "C.", "x": "X.", "s": "S."}),
    ('(defclass C () abstract (defn f () abstract "F.") (defn g () "G." abstract))', {"f": "F.", "g": "G."}),
    ("(defclass C ()\n  ;; Get.\n  (defn (get x) () 1)\n  ;; Set.\n  (defn (set x) (v)))", {"x": "Get.\n\nSet."}),
    ("(defmacro m (name) `(defclass ,name () (defvar x)))\n;; C.\n(m C)", {"C": "C."}),
    ("(defmacro m (&rest members) `(defclass C () ,.members))\n(m\n  ;; X.\n  (defvar x))", {"x": "X."}),
]


@pytest.mark.parametrize(("text", "expected"), CASES, ids=[text for text, _ in CASES])
def test_documentation(text, expected):
    assert documentation(text) == expected
