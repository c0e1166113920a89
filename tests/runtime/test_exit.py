"""What a module keeps is freed when the game ends, while the engine takes its scripts apart."""

import os
import shutil
import subprocess

import pytest

from tests.support.godot import headless_command, private_home, release_template, write_project
from tests.support.sandbox import Sandbox

EVENTS = """
(defobject Events () (defsignal scored (n)) (defvar held) (defvar table {}))
(defobject Hub (Node) (defsignal rang) (defvar held))
(deflazy hooks [])
(deflazy box (Cell:new ()))
"""
MAIN = """
(use "res://events.lisp" open)
(deflazy pairs (list 1 'two (lambda () 3) '(4 5)))
(deflazy long (array->list (range 100000)))
(defobject Keeper Reference (defvar pairs (list 1 2 3)))
(defn gather (&arr all) all)
(defclass Main (Node) main
  (defvar own '(a b c))
  (defn _ready ()
    (print "kept " (+ (len pairs) (len long) (len Keeper:pairs) (len @own)))
    (print (instance? 1 Number) (typeof self) (typeof (Reference:new)))
    (let ((total 0))
      (connect>> Events "scored" (lambda (n) (update total (+ n))))
      (connect1>> Hub "rang" (lambda () total))
      ONLY-GODOT-4
      (when ADOPTED (@add-child Hub))
      (set Events:held (lambda () total))
      (set Hub:held (lambda () @own))
      (set (elt Events:table "f") #'gather)
      (hooks:append (lambda () (list total)))
      (set box:contents (new Reference (defn total () total))))
    (Events:emit-signal "scored" 1)
    (connect>> self "ready" (lambda () (print "last")))
    (quit)))
"""


@pytest.mark.parametrize("adopted", ["#t", "#f"])
@pytest.mark.parametrize("engine", ["godot4", "godot4-release", "godot3"])
def test_the_game_ends_without_an_error_or_a_leak(tmp_path, engine, adopted):
    """A node that is in no tree is never freed, as in GDScript. The engine warns of that, but must not crash."""
    major = int(engine[5])
    write_project(tmp_path, major, "main.gd")
    main = MAIN.replace("ONLY-GODOT-4", "(Events:scored:connect (lambda (n) (+ n total)))" * (major == 4))
    files = {"events.lisp": EVENTS, "main.lisp": main.replace("ADOPTED", adopted)}
    Sandbox(tmp_path, {**files, ".godot/global_script_class_cache.cfg": "list=[]\n"}).synced()
    command = [*headless_command(major), "--path", "."]
    if engine.endswith("release"):
        command = [shutil.copy(release_template(), tmp_path), "--headless"]
    env = {**os.environ, **private_home(tmp_path / ".home")}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0
    assert done.stderr == "" or adopted == "#f"
    assert "kept 100010" in done.stdout
    assert done.stdout.strip().endswith("last")
