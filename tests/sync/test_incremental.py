"""A build compiles only what a change can affect, and every input counts."""

import os
import shutil

import pytest

import gdlisp_watch
from scripts.sample_project import make_project, sources
from tests.support.sandbox import Sandbox, returning

MODULES = set(sources(40))
ACTORS = {name for name in MODULES if name.startswith("actors/")}
SYSTEMS = {name for name in MODULES if name.startswith("systems/")}


@pytest.fixture(scope="module")
def built_sample(tmp_path_factory):
    return Sandbox(make_project(tmp_path_factory.mktemp("sample"), 40)).synced()


@pytest.fixture
def sample(built_sample, tmp_path):
    return Sandbox(shutil.copytree(built_sample.root, tmp_path / "copy"))


def explained(project):
    return dict(line.split(": ", 1) for line in project.run("sync", "--explain").out.splitlines()[:-1])


def test_time_stamps_and_the_project_s_place_do_not_count(sample):
    for name in sample.files():
        os.utime(sample / name, (1, 1))
    build = sample.sync()
    assert (build.compiled, build.changed) == (set(), set())
    assert all((sample / name).stat().st_mtime == 1 for name in sample.files())


def test_an_edit_counts_although_size_and_time_stamp_stay(sample):
    before = (sample / "main.lisp").stat()
    sample.edit("main.lisp", "checksum", "chocksum")
    os.utime(sample / "main.lisp", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert sample.sync().changed == {"main.gd"}


def test_a_body_that_no_macro_runs_compiles_one_module(sample):
    sample.edit("lib/util.lisp", "total 31", "total 37")
    assert explained(sample) == {"lib/util.lisp": "its source changed"}


def test_a_comment_above_macros_compiles_one_module_and_writes_nothing(sample):
    sample.edit("lib/macros.lisp", "(defmacro repeat", ";; A new line.\n(defmacro repeat")
    build = sample.sync()
    assert (build.compiled, build.changed) == ({"lib/macros.lisp"}, set())


def test_a_macro_compiles_its_users(sample):
    sample.edit("lib/macros.lisp", "(range ,count)", "(range 0 ,count)")
    reasons = explained(sample)
    assert len(reasons) == 34
    assert reasons.pop("lib/macros.lisp") == "its source changed"
    assert reasons == dict.fromkeys(ACTORS, "`repeat` in lib/macros.lisp changed")


def test_a_function_compiles_the_modules_whose_macros_ran_it(sample):
    sample.edit("lib/util.lisp", "(* n n)", "(* n n n)")
    assert sample.sync().compiled == {"lib/util.lisp", *SYSTEMS, *ACTORS}


def test_an_unused_new_name_compiles_no_open_importer(sample):
    sample.append("lib/macros.lisp", "(defmacro unused () 1)\n")
    assert sample.sync().compiled == {"lib/macros.lisp"}


def test_the_output_holds_no_trace_of_place_or_order(built_sample, tmp_path):
    other = Sandbox(make_project(tmp_path / "elsewhere", 40))
    assert other.run_apart("sync", "--jobs", "1", env=os.environ | {"PYTHONHASHSEED": "7"}).code == 0
    assert other.files() == built_sample.files()


def test_a_signature_compiles_its_callers_only(tmp_path):
    files = {"lib.lisp": "(defn f (a) a)\n(defn g () 1)\n"}
    files["calls_f.lisp"] = '(use "res://lib.lisp" open)\n(defn go () (f 1))\n'
    files["calls_g.lisp"] = '(use "res://lib.lisp" open)\n(defn go () (g))\n'
    project = Sandbox(tmp_path, files).synced()
    project.edit("lib.lisp", "(a)", "(a &opt b)")
    assert project.sync().compiled == {"lib.lisp", "calls_f.lisp"}


def test_a_name_that_an_open_import_gains_or_loses(tmp_path):
    project = Sandbox(tmp_path, {"lib.lisp": "", "user.lisp": '(use "res://lib.lisp" open)\n(defn go () (value))\n'})
    assert project.sync().problems == [("user.lisp", "unknown-function")]
    project.write({"lib.lisp": returning(1)})
    assert project.sync().problems == []
    project.write({"lib.lisp": ""})
    assert project.sync().problems == [("user.lisp", "unknown-function")]


def test_a_preloaded_file_counts_by_its_presence_alone(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": '(use "res://art/ship.png" as Ship)\n(defn go () Ship)\n'})
    assert project.sync().problems == [("a.lisp", "missing-file")]
    project.write({"art/ship.png": "one"})
    assert explained(project) == {"a.lisp": "art/ship.png appeared"}
    project.write({"art/ship.png": "two"})
    assert project.sync().compiled == set()
    (project / "art/ship.png").unlink()
    assert explained(project) == {"a.lisp": "art/ship.png is gone"}


def test_a_file_that_a_macro_reads_compiles_the_macro_s_users(tmp_path):
    files = {"lib.lisp": '(defmacro motto () (read-resource "res://motto.txt"))\n', "motto.txt": "onward"}
    files["user.lisp"] = '(use "res://lib.lisp" open)\n(defn go () (motto))\n'
    project = Sandbox(tmp_path, files).synced()
    project.write({"motto.txt": "upward"})
    assert explained(project) == {"user.lisp": "motto.txt changed"}
    assert "upward" in project.read("user.gd")


@pytest.mark.parametrize(
    "name, addition",
    [
        ("project.godot", '[autoload]\nScore="*res://score.gd"\n'),
        ("score.gd", "class_name Score\n"),
        ("other.lisp", "(defclass Score (Node) main global)\n"),
    ],
    ids=["autoload", "class_name", "global"],
)
def test_a_global_name_compiles_the_modules_that_looked_for_it(tmp_path, name, addition):
    files = {"score.gd": "extends Node\n", "other.lisp": "", "bystander.lisp": returning(1)}
    project = Sandbox(tmp_path, files | {"user.lisp": "(defn go () Score)\n"})
    unknown = project.sync().problems
    assert [file for file, _ in unknown] == ["user.lisp"]
    before = project.read(name)
    project.append(name, addition)
    reasons = explained(project)
    reasons.pop(name, None)
    assert reasons == {"user.lisp": "the global name `Score` appeared"}
    assert project.sync().problems == []
    project.write({name: before})
    assert project.sync().problems == unknown


@pytest.mark.parametrize(
    "files, reason",
    [
        ({"project.godot": "config_version=4\n"}, "the target changed"),
        ({"gdlisp.toml": 'target = "3"\n'}, "the target changed"),
        ({"gdlisp.toml": 'runtime = "res://lib/rt.gd"\n'}, "the runtime's path changed"),
        ({"gdlisp.toml": "macro_budget = 5000\n"}, "the macro budget changed"),
    ],
)
def test_the_settings_count(tmp_path, files, reason):
    project = Sandbox(tmp_path / "edited", {"a.lisp": "(defn go () (list 'a 2))\n"}).synced()
    project.write(files)
    assert explained(project) == {"a.lisp": reason}
    assert project.files() == Sandbox(tmp_path / "fresh", {"a.lisp": project.read("a.lisp"), **files}).synced().files()


def test_settings_that_the_compiler_does_not_see_compile_nothing(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": returning(1)}).synced()
    project.append("project.godot", '[application]\nconfig/name="New"\n')
    project.write({"gdlisp.toml": "poll = true\n"})
    assert project.sync().compiled == set()


def test_our_own_version_counts(tmp_path, monkeypatch):
    project = Sandbox(tmp_path, {"a.lisp": returning(1)}).synced()
    monkeypatch.setattr(gdlisp_watch, "__version__", "99.0")
    assert explained(project) == {"a.lisp": "gdlisp itself changed"}


def test_force_compiles_all_and_writes_nothing_new(tmp_path):
    project = Sandbox(tmp_path, {"a.lisp": returning(1), "b.lisp": returning(2)}).synced()
    build = project.sync("--force")
    assert (build.compiled, build.changed) == ({"a.lisp", "b.lisp"}, set())


def test_an_error_that_points_into_a_macro_follows_the_macro_s_lines(tmp_path):
    files = {"lib.lisp": "(defmacro bad () `(no-such-function))\n"}
    project = Sandbox(tmp_path, files | {"user.lisp": '(use "res://lib.lisp" open)\n(defn go () (bad))\n'})

    def lines_in_lib():
        (error,) = project.sync().diagnostics
        return {place["line"] for place in (error, *error["notes"]) if place["file"] == "res://lib.lisp"}

    assert lines_in_lib() == {1}
    project.edit("lib.lisp", "(defmacro", "\n\n(defmacro")
    assert lines_in_lib() == {3}
