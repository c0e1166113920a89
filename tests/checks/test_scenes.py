"""Scenes as inputs of the build: they change warnings, and compile nothing."""

import pytest

from tests.checks.scenes import codes, main_class, scene
from tests.support.sandbox import Sandbox

GOOD = scene("A Node2D a.gd", "Look Sprite2D position=Vector2(1,2)")
FILES = {
    "a.lisp": main_class("$Look:texture", "Node2D"),
    "a.tscn": GOOD,
    "user.lisp": "(defn f () (Hero:run 1))",
    "project.godot": 'config_version=5\n[autoload]\nHero="*res://a.tscn"\n',
}


def test_saving_a_scene_updates_the_warnings_and_compiles_nothing(tmp_path):
    project = Sandbox(tmp_path, FILES).synced()
    scripts = project.files("*.gd")
    for text, problems in [
        (GOOD.replace("(1,2)", "(3,4)"), []),
        (GOOD.replace('"Look"', '"Body"'), [("a.lisp", "unknown-node")]),
        (GOOD.replace("Sprite2D", "Label"), [("a.lisp", "unknown-member")]),
        (GOOD, []),
    ]:
        project.write({"a.tscn": text})
        build = project.sync()
        assert (build.problems, build.compiled, project.files("*.gd")) == (problems, set(), scripts)
        assert project.sync().problems == problems


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"RSCC\0\0\x01" + bytes(range(256)) * 100,
        GOOD.replace('"Look"', '"Body').encode(),
        GOOD.replace('[node name="Look"', '<<<<<<< HEAD\n[node name="Body"').encode(),
        GOOD.partition('[node name="Look"')[0].encode() + b'[node name="Bo',
        GOOD.replace('[node name="Look"', 'x = "' + "1, " * 17_000_000 + '"\n\n[node name="Look"').encode(),
        scene("A - a.tscn a.gd").encode(),
    ],
    ids=["empty", "binary", "open string", "conflict", "cut short", "50 MB", "inherits itself"],
)
def test_a_scene_that_cannot_be_read_gives_less_knowledge(tmp_path, content):
    assert codes(tmp_path, {"a.lisp": FILES["a.lisp"], "a.tscn": content}) == []


@pytest.mark.parametrize("damage", [b"", b"x", b"00000000[]\n"])
def test_damaged_results_are_found_again(tmp_path, damage):
    project = Sandbox(tmp_path, FILES | {"a.tscn": scene("A Node2D a.gd")})
    expected = project.sync().diagnostics
    whole = (project / ".gdlisp/checks").read_bytes()
    for data in (damage, whole[:-20] + damage):
        project.write({".gdlisp/checks": data})
        assert project.sync().diagnostics == expected != []


def test_a_missing_script_is_named_for_as_long_as_it_is_missing(tmp_path):
    resource = '[gd_resource type="Resource" format=3]\n\n[ext_resource type="Script" path="res://a.gd" id="1"]\n'
    files = {
        "a.lisp": main_class("1"),
        "a.tscn": scene("A Node a.gd"),
        "item.tres": resource + '\n[resource]\nscript = ExtResource("1")\n',
        "project.godot": 'config_version=5\n[autoload]\nHero="*res://a.gd"\n',
    }
    project = Sandbox(tmp_path, files).synced()
    project.move("a.lisp", "my actors/a.lisp")
    for build in (project.sync(), project.sync(), project.build("check")):
        assert build.problems == [(name, "missing-script") for name in ("a.tscn", "item.tres", "project.godot")]
        assert all("`gdlisp move a.lisp 'my actors/a.lisp'`" in each["hint"] for each in build.diagnostics)
    assert project.run("move", "a.lisp", "my actors/a.lisp").code == 0
    project.synced()


def test_a_scene_with_a_uid_follows_its_script_until_that_is_gone(tmp_path):
    files = {"a.lisp": main_class("1"), "a.gd.uid": "uid://abc\n", "a.tscn": scene("A Node a.gd@abc")}
    files["project.godot"] = 'config_version=5\n[autoload]\nHero="*uid://abc"\n'
    project = Sandbox(tmp_path, files | {"user.lisp": '(defn f () (preload "uid://abc"))'}).synced()
    project.move("a.lisp", "b.lisp")
    assert "res://b.gd" in project.synced().read("user.gd")
    (project / "user.lisp").unlink()
    (project / "b.lisp").unlink()
    assert project.sync().problems == [("a.tscn", "missing-script"), ("project.godot", "missing-script")]


def test_an_excluded_scene_gets_no_warning(tmp_path):
    assert codes(tmp_path, {"old/a.tscn": scene("A Node a.gd")}) == ["missing-script"]
    assert codes(tmp_path, {"gdlisp.toml": 'exclude = ["old/"]'}) == []


def test_godot_3(tmp_path):
    text = """[gd_scene load_steps=3 format=2]

[ext_resource path="res://a.gd" type="Script" id=1]

[sub_resource type="SpriteFrames" id=1]
animations = [ {
"frames": [  ],
"name": "idle"
} ]

[node name="A" type="Node"]
script = ExtResource( 1 )

[node name="Look" type="AnimatedSprite" parent="."]
frames = SubResource( 1 )

[connection signal="animation_finished" from="Look" to="." method="run" binds= [ 1 ]]
"""
    right = '($Look:play "idle") ($Look:connect "frame_changed" self "ping") (await $Look:frame-changed)'
    files = {"a.lisp": main_class(right, members="(defn ping () 1)"), "a.tscn": text}
    assert codes(tmp_path, files, major=3) == []
    wrong = '($Look:play "idl") ($Look:connect "frame_changed" self "run") (await $Look:frame-chnged) $Lok'
    expected = ["unknown-animation", "bad-handler", "unknown-signal", "unknown-node"]
    assert codes(tmp_path, {"a.lisp": main_class(wrong)}, major=3) == expected
