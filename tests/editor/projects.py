"""The project that the editor tests open."""

import shlex

from tests.editor.remote import gdlisp
from tests.support.cases import gdlisp_command
from tests.support.godot import write_files, write_project

# It prints its answer whenever that changes, until it is stopped.
MAIN = """\
(defconst EDITION 1)

(defclass Main (Node) main
  (defvar told "")
  (defn answer ()
    "first")
  (defn _process (_delta)
    (unless (= @told (@answer))
      (set @told (@answer))
      (print "the game says " @told))))
"""
PLAY_HEADLESS = '\n[editor]\n\nrun/main_run_args="--headless"\n'
PRINT_AT_ONCE = "run/flush_stdout_on_print=true\n"


def make_project(folder, major):
    """A built project with the plugin. Its path holds what a shell would take for its own."""
    project = folder / "my $game's `größe`"
    write_project(project, major, "main.gd")
    with open(project / "project.godot", "a") as settings:
        settings.write(PRINT_AT_ONCE + (PLAY_HEADLESS if major == 4 else ""))
    write_files(project, {"main.lisp": MAIN})
    for command in ("init", "sync"):
        result = gdlisp(command, project)
        assert result.returncode == 0, result.stderr
    return project


def failed_status(diagnostics):
    return {"protocol": 1, "pid": None, "state": "failed", "build": 1, "modules": 7, "diagnostics": diagnostics}


def write_program(path, script):
    write_files(path.parent, {path.name: f"#!/bin/sh\n{script}\n"})
    path.chmod(0o755)
    return str(path)


def write_spy(path, log):
    """The real `gdlisp`, which first adds the name of its command to `log`."""
    return write_program(path, f'echo "$1" >>{shlex.quote(str(log))}\nexec {shlex.quote(gdlisp_command())} "$@"')
