"""The project's global names and files, in each way that Godot can write them."""

import unicodedata

import pytest

from gdlisp_watch.engine.game.words import class_name_in, methods_in
from tests.checks.scenes import codes, scene
from tests.support.sandbox import Sandbox

FADER = "extends Control\nfunc fade(seconds):\n\tpass\n"
USER = {"user.lisp": "(defn f () (Fader:fade 1))"}


def _autoload(place):
    return f'[autoload]\nFader="*{place}"\n'


@pytest.mark.parametrize(
    "files",
    [
        {"project.godot": "config_version=5\n" + _autoload("uid://f"), "fader.gd.uid": "uid://f\n"},
        {"project.godot": "config_version=5\n" + _autoload("uid://s"), "s.tscn": scene("F Control fader.gd", uid="s")},
        {
            "override.cfg": _autoload("res://child.tscn"),
            "child.tscn": scene("F - s.tscn"),
            "s.tscn": scene("F Control fader.gd"),
        },
    ],
    ids=["a script's uid", "a scene's uid", "override.cfg and an inherited scene"],
)
def test_an_autoload_is_known(tmp_path, files):
    project = Sandbox(tmp_path, {"fader.gd": FADER, **USER, **files}).synced()
    project.write({"fader.gd": FADER.replace("fade", "fades")})
    assert project.sync().problems == [("user.lisp", "unknown-member")]


def test_a_uid_that_comes_to_name_another_file(tmp_path):
    files = {"project.godot": "config_version=5\n" + _autoload("uid://f"), "fader.gd.uid": "uid://f\n"}
    project = Sandbox(tmp_path, {"fader.gd": FADER, "other.gd": "extends Control\n", **USER, **files}).synced()
    project.move("fader.gd.uid", "other.gd.uid")
    assert project.sync().problems == [("user.lisp", "unknown-member")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Up.GD", "class_name Up\n"),
        ("up.gd", "'''\nclass_name Down\n'''\n@abstract class_name \\\n\tUp\n"),
        ("Up.cs", "// [GlobalClass] class Down\n[Tool, GlobalClass]\npublic partial class Up : Node {}\n"),
    ],
)
def test_a_global_class_is_known(tmp_path, name, text):
    project = Sandbox(tmp_path, {"user.lisp": "(defn f (x) (instance? x Up))", name: text}).synced()
    (project / name).unlink()
    assert project.sync().problems == [("user.lisp", "unknown-variable")]


def test_a_plain_class_of_c_sharp_is_no_global(tmp_path):
    files = {
        "user.lisp": "(defn f () Up)",
        "Up.cs": '[GlobalClass] class Down {}\nclass Up { string s = "GlobalClass"; }',
    }
    assert codes(tmp_path, files) == ["unknown-variable"]


def test_a_decomposed_name_gives_the_same_header(tmp_path):
    headers = set()
    for form in ("NFC", "NFD"):
        name = unicodedata.normalize(form, "héros")
        files = {f"{name}.lisp": "(defn f () 1)", "user.lisp": '(use "res://héros.lisp")\n(defn g () (héros/f))'}
        project = Sandbox(tmp_path / form, files).synced()
        headers.add(project.read(f"{name}.gd").partition("\n")[0])
        assert project.build("check", "--outputs").diagnostics == []
        (project / f"{name}.lisp").unlink()
        project.sync()
        assert not (project / f"{name}.gd").exists()
    assert len(headers) == 1


def test_what_a_script_seems_to_define():
    text = "var xs: Array[int]\nfunc a(\n\tn,\n) -> void:\n\tvar f = func b(): pass\n\tawait f\nfunc c():\n\tpass\n"
    assert class_name_in(text) is None
    assert methods_in(text) == {"typed xs", "defined a", "void a", "waits a", "defined b", "waits b", "defined c"}
