"""An error stays where it is."""

import pytest

from gdlisp_watch.analyze.checks import summary
from gdlisp_watch.compiler import pipeline
from tests.support.sandbox import Sandbox, returning

CHAIN = {
    "base.lisp": returning(1),
    "middle.lisp": '\n(use "res://base.lisp" (value))\n(defn twice () (* 2 (value)))\n',
    "top.lisp": '(use "res://middle.lisp" (twice))\n(defn go () (twice))\n',
    "apart.lisp": returning(2),
}


def importing(*names):
    return "".join(f'(use "res://{name}.lisp")\n' for name in names)


@pytest.fixture
def broken(tmp_path):
    project = Sandbox(tmp_path, CHAIN).synced()
    project.write({"base.lisp": "\n\n(defn value () (oops))\n"})
    return project


def test_the_failed_and_the_waiting_keep_their_files_and_others_are_built(broken):
    broken.write({"apart.lisp": returning(3)})
    broken.edit("middle.lisp", "2", "3")
    build = broken.sync()
    assert (build.code, build.status["state"], build.changed) == (1, "failed", {"apart.gd"})
    assert set(broken.files("*.gd")) == {"GDLisp.gd", "base.gd", "middle.gd", "top.gd", "apart.gd"}


def test_each_importer_gets_one_diagnostic_at_its_use_that_points_to_the_cause(broken):
    cause, *waiters = broken.sync().diagnostics
    assert (cause["file"], cause["line"]) == ("res://base.lisp", 3)
    assert [(each["file"], each["line"], each["code"]) for each in waiters] == [
        ("res://middle.lisp", 2, "import-failed"),
        ("res://top.lisp", 1, "import-failed"),
    ]
    for waiter in waiters:
        assert waiter["notes"] == [{key: cause[key] for key in ("message", "file", "line", "column")}]


def test_the_terminal_folds_the_waiting_under_the_cause(broken):
    _, out, err = broken.run("sync")
    assert err.count(": error: ") == 1
    assert "2 modules wait for this to be fixed: middle.lisp:2:6, top.lisp:1:6\n" in err
    assert out.endswith("; 1 error, 2 waiting modules\n")


def test_an_error_is_reported_again_without_compiling(broken):
    first, second = broken.sync(), broken.sync()
    assert (second.code, second.compiled, second.diagnostics) == (1, set(), first.diagnostics)


def test_the_fix_compiles_no_importer_that_is_unaffected(broken):
    broken.sync()
    broken.write({"base.lisp": returning(5)})
    build = broken.sync()
    assert (build.code, build.compiled) == (0, {"base.lisp"})


def test_the_fix_compiles_an_importer_that_was_edited_while_it_waited(broken):
    broken.edit("middle.lisp", "2", "3")
    broken.sync()
    broken.write({"base.lisp": CHAIN["base.lisp"]})
    assert broken.sync().changed == {"middle.gd"}


def test_a_cycle_is_listed_whole(tmp_path):
    files = {"a.lisp": importing("b"), "b.lisp": importing("c"), "c.lisp": importing("a"), "d.lisp": importing("b")}
    project = Sandbox(tmp_path, files | {"self.lisp": importing("self")})
    build = project.sync()
    assert build.problems == [
        *((f"{name}.lisp", "import-cycle") for name in "abc"),
        ("d.lisp", "import-failed"),
        ("self.lisp", "import-cycle"),
    ]
    assert build.diagnostics[0]["message"].endswith("a.lisp -> b.lisp -> c.lisp -> a.lisp")
    project.write({"c.lisp": "", "self.lisp": ""})
    assert project.sync().problems == []


def test_a_long_cycle_is_listed_once(tmp_path):
    project = Sandbox(tmp_path, {f"m{n:02}.lisp": importing(f"m{(n + 1) % 60:02}") for n in range(60)})
    arrows = [found["message"].count("->") for found in project.sync().diagnostics]
    assert arrows == [60] + [0] * 59


def test_a_cycle_through_an_import_that_a_macro_writes(tmp_path):
    files = {"a.lisp": '(defmacro bring () `(use "res://b.lisp"))\n(bring)\n', "b.lisp": ""}
    project = Sandbox(tmp_path, files).synced()
    project.write({"b.lisp": importing("a")})
    assert project.sync().problems == [("a.lisp", "import-cycle"), ("b.lisp", "import-cycle")]


def test_a_chain_of_2000_imports_builds(tmp_path):
    link = '(use "res://m{}.lisp" ((value as below)))\n(defn value () (below))\n'
    files = {f"m{n}.lisp": link.format(n + 1) for n in range(2000)}
    project = Sandbox(tmp_path, files | {"m2000.lisp": returning(1)})
    build = project.sync()
    assert (build.code, len(build.compiled)) == (0, 2001)
    project.write({"m2000.lisp": "("})
    assert len(project.sync().problems) == 2001


@pytest.mark.parametrize(
    "rival",
    [
        {"b.lisp": "(defclass Hero (Node) main global)\n"},
        {"b.gd": "class_name Hero\n"},
        {"project.godot": 'config_version=5\n[autoload]\nHero="*res://b.gd"\n'},
    ],
    ids=["module", "script", "autoload"],
)
def test_a_global_name_is_claimed_once(tmp_path, rival):
    project = Sandbox(tmp_path, {"a.lisp": ";; global\n(defclass Hero (Node) main global)\n"}).synced()
    project.write(rival)
    error = project.sync().diagnostics[0]
    assert [error[key] for key in ("file", "code", "line", "column")] == ["res://a.lisp", "duplicate-global", 2, 28]


def test_a_bug_in_a_summary_costs_only_the_checks_and_is_not_cached(tmp_path, monkeypatch):
    """The first module's summary is made after its script is written, and those of a batch before."""
    project = Sandbox(tmp_path, {f"{name}.lisp": "(defn f () 1)" for name in "abc"})
    monkeypatch.setattr(summary, "summarize", lambda module: 1 / 0)
    found = [(each["file"], each["code"], each["severity"]) for each in project.sync().diagnostics]
    assert found == [(f"res://{name}.lisp", "internal-error", "warning") for name in "abc"]
    assert {"a.gd", "b.gd", "c.gd"} <= project.files().keys()
    monkeypatch.undo()
    assert project.sync().diagnostics == []


def test_a_bug_of_ours_is_a_diagnostic_on_its_module_and_is_not_cached(tmp_path, monkeypatch):
    real = pipeline.compile_in_passes
    project = Sandbox(tmp_path, CHAIN)
    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "compile_in_passes", lambda path, *rest: 1 / 0 if "top" in path else real(path, *rest))
        build = project.sync()
    assert build.problems == [("top.lisp", "internal-error")]
    assert "ZeroDivisionError" in build.diagnostics[0]["message"]
    assert project.sync().changed == {"top.gd"}
