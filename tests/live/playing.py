"""A real `gdlisp run`, with a headless game."""

import os
import subprocess
from contextlib import contextmanager
from itertools import count

from tests.support.godot import engine_program, private_home, write_project
from tests.support.sandbox import COMMAND, Sandbox
from tests.support.watching import wait_for

SCENE = """\
[gd_scene format=3]
[ext_resource type="Script" path="res://main.gd" id="1"]
[ext_resource type="Script" path="res://hero.gd" id="2"]
[node name="Main" type="Node"]
script = ExtResource("1")
[node name="Hero" type="Node2D" parent="."]
script = ExtResource("2")
[node name="Hat" type="Sprite2D" parent="Hero"]
"""
MAIN = """\
(defclass Main (Node) main
  (defvar frames 0)
  (defn _process (_delta)
    (update @frames (+ 1))))
"""
HERO = """\
(defclass Hero (Node2D) main
  (defsignal hurt (amount))
  (defvar top-speed 520.0)
  (defn fail (items)
    (elt items 7)))
"""


def make_game(folder, files=None, major=4, settings=""):
    write_project(folder, major, "main.gd")
    game = Sandbox(folder, {"main.lisp": MAIN} | ({"hero.lisp": HERO, "main.tscn": SCENE} if major == 4 else {}))
    game.append("project.godot", "run/flush_stdout_on_print=true\n" + settings)
    game.write(files or {})
    return game


def run_arguments(*options, major=4):
    return ["run", "--godot", engine_program(major), *options, "--", "--headless" if major == 4 else "--no-window"]


class Play:
    def __init__(self, process, log):
        self.process, self._log = process, log
        self._seen, self._marks = 0, count()

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def expect(self, text):
        """Gives all that has come since the last text that was expected, up to this one."""
        wait_for(lambda: text in self.output[self._seen :], lambda: f"no {text!r} in {self.output[self._seen :]!r}")
        before = self.output[self._seen :].partition(text)[0]
        self._seen += len(before + text)
        return before

    def send(self, text):
        self.process.stdin.write(f"{text}\n".encode())
        self.process.stdin.flush()

    def ask(self, text):
        """All that an input prints, on both streams."""
        mark = f'"mark {next(self._marks)}"'
        self.send(f"{text}\n{mark}")
        return self.expect(f"{mark}\n").removesuffix("\n")

    def save(self, game, name, old, new):
        """Gives what is said about the reload."""
        game.edit(name, old, new)
        said = self.expect("ok: compiled")
        self.expect("\n")
        return said


@contextmanager
def playing(game, *options, major=4):
    log = game.root.with_name(f"{game.root.name}.log")
    with open(log, "wb") as output:
        process = subprocess.Popen(
            [*COMMAND, *run_arguments(*options, major=major)],
            cwd=game.root,
            env=os.environ | private_home(game.root.with_name("home")),
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
        )
    play = Play(process, log)
    try:
        if "--repl" in options:
            play.ask("")
        yield play
        assert "Traceback" not in play.output
    finally:
        process.terminate()
        process.communicate()
