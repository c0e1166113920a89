"""The runtime loads in a project that makes every warning an error, and on an engine that checks overrides."""

import re

import pytest

from gdlisp_watch.compiler.pipeline import compile_runtime
from gdlisp_watch.engine.api import api_for
from tests.support.compiling import OPTIONS
from tests.support.godot import MAJORS, run_godot, run_script, write_project
from tests.support.sandbox import Sandbox

LIST_WARNINGS = """
func main():
	for setting in ProjectSettings.get_property_list():
		if setting.name.begins_with("debug/gdscript/warnings/") and setting.type == %s:
			print(setting.name.trim_prefix("debug/"))
"""
MODULE = """(defclass Main (Node) main (defn _ready () (print (list 1 'two)) (quit)))"""


@pytest.mark.parametrize("major", MAJORS)
def test_it_is_quiet_when_every_warning_is_an_error(tmp_path, major):
    kind, strictest = ("TYPE_INT", "2") if major == 4 else ("TYPE_BOOL", "true")
    warnings = run_script(major, tmp_path / "asking", LIST_WARNINGS % kind).split()
    assert "gdscript/warnings/unsafe_method_access" in warnings
    write_project(tmp_path / "game", major, "main.gd")
    project = Sandbox(tmp_path / "game", {"main.lisp": MODULE})
    project.append("project.godot", "\n[debug]\n" + "".join(f"{name}={strictest}\n" for name in warnings))
    project.synced()
    output = run_godot(major, project.root, "--debug", *["--ignore-error-breaks"] * (major == 4))
    assert not re.search("warning|error", output, re.IGNORECASE)
    assert output.strip().endswith("(1 two)")


def test_its_overrides_have_the_engines_result_types():
    """Godot 4.7 gives an override its parent's result type. Written out, that type is checked by 4.6 too."""
    heads = re.findall(r"func (_\w+)\(.*\)(?: -> (\w+))?:", compile_runtime(OPTIONS[4]))
    virtual = {name: api_for(4).method("Object", name) for name, _ in heads if name != "_init"}
    written = {(name, result) for name, result in heads if virtual.get(name)}
    assert written == {("_to_string", "String"), ("_notification", "void"), ("_get", "Variant")}
