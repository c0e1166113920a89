"""`gdlisp trace`, on the run-time errors of real engines."""

import json
import re

import pytest

from tests.support.godot import MAJORS, run_godot, write_project
from tests.support.sandbox import Sandbox

FILES = {
    "my lib/risky (1).lisp": """\
(defmacro field-of (object)
  `(access-slot ,object missing))

(defn in-function (object)
  (print "before")
  (print object:missing))

(defn in-lambda (object)
  (let ((later (lambda ()
                 (print "before")
                 (print object:missing))))
    (funcall later)))

(defn in-macro (object)
  (print "before")

  (print (field-of object)))
""",
    "main.lisp": """\
(use "res://my lib/risky (1).lisp" open)

(defclass Main (Node) main
  (defn _ready ()
    ((@get-tree):quit)
    (in-function self)
    (in-lambda self)
    (in-macro self)))
""",
}
RISKY = "my lib/risky (1)"


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path, FILES).synced()


def first_use_of_missing(project):
    lines = project.read(f"{RISKY}.gd").split("\n")
    return f"{RISKY}.gd:{next(number for number, line in enumerate(lines, 1) if '.missing' in line)}"


@pytest.mark.parametrize("major", MAJORS)
def test_run_time_errors_point_to_the_lisp(tmp_path, major):
    write_project(tmp_path, major, "main.gd")
    project = Sandbox(tmp_path, FILES).synced()
    output = run_godot(major, tmp_path)
    code, traced, _ = project.run_apart("trace", input=output.encode())
    assert code == 0
    assert re.findall(r"at: .*\(my lib/risky \(1\)\.lisp:(\d+):\d+\)", traced) == ["6", "11", "17"]
    assert f"{RISKY}.gd:" not in traced and "main.gd:" not in traced
    assert len(traced.splitlines()) == len(output.splitlines())


def test_all_else_passes_through_byte_for_byte(project):
    project.write({"mine.gd": "extends Node\n"})
    text = b"res://mine.gd:1 res://gone.gd:2 res://main.gd:9999 res://GDLisp.gd:3\r\n\xff\x1b[0m no end"
    assert project.run_apart("trace", input=text).out.encode(errors="surrogateescape") == text


def test_one_location_as_a_path_or_a_resource_with_or_without_the_cache(project):
    location = first_use_of_missing(project)
    assert project.run("trace", location).out.startswith(f"{RISKY}.lisp:6:")
    (project / ".gdlisp/cache").unlink()
    found = json.loads(project.run("trace", "--format", "json", f"res://{location}").out)
    assert (found["file"], found["line"]) == (f"res://{RISKY}.lisp", 6)


def test_it_follows_a_source_whose_lines_moved_without_changing_the_output(project):
    project.edit(f"{RISKY}.lisp", "(defn in-function", "\n\n(defn in-function")
    assert project.run("trace", first_use_of_missing(project)).out.startswith(f"{RISKY}.lisp:8:")


def test_the_last_good_file_is_traced_while_its_source_is_broken(project):
    project.append(f"{RISKY}.lisp", "(")
    project.sync()
    assert project.run("trace", first_use_of_missing(project)).out.startswith(f"{RISKY}.lisp:6:")


def test_it_does_not_guess(project):
    project.append("main.gd", "# mine\n")
    project.write({"mine.gd": "extends Node\n"})
    answers = [project.run("trace", location) for location in ("main.gd:3", "mine.gd:1", f"{RISKY}.gd:9999")]
    assert [(code, out) for code, out, _ in answers] == [(1, ""), (2, ""), (2, "")]
    for (_, _, err), words in zip(answers, ("has been edited", "was not generated", "has no line"), strict=True):
        assert words in err
