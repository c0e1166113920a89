"""The command line: help, wrong usage, `expand`, and `gdlisp FILE-OR-FOLDER...`."""

import re

import pytest

from gdlisp_watch import __version__
from tests.support.godot import REPOSITORY
from tests.support.sandbox import Sandbox, returning

COMMANDS = [
    *("init", "sync", "watch", "run", "check", "move", "convert", "format", "engine"),
    *("clean", "expand", "trace", "repl", "lsp", "edit", "relay"),
]
FILES = {
    "lib/macros.lisp": "(defmacro twice (x) `(* 2 ,x))\n",
    "game/a.lisp": '(use "res://lib/macros.lisp" open)\n'
    "(defmacro four (x) `(twice (twice ,x)))\n(defn go (n) (four n))",
    "game/deep/b.lisp": returning(1),
    "gamepad.lisp": "(",
}


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path / "project", FILES)


def test_the_overview_lists_every_command(project):
    code, out, _ = project.run("--help")
    assert code == 0
    assert re.findall(r"^  ([a-z]+)  ", out, re.MULTILINE) == COMMANDS
    assert project.run("help").out == out
    assert project.run("--version") == (0, f"gdlisp {__version__}\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_a_version_and_help_and_its_flags_are_in_the_manual(project, command):
    assert project.run(command, "--version") == (0, f"gdlisp {__version__}\n", "")
    code, out, _ = project.run(command, "--help")
    assert code == 0 and out.startswith(f"usage: gdlisp {command} ")
    assert project.run("help", command).out == out
    manual = "".join(page.read_text(encoding="utf-8") for page in (REPOSITORY / "docs").glob("*.md"))
    assert [flag for flag in re.findall(r"--[a-z]+", out) if f"`{flag}" not in manual] == []


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["snyc"], "did you mean `gdlisp sync`?"),
        (["sync", "--forc"], "unrecognized arguments: --forc"),
        (["sync", "--jobs", "0"], "not a whole number above 0"),
        (["--force", "sync"], "options come after the command"),
        (["sync", "nowhere"], "there is no file or folder nowhere"),
        (["sync", ".."], "there is no project.godot in"),
        (["nowhere.lisp"], "there is no file or folder nowhere.lisp"),
        (["project.godot"], "not a source of its project"),
        (["expand", "project.godot"], "not a source of its project"),
        (["expand", "res://nowhere.lisp"], "not a source of its project"),
        (["trace", "a.gd"], "is not a location"),
        (["trace", "--format", "json"], "needs a location"),
    ],
)
def test_wrong_usage_exits_with_2_and_writes_nothing(project, arguments, words):
    code, out, err = project.run(*arguments)
    assert (code, out) == (2, "")
    assert words in err
    assert project.files("*.gd") == {}


def test_the_project_is_found_above_and_paths_are_from_the_current_folder(project):
    assert project.run("sync", folder="game/deep").err.startswith("../../gamepad.lisp:1:1: error: ")
    assert project.run("check", "project/game/a.lisp", folder="..").err.startswith("project/gamepad.lisp:1:1: error: ")


@pytest.mark.parametrize(
    "arguments, built",
    [
        (["game/a.lisp"], {"game/a.gd", "lib/macros.gd"}),
        (["game"], {"game/a.gd", "game/deep/b.gd", "lib/macros.gd"}),
        (["lib/", "--force", "game/deep/b.lisp"], {"game/deep/b.gd", "lib/macros.gd"}),
    ],
)
def test_files_and_folders_are_compiled_with_what_they_import(project, arguments, built):
    assert project.run(*arguments).code == 0
    assert set(project.files("*.gd")) == {"GDLisp.gd", *built}


def test_the_project_s_own_folder_means_all_of_it(project):
    assert project.run(".").code == 1
    assert len(project.files("*.gd")) == 4


def test_expand_prints_the_module_with_its_own_and_imported_macros_expanded(project):
    code, out, err = project.run("expand", "a.lisp", folder="game")
    assert (code, err) == (0, "")
    assert "(defn go (n) (* 2 (* 2 n)))" in " ".join(out.split())
    assert project.files("*.gd") == {} and not (project / ".gdlisp").exists()


def test_what_expand_prints_compiles_even_with_gensyms(tmp_path):
    source = "(defmacro twice (x) (let ((v (gensym))) `(let ((,v ,x)) (+ ,v ,v))))\n(defn f () (twice (twice 1)))"
    project = Sandbox(tmp_path, {"a.lisp": source})
    project.write({"b.lisp": project.run("expand", "a.lisp").out})
    assert "(twice (twice" not in project.synced().read("b.lisp")


def test_expand_gd_prints_what_sync_writes(project):
    printed = project.run("expand", "--gd", "game/a.lisp")
    project.sync()
    assert printed == (0, project.read("game/a.gd"), "")


@pytest.mark.parametrize("options", [[], ["--gd"]])
def test_expand_reports_the_error_of_an_import(project, options):
    project.append("lib/macros.lisp", "(")
    code, out, err = project.run("expand", *options, "game/a.lisp")
    assert (code, out) == (1, "")
    assert err.startswith("lib/macros.lisp:2:1: error: ") and "gamepad" not in err
