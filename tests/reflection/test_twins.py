"""A hand-written script and its Lisp twin, in godot4/ and godot3/, are the same to a real engine's reflection."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

from tests.reflection.guide import RUNNING, guide_rows
from tests.support.cases import gdlisp_command
from tests.support.godot import MAJORS, run, run_godot, write_files, write_project
from tests.support.jobs import script_warnings, write_driver_project

HERE = Path(__file__).parent
TWINS = {
    major: {
        path.stem: {suffix: path.with_suffix(suffix).read_text(encoding="utf-8") for suffix in (".gd", ".lisp")}
        for path in sorted((HERE / f"godot{major}").glob("*.lisp"))
    }
    for major in MAJORS
}
GUIDE = guide_rows()
ICON = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'
# The one thing that a generated script may have beyond its twin.
IMPORT_CONSTANT = re.compile(r"constant _[A-Z]\w* .*\.gd$")
# What is set before a scene is saved, and what the loaded scene then has.
SCENES = {
    "accessors": {"radius": (-2.5, "0"), "lives": (7, "7"), "title": ("door", "DOOR")},
    "exports": {"mode": (0, "0"), "all_ids": ([3, 4], "[3, 4]"), "all_modes": ([4], "[4]")},
    "properties": {"health": (42, "42")},
}

pytestmark = pytest.mark.xdist_group("reflection")


def reflect(major, suffix, root):
    """The lines that reflect.gd prints for each subject, in a project of the twins with this suffix."""
    write_project(root, major)
    twins = TWINS[major] | (GUIDE if major == 4 else {})
    write_files(root, {"icon.svg": ICON, **{name + suffix: texts[suffix] for name, texts in twins.items()}})
    if suffix == ".lisp":
        write_files(root, {"stats.gd.uid": "uid://stats"})  # As once the editor has seen this global class.
        report = run([gdlisp_command(), "sync"], root)
        assert "error" not in report, report
    scenes = {
        f"res://{name}.gd": {field: given for field, (given, _) in values.items()}
        for name, values in SCENES.items()
        if name in TWINS[major]
    }
    paths = [f"res://{name}.gd" for name in twins]
    subjects = f"const PATHS = {json.dumps(paths)}\nconst SCENES = {json.dumps(scenes)}\n"
    write_files(root, {"subjects.gd": subjects})
    shutil.copy(HERE / "reflect.gd", root)
    if major == 4:
        run_godot(major, root, "--import", seconds=300)
    output = run_godot(major, root, "--script", "reflect.gd")
    assert "ERROR" not in output and "@@end" in output, output
    parts = (part.partition("\n") for part in output.split("@@")[1:])
    return {title.replace("res://", "").removesuffix(".gd"): text.splitlines() for title, _, text in parts}


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    @cache
    def build(major, suffix):
        root = tmp_path_factory.mktemp("twins")
        return root, reflect(major, suffix, root)

    return build


@pytest.mark.parametrize(("major", "name"), [(major, name) for major in MAJORS for name in TWINS[major]])
def test_twins_have_the_same_members(project, major, name):
    by_hand, generated = reflected(project, major, name)
    assert generated == by_hand != []


@pytest.mark.parametrize("row", GUIDE)
def test_the_sides_of_a_row_of_the_guide_agree(project, row):
    by_hand, generated = reflected(project, 4, row, "value result" if row.startswith(RUNNING) else "")
    assert generated == by_hand != []


def reflected(project, major, name, start=""):
    both = (project(major, suffix)[1][name] for suffix in (".gd", ".lisp"))
    return [
        sorted(line for line in lines if line.startswith(start) and not IMPORT_CONSTANT.match(line)) for lines in both
    ]


@pytest.mark.parametrize(
    ("major", "name"), [(major, name) for major in MAJORS for name in SCENES if name in TWINS[major]]
)
def test_a_scene_keeps_its_values(project, major, name):
    (by_hand, _), (generated, printed) = (project(major, suffix) for suffix in (".gd", ".lisp"))
    loaded = [line.removesuffix(".0") for line in printed[f"scene {name}"]]
    assert loaded == [f"{field} {expected}" for field, (_, expected) in SCENES[name].items()]
    assert stored_values(generated / f"{name}.tscn") == stored_values(by_hand / f"{name}.tscn") != []


def stored_values(scene):
    return re.findall(r"^(?!script )\w+ = .*", scene.read_text(encoding="utf-8"), re.MULTILINE)


def test_twins_have_the_same_help_pages(project, tmp_path):
    pages = {}
    for suffix in (".gd", ".lisp"):
        folder = tmp_path / suffix[1:]
        folder.mkdir()
        run_godot(4, project(4, suffix)[0], "--doctool", str(folder), "--gdscript-docs", "res://", seconds=300)
        pages[suffix] = {page.name: page.read_text(encoding="utf-8") for page in folder.glob("Documented*.xml")}
    assert pages[".lisp"] == pages[".gd"]
    assert "is only a word here" in pages[".lisp"]["Documented.xml"]
    assert "deprecated=" not in pages[".lisp"]["Documented.xml"]


@pytest.mark.parametrize("major", MAJORS)
def test_the_generated_twins_raise_no_warning(project, major):
    root = project(major, ".lisp")[0]
    write_driver_project(root, major)
    assert script_warnings(major, root, [f"{name}.gd" for name in TWINS[major]]) == {}
