"""Files as people save and name them."""

import os
import sys

import pytest

from tests.support.godot import MAJORS, run_godot, write_project
from tests.support.sandbox import Sandbox, returning

FILES = {
    "a.lisp": ';; Café\n(defn go ()\n  (print "naïve"\n    Score))\n',
    "left_out.lisp": "(",
    "gdlisp.toml": '# Café\nexclude = [\n  "left_out.lisp",\n]\nruntime = "res://rt.gd"\n',
    "project.godot": '; Café\nconfig_version=4\n\n[autoload]\n\n  Score = "*res://score.gd"\n',
}
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: f"\ufeff{text}".replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "no final line break": str.rstrip,
}


def generated(root, files):
    return Sandbox(root, {"score.gd": "extends Node\n", **files}).synced().files("*.gd")


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_same_output(tmp_path, way):
    saved = {name: SAVED[way](text) for name, text in FILES.items()}
    assert generated(tmp_path / "saved", saved) == generated(tmp_path / "clean", FILES)


@pytest.mark.parametrize(
    "text, words",
    [
        (b'\n(defn f () "caf\xe9")\n', "legacy code page"),
        ("\n(defn f () “a”)\n", "curly"),
        ("\n<<<<<<< HEAD\n(defn f () 1)\n=======\n(defn f () 2)\n>>>>>>> other\n", "conflict"),
    ],
)
def test_a_source_that_cannot_be_meant_gets_its_cause_named(tmp_path, text, words):
    code, _, err = Sandbox(tmp_path, {"a.lisp": text}).run("sync")
    assert code == 1
    assert err.startswith("a.lisp:2:") and words in err.splitlines()[0]


@pytest.mark.parametrize("major", MAJORS)
def test_paths_may_hold_any_text_and_godot_runs_them(tmp_path, major):
    names = ["with space/a (1) [b]", "it's #1; 100%", "日本語/héros"]
    names += ['say "hi"'] if sys.platform != "win32" else []
    quoted = [name.replace('"', '\\"') for name in names]
    uses = "".join(f'(use "res://{name}.lisp" as M{n})\n' for n, name in enumerate(quoted))
    calls = " ".join(f"(M{n}/value)" for n in range(len(names)))
    main = f'(defclass Main (Node) main (defn _ready () (print "got " {calls}) ((@get-tree):quit)))\n'
    root = tmp_path / "my game [é]"
    write_project(root, major, "main.gd")
    files = {f"{name}.lisp": returning(n) for n, name in enumerate(names)}
    project = Sandbox(root, files | {"main.lisp": uses + main}).synced()
    assert project.sync().compiled == set()
    assert f"got {'0123'[: len(names)]}\n" in run_godot(major, root)


@pytest.mark.parametrize("written", ["lib/Util.lisp", "Lib/util.lisp", "lib/UTIL.gd"])
def test_an_import_in_another_letter_case_is_an_error(tmp_path, written):
    project = Sandbox(tmp_path, {"lib/util.lisp": "", "a.lisp": f'(use "res://{written}" as U)\n'})
    for _ in range(2):
        (error,) = project.sync("--force").diagnostics
        assert error["code"] == "wrong-case" and f"res://{written.lower()}" in error["hint"]


def test_sources_lie_outside_hidden_and_ignored_folders_and_other_projects(tmp_path):
    others = [".hidden/a.lisp", "ignored/deep/a.lisp", "ignored/.gdignore", "inner/a.lisp", "inner/project.godot"]
    others += ["a.lisp~", "#a.lisp#", "._a.lisp", "folder.lisp/readme.txt"]
    project = Sandbox(tmp_path, dict.fromkeys(others, "(") | {"a.lisp": ""})
    build = project.sync()
    assert (build.code, build.compiled) == (0, {"a.lisp"})


@pytest.mark.skipif(sys.platform == "win32", reason="making links needs special rights")
class TestLinks:
    def test_loops_end_and_each_folder_is_built_once(self, tmp_path):
        project = Sandbox(tmp_path / "project", {"lib/a.lisp": "", "../shared/b.lisp": "", "../outside.lisp": ""})
        links = {"lib/again": ".", "lib/up": "..", "above": "..", "alias": "lib", "self": "self", "shared": "../shared"}
        for link, target in links.items():
            (project / link).symlink_to(target)
        build = project.sync()
        assert (build.code, build.compiled) == (0, {"lib/a.lisp", "shared/b.lisp"})

    def test_a_dangling_link_and_a_pipe_are_errors_and_no_hang(self, tmp_path):
        project = Sandbox(tmp_path)
        (project / "link.lisp").symlink_to("nowhere")
        os.mkfifo(project / "pipe.lisp")
        assert project.sync().problems == [("link.lisp", "unreadable-file"), ("pipe.lisp", "unreadable-file")]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_name_that_is_not_unicode_is_an_error(tmp_path):
    project = Sandbox(tmp_path, {os.fsdecode(b"caf\xe9.lisp"): ""})
    code, _, err = project.run_apart("sync")
    assert code == 1 and "code: bad-file-name" in err


def test_a_source_over_the_limit_is_refused(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": " " * 10_000_001})
    assert project.sync().problems == [("a.lisp", "file-too-large")]
