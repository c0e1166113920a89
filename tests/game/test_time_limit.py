"""A module that takes far too long is an error of its own, in this process and in a worker."""

import json

import pytest

from tests.support.sandbox import Build, Sandbox, command_after

ENDLESS = "(defmacro m () (while #t 1))\n(defn f () (m))\n"
# With a budget that no macro can use up, only the clock stops it. The limit is scaled by that budget.
IMPATIENT = command_after("from gdlisp_watch.sync.jobs import time_limit\ntime_limit._SECONDS = 4e-6")


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_rest_of_the_project_goes_on(tmp_path, jobs):
    files = {f"m{number}.lisp": f";{' ' * 15_000}\n(defn f () {number})\n" for number in range(6)}
    project = Sandbox(tmp_path, files | {"m3.lisp": ENDLESS, "gdlisp.toml": "macro_budget = 1_000_000_000_000"})
    code, out, _ = project.run_apart("sync", "--format", "json", "--jobs", jobs, command=IMPATIENT)
    assert (code, Build(json.loads(out)).problems) == (1, [("m3.lisp", "too-slow")])
    assert len(project.files("m*.gd")) == 5
    project.write({"m3.lisp": "(defn f () 3)"})
    project.synced()
