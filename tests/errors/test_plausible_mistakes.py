"""What we accept, Godot parses: each mistake in `mistakes/` is an error of ours, or gives a script that loads."""

from pathlib import Path

import pytest

from tests.support.compiling import MemoryProject, engine_complaints
from tests.support.godot import MAJORS

SHARED = {
    "common/old.gd": "extends Node\nsignal changed\nconst K = 1\nvar count: int = 0\nclass Part:\n\tvar size\n"
    "func method() -> void:\n\tpass\nstatic func make(n: int) -> int:\n\treturn n\n",
    "common/scene.tscn": '[gd_scene format=2]\n[node name="Scene" type="Node"]\n',
    "common/notes.txt": "not a resource\n",
    "common/lib.lisp": """(defconst SPEED 5) (defconst LIST [1]) (defenum Mode ON OFF) (deflazy config {})
        (defn helper ((n Int)) n) (defn wait () (yield (Engine:get-main-loop) "tree_changed"))
        (defclass Base (Node) main (defvar hp) (defn hit ((n Int)) (returns Int) n))""",
}
PRELUDE = """(use "res://common/old.gd" as Old) (use "res://common/scene.tscn" as Scene)
(defconst MAX 10) (defconst NAME "a") (defconst ITEMS [1 2]) (defconst TABLE {"a" 1}) (defconst ORIGIN V{0 0})
(defenum State IDLE RUN) (defn twice (n) (* 2 n)) (defn strict ((n Int)) (returns Int) n)
(defclass Inner () (defconst K 1) (defvar field) (defn method () 1) (defn create () static 1))
(defclass Needy () (defn _init ((n Int))))
"""
METHOD = """(defclass Main (Node2D) main (defconst LIMIT 3) (defvar hp 1 (type Int)) (defsignal died)
(defn (get read-only) () 1) (defn helper (a) a) (defn typed ((n Int)) n) (defn slow () (await @died) 1)
(defn f (x (n Int) (r Float) (s String) (v Vector2) (a Array) (d Dictionary) (node Node))
HERE (print HERE)))"""
SETTINGS = {
    "expressions": [PRELUDE + METHOD],
    "members": [
        PRELUDE + "(defclass Main (Node2D) main\nHERE)",
        PRELUDE + "(defclass Main (Node) main) (defclass Thing (Node2D)\nHERE)",
        PRELUDE + "(defclass Main () main\nHERE)",
    ],
    "modules": ["HERE"],
}


def mistakes(kind):
    lines = (Path(__file__).with_name("mistakes") / f"{kind}.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith(";")]


def refused_by_the_engine(kind, major, folder):
    files = {}
    origins = {}
    for number, mistake in enumerate(mistakes(kind)):
        for variant, setting in enumerate(SETTINGS[kind]):
            here = f"m{number}_{variant}"
            source = setting.replace("HERE", mistake.replace("res://HERE/", f"res://{here}/"))
            project = MemoryProject({f"{here}/main.lisp": source, **SHARED}, major)
            compiled = project.compile(f"{here}/main.lisp")
            if compiled.output and all(each.code != "not-a-resource" for each in compiled.diagnostics):
                files |= project.outputs()
                origins[f"{here}/main.gd"] = mistake
    assert origins
    return {origins[script]: text for script, text in engine_complaints(major, folder, files, origins).items()}


@pytest.mark.parametrize("major", MAJORS)
@pytest.mark.parametrize("kind", SETTINGS)
def test_the_engine_parses_what_we_accept(kind, major, tmp_path):
    assert refused_by_the_engine(kind, major, tmp_path) == {}
