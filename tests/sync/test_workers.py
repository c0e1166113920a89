"""A large build uses several processes, and gives the same bytes as one does."""

import sys

import pytest

from scripts.sample_project import make_project
from tests.support.sandbox import Sandbox, command_after

EXTRA = {
    "broken.lisp": "(defn f () (oops))\n",
    **{f"doubtful_{n}.lisp": f'(defn f () (load "res://gone_{n}.tres") ((Timer:new):strat))\n' for n in range(3)},
    "late_import.lisp": '(defmacro bring () `(use "res://systems/system_1.lisp"))\n(bring)\n',
}
ALWAYS_WITH_WORKERS = """
from gdlisp_watch.sync.jobs import runner
runner.start_method = lambda: {method!r}
runner._BYTES_PER_WORKER[{method!r}] = 1
from gdlisp_watch.sync.checks import running
running._FILES_PER_PROCESS = 1
"""
METHODS = ["fork", "spawn"] if sys.platform == "linux" else ["spawn"]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    project = Sandbox(make_project(tmp_path_factory.mktemp("alone"), 12), EXTRA)
    project.sync("--jobs", "1")
    return project


@pytest.mark.parametrize("method", METHODS)
def test_workers_give_the_same_files_and_diagnostics(alone, tmp_path, method):
    project = Sandbox(make_project(tmp_path, 12), EXTRA)
    project.run_apart("sync", "--jobs", "3", command=command_after(ALWAYS_WITH_WORKERS.format(method=method)))
    assert project.files() == alone.files()
    assert project.status()["diagnostics"] == alone.status()["diagnostics"]
    assert project.sync().compiled == set()
    project.write({f"gone_{n}.tres": "" for n in range(3)})
    project.sync()
    codes = [found["code"] for found in project.status()["diagnostics"]]
    assert codes == ["unknown-function", *["unknown-member"] * 3]


@pytest.mark.skipif(sys.platform != "linux", reason="only there are errands run")
@pytest.mark.parametrize(
    "fault",
    [
        "runner._BYTES_PER_WORKER['fork'] = 2**30\n"  # Workers send their results in the same way.
        "import os, pickle\n"
        "pickle.dump = lambda it, pipe: (pipe.write(pickle.dumps(it)[:20]), pipe.flush(), os._exit(1))",
        "import signal\nsignal.signal(signal.SIGCHLD, signal.SIG_IGN)",
    ],
    ids=["it dies half-way", "our parent ignores the end of children"],
)
def test_a_build_outlasts_its_errand(alone, tmp_path, fault):
    project = Sandbox(make_project(tmp_path, 12), EXTRA)
    project.run_apart("sync", "--jobs", "3", command=command_after(ALWAYS_WITH_WORKERS.format(method="fork") + fault))
    assert project.files() == alone.files()
    assert project.status()["diagnostics"] == alone.status()["diagnostics"]


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the fault")
def test_a_worker_that_dies_costs_only_its_module(tmp_path):
    fault = """
import os
from gdlisp_watch.compiler import pipeline
real = pipeline.compile_in_passes
pipeline.compile_in_passes = lambda path, *rest: os._exit(1) if "actor_3." in path else real(path, *rest)
"""
    project = Sandbox(make_project(tmp_path, 40))
    project.run_apart("sync", "--jobs", "2", command=command_after(ALWAYS_WITH_WORKERS.format(method="fork") + fault))
    assert [found["code"] for found in project.status()["diagnostics"]] == ["internal-error"]
    assert project.sync().compiled == {"actors/group_0/actor_3.lisp"}


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the fault")
def test_the_build_goes_on_by_itself_when_every_worker_dies(tmp_path):
    fault = "from gdlisp_watch.sync.jobs import workers\nworkers._serve = lambda pipe, world: None"
    project = Sandbox(make_project(tmp_path, 40))
    project.run_apart("sync", "--jobs", "2", command=command_after(ALWAYS_WITH_WORKERS.format(method="fork") + fault))
    assert 0 < [found["code"] for found in project.status()["diagnostics"]].count("internal-error") <= 4


@pytest.mark.skipif(sys.platform != "linux", reason="only there are processes forked")
@pytest.mark.parametrize("files", range(6, 12))
def test_a_build_makes_do_with_the_files_that_it_may_open(alone, tmp_path, files):
    limit = f"import resource\nresource.setrlimit(resource.RLIMIT_NOFILE, ({files}, {files}))"
    project = Sandbox(make_project(tmp_path, 12), EXTRA)
    project.run_apart("sync", "--jobs", "4", command=command_after(ALWAYS_WITH_WORKERS.format(method="fork") + limit))
    assert project.files() == alone.files()


def test_a_small_build_imports_neither_workers_nor_the_terminal_library(tmp_path):
    project = Sandbox(make_project(tmp_path, 5))
    command = command_after("import atexit, sys; atexit.register(lambda: print(*sys.modules))")
    first, second = (set(project.run_apart("sync", command=command).out.split()) for _ in range(2))
    assert first.isdisjoint({"gdlisp_watch.sync.jobs.workers", "multiprocessing", "rich", "watchdog", "tomli"})
    assert "gdlisp_watch.compiler.pipeline" in first - second
    assert "argparse" not in second


def test_facts_are_the_same_on_a_python_without_the_fast_encoder(alone, tmp_path):
    project = Sandbox(make_project(tmp_path, 12), EXTRA)
    project.run_apart("sync", command=command_after("import json, _json; del _json.make_encoder"))
    assert project.files() == alone.files()
    project.write({"lib/util.lisp": (project / "lib/util.lisp").read_text() + "\n"})
    assert project.sync().compiled == {"lib/util.lisp"}
