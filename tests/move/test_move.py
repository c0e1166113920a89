"""`gdlisp move`."""

import json
import os
import sys

import pytest

from tests.support.godot import run_godot, write_project
from tests.support.sandbox import Sandbox, command_bound_by_permissions, returning

SCENE = """\
[gd_scene load_steps=2 format=3]

[ext_resource type="Script" uid="uid://cfalling" path="res://falling.gd" id="1"]
[ext_resource type="Script" path="res://falling.gd.d/other.gd" id="2"]

; path="res://falling.gd"
[node name="Rock" type="Label"]
text = "res://falling.gd"
script = ExtResource("1")
"""
USER = """\
; (use "res://falling.lisp")
(use "res://falling.lisp" (value))
(defconst Script- (preload "res://falling.gd"))
(defn go () (print "res://falling.lisp") (value))
"""
FILES = {
    "falling.lisp": returning(1),
    "falling.gd.uid": "uid://cfalling\n",
    "falling.gd.d/other.gd": "extends Node\n",
    "rock.tscn": SCENE,
    "user.lisp": USER,
    "project.godot": 'config_version=5\n\n[autoload]\n\nFall="*res://falling.gd"\nname="res://falling.gd"\n',
}


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path / "project", FILES).synced()


@pytest.fixture
def moved(tmp_path):
    """The files after a plain move."""
    project = Sandbox(tmp_path / "expected", FILES).synced()
    assert project.run("move", "falling.lisp", "things/drop.lisp").code == 0
    return project.files()


def test_the_paths_follow_and_nothing_else_changes(project):
    code, out, err = project.run("move", "falling.lisp", "things/drop.lisp")
    assert code == 0
    assert out.replace(os.sep, "/").splitlines()[:-1] == [
        "moved falling.lisp to things/drop.lisp",
        "moved falling.gd to things/drop.gd",
        "moved falling.gd.uid to things/drop.gd.uid",
        "updated 2 paths in project.godot",
        "updated 1 path in rock.tscn",
        "updated 2 paths in user.lisp",
    ]
    places = [line.partition(":1: warning")[0] for line in err.splitlines()]
    assert places == ["rock.tscn:6", "rock.tscn:8", "user.lisp:1", "user.lisp:4"]
    assert project.read("rock.tscn") == SCENE.replace("res://falling.gd", "res://things/drop.gd", 1)
    assert project.read("user.lisp") == USER.replace('falling.lisp" (', 'things/drop.lisp" (').replace(
        "falling.gd", "things/drop.gd"
    )
    assert project.read("project.godot") == FILES["project.godot"].replace("falling", "things/drop")
    assert project.read("things/drop.gd.uid") == "uid://cfalling\n"
    assert project.build("check", "--outputs").problems == []


@pytest.mark.parametrize("builds", [False, True], ids=["unbuilt", "built"])
@pytest.mark.parametrize(
    "done", [[".lisp"], [".lisp", ".gd"], [".gd", ".gd.uid"], [".lisp", ".gd", ".gd.uid"]], ids=str
)
@pytest.mark.parametrize("named", [".lisp", ".gd"])
def test_it_finishes_a_move_that_was_begun(project, moved, named, done, builds):
    for ending in done:
        project.move(f"falling{ending}", f"things/drop{ending}")
    if builds:
        project.sync()
    assert project.run("move", f"res://falling{named}", f"res://things/drop{named}").code == 0
    assert project.files() == moved
    assert project.run("move", "falling.lisp", "things/drop.lisp").code == 0
    assert project.files() == moved


def test_of_two_ids_the_one_that_scenes_know_stays(project, moved):
    project.move("falling.lisp", "things/drop.lisp")
    project.write({"things/drop.gd.uid": "uid://cfresh\n"})
    assert project.run("move", "falling.lisp", "things/drop.lisp").code == 0
    assert project.files() == moved


def test_if_scenes_know_both_ids_they_come_to_agree(project):
    project.move("falling.lisp", "drop.lisp")
    project.write({"drop.gd.uid": "uid://cfresh\n", "new.tscn": SCENE.replace("cfalling", "cfresh")})
    project.run("move", "falling.lisp", "drop.lisp")
    assert project.read("rock.tscn") == project.read("new.tscn")
    assert project.files("*.uid") == {"drop.gd.uid": b"uid://cfresh\n"}


@pytest.mark.parametrize(
    "new, others, words",
    [
        ("user.lisp", {}, "user.lisp exists already"),
        ("drop.lisp", {"drop.gd": "extends Node"}, "drop.gd exists already"),
        ("drop.lisp", {"drop.gd.uid": "uid://x"}, "drop.gd.uid exists already"),
        ("drop", {}, "does not end in .lisp"),
        ("GDLisp.lisp", {}, "is the runtime library"),
        ("falling.lisp", {}, "is there already"),
        ("../drop.lisp", {}, "not a path inside the project"),
        (".hidden/", {}, "would be hidden"),
        ("raw", {"raw/.gdignore": ""}, "Godot ignores it"),
        ("rock.tscn/drop.lisp", {}, "nothing was moved"),
    ],
)
def test_a_refusal_changes_nothing(project, new, others, words):
    project.write(others)
    before = project.files()
    code, _, err = project.run("move", "falling.lisp", new)
    assert (code, words in err) == (2, True), err
    assert project.files() == before


def test_a_missing_file_and_a_folder_into_itself_are_refused(project):
    assert "there is no file or folder a.lisp, nor b.lisp" in project.run("move", "a.lisp", "b.lisp").err
    assert "into itself" in project.run("move", "falling.gd.d", "falling.gd.d/in").err


@pytest.mark.skipif(sys.platform != "linux", reason="needs setpriv")
def test_a_move_that_fails_half_way_is_taken_back(project):
    project.write({"zone/last.tscn": SCENE})
    before = project.files()
    (project / "zone").chmod(0o555)
    code, _, err = project.run_apart("move", "falling.lisp", "things/", command=command_bound_by_permissions())
    (project / "zone").chmod(0o755)
    assert (code, "permission denied" in err) == (2, True), err
    assert project.files() == before and not (project / "things").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_and_line_ends_are_kept(project, encoding):
    project.write({"user.lisp": USER.replace("\n", "\r\n").encode(encoding), "rock.tscn": SCENE.replace("\n", "\r\n")})
    before = project.files()
    assert project.run("move", "falling.lisp", "héros & co.lisp").code == 0
    assert "héros & co".encode(encoding)[-8:] in project.files()["user.lisp"]
    assert project.run("move", "héros & co.lisp", "falling.lisp").code == 0
    assert project.files() == before


def test_a_source_with_errors_follows_too(project):
    project.write({"user.lisp": '(use "res://falling.lisp" open)\n(defn go ('})
    assert project.run("move", "falling.lisp", "drop.lisp").code == 1
    assert project.read("user.lisp") == '(use "res://drop.lisp" open)\n(defn go ('


@pytest.mark.parametrize(
    "calls, new, form",
    [
        ("(dice/value)", "other/dice.lisp", '(use "res://other/dice.lisp")'),
        ("(dice/value)", "lib/die.lisp", '(use "res://lib/die.lisp" as dice)'),
        ("(lib/dice/value)", "dice.lisp", '(use "res://dice.lisp" as lib/dice)'),
        ("(dice/value) (lib/dice/value)", "d.lisp", '(use "res://d.lisp" as dice) (use "res://d.lisp" as lib/dice)'),
    ],
)
def test_the_names_that_a_path_gave_are_kept(tmp_path, calls, new, form):
    files = {"lib/dice.lisp": returning(1), "a.lisp": f'(use "res://lib/dice.lisp")\n(defn go () {calls})'}
    project = Sandbox(tmp_path, files)
    assert project.run("move", "lib/dice.lisp", new).code == 0
    assert project.read("a.lisp") == f"{form}\n(defn go () {calls})"


@pytest.mark.parametrize("is_done", [False, True], ids=["whole", "begun"])
def test_a_folder_with_relative_paths(tmp_path, is_done):
    files = {
        "base.lisp": returning(1),
        "parts/a.lisp": '(use "../base.lisp" as B) (use "b.lisp" as C) (defn go () (B/value))',
        "parts/b.lisp": returning(2),
        "parts/b.tres": '[gd_resource type="Resource" format=3]\n[ext_resource type="Script" path="../base.gd" id="1"]',
        "parts2/c.lisp": '(use "../parts/b.lisp" as B) (use "res://parts2/d.lisp") (defn go () (load "res://parts/b.tres"))',
        "parts2/d.lisp": "",
    }
    project = Sandbox(tmp_path, files)
    if is_done:
        project.move("parts", "deep/er")
    for _ in range(2):
        report = json.loads(project.run("move", "parts", "deep/er", "--format", "json").out)
        assert report["status"]["diagnostics"] == []
        assert project.read("deep/er/a.lisp") == files["parts/a.lisp"].replace("../", "../../")
        assert project.read("deep/er/b.tres") == files["parts/b.tres"].replace("../", "../../")
        assert project.read("parts2/c.lisp") == files["parts2/c.lisp"].replace("parts/", "deep/er/")


def test_a_folder_that_was_moved_into_another(tmp_path):
    project = Sandbox(tmp_path, {"b/a/x.lisp": returning(1), "y.lisp": '(use "res://a/x.lisp" open)'})
    assert project.run("move", "a", "b").code == 0
    assert project.read("y.lisp") == '(use "res://b/a/x.lisp" open)'


def test_the_game_plays_after_a_move_with_no_editor_to_see_it(tmp_path):
    write_project(tmp_path, 4, "main.gd")
    files = {
        "lib/greeter.lisp": '(defclass Greeter () main global (defn text () "hello"))',
        "main.lisp": "(defclass Main (Node) main (defn _ready () (print ((Greeter:new):text)) ((@get-tree):quit)))",
    }
    project = Sandbox(tmp_path, files).synced()
    run_godot(4, tmp_path, "--import", seconds=240)
    project.edit("main.tscn", ' path="', f' uid="{project.read("main.gd.uid").strip()}" path="')
    assert project.run("move", "lib", "parts").code == project.run("move", "main.lisp", "parts/").code == 0
    assert project.run("move", "main.tscn", "parts/").code == 0
    assert run_godot(4, tmp_path).splitlines()[1:] == ["", "hello"]
