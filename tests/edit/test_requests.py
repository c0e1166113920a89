"""`gdlisp edit`, as the plugin calls it."""

import json

import pytest

from tests.support.godot import run_script
from tests.support.sandbox import Sandbox

HERO = """\
(defclass Hero (Node) main
  (defvar lives 3)

  (defn hurt (amount)
    ;; It may be nothing.
    (when (> amount 0)
      (print "ouch"
             amount))
    (print "done"))

  (defn heal ()
    (print "ah")))
"""


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path / "game", {"hero.lisp": HERO})


def ask(project, request, **fields):
    file = project.root.parent / "request.json"
    file.write_text(json.dumps(fields))
    code, out, err = project.run("edit", request, str(file), "--project", str(project.root))
    assert (code, err, out.isascii()) == (0, "", True)
    return json.loads(out)


def add_method(project, name="_on_hit", parameters=(), **fields):
    return ask(project, "add-method", source="res://hero.lisp", name=name, parameters=parameters, classes=[], **fields)


def test_a_handler_gets_the_parameters_and_the_types_that_lisp_can_name(project):
    parameters = ["body: Node2D", "shape_index:int", "items: Array[int]", "extra_arg_0: Nil", "plain"]
    assert add_method(project, "_on_body_entered", parameters) == {"line": 15, "column": 5}
    head = "(defn _on-body-entered ((body Node2D) (shape-index Int) items extra-arg-0 plain)"
    assert project.read("hero.lisp") == f"{HERO[:-2]}\n\n  {head}\n    ()))\n"
    call = 'func main():\n\tvar hero = load("res://hero.gd").new()\n\tprint(hero._on_body_entered(null, 1, 2, 3, 4))\n'
    assert run_script(4, project.root, call + "\thero.free()\n") == "<null>\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(defclass A () main) ; note\n", "(defclass A () main ; note\n\n  (defn _on-hit ()\n    ()))\n"),
        ("(defclass A () main ; note\n  )", "(defclass A () main ; note\n\n  (defn _on-hit ()\n    ()))"),
        ("; é\r\n(defclass A () main)\r\n", "; é\r\n(defclass A () main\r\n\r\n  (defn _on-hit ()\r\n    ()))\r\n"),
        ("(defclass A () main (progn (defn _on_hit () 1)))", "(defclass A () main (progn (defn _on_hit () 1)))"),
        (
            "(defclass A () main)\n(defclass B ())\n",
            "(defclass A () main\n\n  (defn _on-hit ()\n    ()))\n(defclass B ())\n",
        ),
    ],
)
def test_the_rest_of_the_text_stays_as_it_is(project, before, after):
    project.write({"hero.lisp": before})
    add_method(project)
    assert project.read("hero.lisp") == after


def test_an_unsaved_text_is_saved_with_the_handler(project):
    add_method(project, text=HERO.replace("lives 3", "lives 9"))
    assert "lives 9" in project.read("hero.lisp")
    assert "func _on_hit(" in project.read("hero.gd")


@pytest.mark.parametrize(("text", "words"), [(HERO[:-2], "cannot be read at line"), ("(defn f ())", "marked `main`")])
def test_a_module_without_a_whole_main_class_is_left_alone(project, text, words):
    assert words in add_method(project, text=text)["problem"]
    assert project.read("hero.lisp") == HERO


def test_starters_of_every_kind_of_parent_run(project):
    project.write({"base.gd": "extends Node2D\n"})
    parents = {
        "timer": ("Timer", True),
        "deep/2d stuff": ("Resource", False),
        "other/hero": ("res://hero.lisp", True),
        "child": ("res://base.gd", True),
    }
    for name, (parent, is_node) in parents.items():
        assert ask(project, "new-script", source=f"res://{name}.lisp", parent=parent, is_node=is_node, classes=[]) == {}
    assert project.run("check", "--strict", str(project.root)).code == 0
    lines = "".join(f'\tprint(load("res://{name}.gd").get_instance_base_type())\n' for name in parents)
    assert run_script(4, project.root, f"func main():\n{lines}").split() == ["Timer", "Resource", "Node", "Node2D"]


@pytest.mark.parametrize("source", ["res://hero.lisp", "res://base.lisp", "res://a.txt", "res://../a.lisp"])
def test_a_starter_replaces_nothing_and_stays_in_the_project(project, source):
    project.write({"base.gd": "extends Node2D\n"})
    before = project.files()
    assert ask(project, "new-script", source=source, parent="Node", is_node=True, classes=[])["problem"]
    assert project.files() == before


def test_a_move_is_finished_also_in_unsaved_texts(project):
    project.write({"user.lisp": '(use "res://hero.lisp" as H)\n', "other.gd": 'const A = "res://hero.gd"\n'})
    project.run("sync", str(project.root))
    moves = [[f"res://hero.{ending}", f"res://cast/hero.{ending}"] for ending in ("gd", "lisp")]
    for old, new in moves:
        project.move(old[6:], new[6:])
    unsaved = {"res://user.lisp": '(use "res://hero.lisp" as H)\n(half'}
    answer = ask(project, "move", moves=moves, unsaved=unsaved, open_scenes=["res://gone.tscn"])
    assert answer == {
        "unsaved": {"res://user.lisp": '(use "res://cast/hero.lisp" as H)\n(half'},
        "moved": moves[::-1],
        "edited": ["res://user.lisp"],
        "notices": ["The old path of hero.lisp is left for you to change in other.gd:1."],
    }
    assert project.read("user.lisp") == '(use "res://cast/hero.lisp" as H)\n'


def test_a_breakpoint_stops_at_its_own_statement_or_the_nearest_of_its_function(project):
    project.run("sync", str(project.root))
    maps = ask(project, "line-maps", scripts=["res://hero.gd", "res://nothing.gd"])["maps"]
    assert list(maps) == ["res://hero.gd"]
    places, stops = maps["res://hero.gd"].values()
    lines = [places[stop - 1][0] if stop else None for stop in stops]
    assert lines[:12] == [None, None, None, 6, 6, 6, 7, 9, 9, 9, 12, 12]


def test_a_request_of_another_version_is_a_usage_error(project):
    project.write({"request.json": '{"colour": 1}'})
    code, _, err = project.run("edit", "move", str(project / "request.json"), "--project", str(project.root))
    assert code == 2 and "gdlisp init" in err
