"""`gdlisp engine`, and what a build makes of its file."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.comparison import differences_between
from gdlisp_watch.engine.differences import write_differences
from gdlisp_watch.sync.engine.dump import dump_api
from gdlisp_watch.sync.engine.help import description
from tests.support.godot import engine_program, private_home, run_godot, write_project
from tests.support.sandbox import Sandbox

pytestmark = pytest.mark.xdist_group("own engine")
EXTENSION = """[configuration]
entry_symbol = "lamp_entry"
compatibility_minimum = "4.4"
[libraries]
linux = "{library}"
"""
MAIN = """
(defclass Main (Lamp) main
  (defn brightness ((other Lamp)) (other:glow 2))
  (defn _ready ()
    (print "glows " (@brightness self) " " Lamp:SHADE_RED " " (instance? self Lamp))
    ((@get-tree):quit)))
"""


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    for name, value in private_home(tmp_path / "home").items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("GODOT", raising=False)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lamp")
    write_project(folder, 4)
    run_godot(4, folder, "--dump-gdextension-interface")
    source = Path(__file__).with_name("lamp.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-I.", "-o", "lamp.so", source], cwd=folder, check=True)
    return (folder / "lamp.so").read_bytes()


def ask(project):
    return project.run("engine", "--godot", engine_program(4))


def test_an_extension_s_class_becomes_a_parent_and_a_type(tmp_path, library):
    write_project(root := tmp_path / "a gäme", 4, "main.gd")
    files = {
        "main.lisp": MAIN,
        "lamp/bin/lamp.so": library,
        "lamp/a.gdextension": EXTENSION.format(library="bin/lamp.so"),
    }
    project = Sandbox(root, files)
    project.edit("main.tscn", 'type="Node"', 'type="Lamp"')
    assert "`gdlisp engine`" in project.run("sync").err
    before = set(project.files())

    code, out, err = ask(project)
    assert (code, err) == (0, "") and out.startswith("wrote gdlisp.engine: ")
    assert set(project.files()) == {*before, "gdlisp.engine"}
    stored = project.read("gdlisp.engine")
    assert json.loads(stored)["classes"]["Lamp"]["methods"] == {"glow": [[["times", "int"]], "int", ""]}
    project.synced().write({".godot/extension_list.cfg": "res://lamp/a.gdextension\n"})
    assert "glows 14 3 true" in run_godot(4, root)

    assert "countdown" in description(str(root), "Timer")
    assert "```gdscript\n" in description(str(root), "Timer", "add_child")
    assert "`angle_rad`" in description(str(root), "", "sin")
    assert description(str(root), "Timer", "nothing") is None

    project.write({"lamp/a.gdextension": EXTENSION.format(library="res://lamp/bin/lamp.so")})
    assert ask(project).out.startswith("gdlisp.engine is up to date")

    shutil.rmtree(project / "lamp/bin")
    code, _, err = ask(project)
    assert code == 1 and err.startswith("lamp/a.gdextension: error: Godot could not load")
    assert project.read("gdlisp.engine") == stored


def test_another_version_s_names_are_known_from_the_file_alone(tmp_path):
    project = Sandbox(tmp_path)
    dump = dump_api(str(tmp_path), engine_program(4)).api
    if tuple(dump["header"][f"version_{part}"] for part in ("major", "minor", "patch")) == api_for(4).version:
        assert list(differences_between(api_for(4), dump)) == ["godot"]

    classes = {row["name"]: row for row in dump["classes"]}
    dump["classes"].remove(classes["AESContext"])
    dump["classes"].append(classes["Timer"] | {"name": "Stopwatch"})
    dump["singletons"].append({"name": "Watches", "type": "Stopwatch"})
    stop = next(row for row in classes["Timer"]["methods"] if row["name"] == "stop")
    stop["arguments"] = [{"name": "at", "type": "typedarray::int", "default_value": "[]"}]
    dump["utility_functions"].append({"name": "wobble", "return_type": "float"})
    dump["global_enums"].append({"name": "Mood", "values": [{"name": f"MOOD_{x}", "value": 1} for x in ("UP", "DOWN")]})
    next(row for row in dump["builtin_classes"] if row["name"] == "Vector2")["methods"].append({"name": "spin"})
    text = write_differences(differences_between(api_for(4), dump))

    api = api_for(4, text)
    assert api.signature("Timer", "stop").parameters == [("at", "Array[int]", "[]")]
    assert api.method("Timer", "start") == api_for(4).method("Timer", "start")
    assert api.property_type("Stopwatch", "process_callback") == "enum:Timer.TimerProcessCallback"
    assert api.is_read_only("Stopwatch", "time_left") and "spin" in api.void_type_methods

    project.write(
        {
            "new.lisp": "(defn f ((t Timer)) (t:stop [1]) (Watches:start) (V{1 2}:spin)"
            " [(Stopwatch:new) (wobble) Mood:UP])",
            "old.lisp": "(defn f () (AESContext:new))",
        }
    )
    assert {file for file, _ in project.sync().problems} == {"new.lisp"}
    project.write({"gdlisp.engine": text.replace("\n", "\r\n")})
    assert {file for file, _ in project.sync().problems} == {"old.lisp"}


@pytest.mark.parametrize(
    "text",
    [
        '<<<<<<< HEAD\n{"format": 1}',
        "[]",
        '{"format": 1, "classes": {"A": {"methods": {"f": [1, 2]}}}}',
        '{"format": 1, "classes": {"A": {"parent": "B"}, "B": {"parent": "A"}}}',
        '{"format": 2}',
    ],
)
def test_a_damaged_file_stops_the_build(tmp_path, text):
    build = Sandbox(tmp_path, {"gdlisp.engine": text}).sync()
    assert (build.code, build.problems) == (2, [("gdlisp.engine", "bad-engine-file")])


def test_a_damaged_file_is_written_again_and_a_later_release_s_is_kept(tmp_path):
    project = Sandbox(tmp_path, {"gdlisp.engine": "<<<<<<<"})
    assert ask(project).code == 0
    project.synced().write({"gdlisp.engine": '{"format": 2}'})
    code, _, err = ask(project)
    assert (code, project.read("gdlisp.engine")) == (2, '{"format": 2}') and "upgrade gdlisp" in err


def test_godot_is_found_by_the_flag_then_the_variable_then_the_path(tmp_path):
    project = Sandbox(tmp_path / "project")
    (tmp_path / "bin").mkdir()
    os.symlink(engine_program(3), tmp_path / "bin/godot")

    def complaint(*arguments, **variables):
        environment = {**os.environ, "PATH": str(tmp_path / "bin"), "HOME": str(tmp_path), **variables}
        code, _, err = project.run_apart("engine", *arguments, env=environment)
        assert code == 2
        return err

    assert "--godot names nothing, which is not a program" in complaint("--godot", "nothing", GODOT=engine_program(4))
    assert "GODOT names godot, which is Godot 3, and the project is for Godot 4" in complaint(GODOT="godot")
    assert "PATH was searched for godot4, godot" in (err := complaint()) and "bin/godot is Godot 3" in err


def test_godot_3_is_refused(tmp_path):
    code, _, err = Sandbox(tmp_path, major=3).run("engine")
    assert code == 2 and "for Godot 4" in err
