"""The tables of engine names, against the engines and against facts that the compiler relies on."""

import math
from pathlib import Path

import pytest

from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.table import TABLES
from scripts.engine_tables.dumps import read_engine
from scripts.engine_tables.tables import write_tables
from tests.support.godot import MAJORS, run_script

on_both = pytest.mark.parametrize("major", MAJORS)
LIBRARY_GROUPS = (
    "Key KeyMask Mouse Joy Corner Margin HAlign VAlign Orientation Err MethodFlag MidiMessage Op PropertyHint "
    "PropertyUsage Type ConnectFlags Notification"
)


def test_the_tables_agree_with_the_engines(tmp_path):
    engines = {major: read_engine(major, tmp_path / str(major)) for major in MAJORS}
    if all(tuple(engine.version) == api_for(major).version for major, engine in engines.items()):
        write_tables(tmp_path / "tables")
        stale = [
            path.name
            for path in sorted((tmp_path / "tables").iterdir())
            if path.read_text() != Path(TABLES, path.name).read_text()
        ]
        assert not stale, "run scripts/generate-engine-tables"
    # Another release adds names and drops a few, but keeps the shape of those that stay.
    for major, engine in engines.items():
        api = api_for(major)
        shared = api.class_names & set(engine.classes)
        assert len(shared) > 0.95 * len(api.class_names)
        assert len(api.functions.keys() & engine.functions.keys()) > 0.95 * len(api.functions)
        for name in ("Object", "Node", "Node2D", "Resource"):
            ours, theirs = api.engine_class(name).methods, engine.classes[name]["methods"]
            assert all(ours[each].virtual == theirs[each].virtual for each in ours.keys() & theirs.keys())


@on_both
def test_the_engine_accepts_every_enum_entry(tmp_path, major):
    api = api_for(major)
    assert set(LIBRARY_GROUPS.split()) <= set(api.enums)
    constants = sorted({constant for entries in api.enums.values() for constant in entries.values()})
    output = run_script(major, tmp_path, f"func main():\n\tprint([{', '.join(constants)}].size())\n")
    assert output == f"{len(constants)}\n"


@on_both
@pytest.mark.parametrize(
    ("name", "required", "most"),
    [("range", 1, 3), ("print", 0, None), ("str", 1, None), ("Color8", 3, 4), ("lerp_angle", 3, 3), ("randi", 0, 0)],
)
def test_arity(major, name, required, most):
    function = api_for(major).functions[name]
    assert (function.required, None if function.variadic else len(function.parameters)) == (required, most)


@on_both
def test_global_names(major):
    api = api_for(major)
    assert not {"assert", "preload", "yield"} & set(api.functions)
    assert api.functions["max"].variadic == (major == 4)
    assert api.functions["abs"].returns == "Variant"
    assert [api.functions[name].constant for name in ("sin", "len", "randi", "print")] == [True, True, False, False]
    assert (api.constants["PI"], api.constants["INF"], api.constants["KEY_A"]) == (math.pi, math.inf, 65)
    assert api.singletons["Engine"] == ("Engine" if major == 4 else "_Engine")
    assert {"Node2D", "EditorPlugin", "Thread"} <= api.class_names
    assert ("Side" in api.global_enum_names, "export_range" in api.annotations) == (major == 4, major == 4)


@on_both
def test_classes(major):
    api = api_for(major)
    assert [each.name for each in api.ancestry("Node2D")] == ["Node2D", "CanvasItem", "Node", "Object"]
    assert api.inherits("Node2D", "Node2D") and api.inherits("Node2D", "Object")
    assert not api.inherits("Node", "Node2D") and not api.inherits("Nod", "Nod")
    assert api.engine_class("Nod") is None and api.engine_class("_Node") is None
    assert api.engine_class(api.singletons["OS"]).name == "OS"
    assert api.engine_class("Node").instantiable and not api.engine_class("CanvasItem").instantiable
    assert api.method("Node2D", "_ready").virtual
    assert api.method("Node2D", "set_position").returns == "void"
    assert api.method("Node", "get_children").returns == "Array"
    assert api.method("Node", "connect").returns == {4: "enum:Error", 3: "int"}[major]
    assert api.property_type("Node2D", "visible") == "bool"
    assert api.engine_class("Area2D").signals["body_entered"] == 1
    assert {"free", "queue_free"} <= api.void_class_methods and "_ready" not in api.void_class_methods


@on_both
def test_primitive_types(major):
    api = api_for(major)
    assert "Object" not in api.types and api.type_names == set(api.types)
    assert all(api.constants[each.constant] == each.id for each in api.types.values())
    assert {(), ("Vector2",), ("float", "float")} <= set(api.types["Vector2"].constructors)
    assert "UP" in api.types["Vector2"].constants
    assert api.property_type("Vector2", "x") == "float"
    assert [(api.types[name].iterable, api.types[name].indexable) for name in ("Array", "int", "bool")] == [
        (True, True),
        (True, False),
        (False, False),
    ]
    assert "append" in api.void_type_methods and "size" in api.type_methods - api.void_type_methods


@on_both
@pytest.mark.parametrize(
    ("operator", "left", "right", "result"),
    [
        ("+", "int", "float", "float"),
        ("+", "int", "String", None),
        ("==", "int", "String", None),
        ("==", "int", "null", "bool"),
        ("==", "null", "Array", "bool"),
        ("*", "int", "Vector2", "Vector2"),
        ("%", "String", "Array", "String"),
        ("%", "float", "float", None),
        ("in", "int", "Array", "bool"),
        ("in", "null", "Dictionary", "bool"),
        ("-", "Vector2", "", "Vector2"),
        ("~", "float", "", None),
        ("+", "Node", "int", None),
    ],
)
def test_operators(major, operator, left, right, result):
    assert api_for(major).operator_result(operator, left, right) == result


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Spatial", "Node3D"),
        ("Area", "Area3D"),
        ("rand_range", "randf_range"),
        ("PoolIntArray", "PackedInt32Array"),
        ("BUTTON_LEFT", "MOUSE_BUTTON_LEFT"),
        ("JOY_SONY_X", "JOY_BUTTON_A"),
        ("VisualScript", None),
    ],
)
def test_godot_3_names_on_godot_4(old, new):
    assert (api_for(4).was_in_godot_3(old), api_for(4).successor(old)) == (True, new)
    assert (api_for(3).was_in_godot_3(old), api_for(3).successor(old)) == (False, None)


def test_enum_entries_keep_working_on_godot_4():
    old, new = api_for(3).enums, api_for(4).enums
    assert (old["Key"]["CONTROL"], new["Key"]["CONTROL"]) == ("KEY_CONTROL", "KEY_CTRL")
    assert new["Key"]["0"] == new["Key"]["_0"] == "KEY_0"
    assert new["Margin"]["TOP"] == new["Side"]["TOP"] == "SIDE_TOP"
    assert new["Type"]["REAL"] == "TYPE_FLOAT"
    assert new["ConnectFlags"]["ONESHOT"] == "Object.CONNECT_ONE_SHOT"


def test_the_classes_that_declare_a_name():
    assert api_for(4).classes_with("move_and_slide") == ["CharacterBody2D", "CharacterBody3D"]
    assert api_for(4).classes_with("methods") == []


@on_both
def test_a_signature_has_names_and_defaults(major):
    assert api_for(major).signature("Timer", "add_child").parameters[0] == ("node", "Node", None)
    assert api_for(major).signature("Timer", "add_child").parameters[1].default == "false"
    assert api_for(major).signature("Area2D", "body_entered").parameters[0].name == "body"
    assert api_for(major).signature("", "sin").returns == "float"
    assert api_for(major).signature("Timer", "nothing") is None


def test_a_declared_type_tells_a_collection_s_elements():
    assert api_for(4).signature("Timer", "get_children").returns == "Array[Node]"
    assert api_for(4).declared_property_type("FontFile", "fallbacks") == "Array[Font]"
    assert api_for(4).declared_property_type("Timer", "wait_time") == "float"
