"""A real `gdlisp watch`, in a process of its own."""

import json
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support.sandbox import COMMAND, Build, returning

_PATIENCE_SECONDS = 30

# A module named gate.lisp is compiled only while a file named `open` exists. One named bug.lisp hits a bug of ours.
TRAPS = """
import os, time
from gdlisp_watch.compiler import pipeline
real = pipeline.compile_in_passes

def compile_in_passes(path, *rest):
    while path.endswith("gate.lisp") and not os.path.exists("open"):
        time.sleep(0.01)
    return 1 / 0 if path.endswith("bug.lisp") else real(path, *rest)

pipeline.compile_in_passes = compile_in_passes
"""


def wait_for(condition, describe=lambda: "the condition never came true"):
    """Gives the condition's first true value. A file that is missing, or locked on Windows, counts as false."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(FileNotFoundError, PermissionError):
            if value := condition():
                return value
        time.sleep(0.01)
    raise AssertionError(describe())


class Watch:
    def __init__(self, project, process, logs):
        self.project, self.process, self._logs = project, process, logs
        self._probes = 0

    @property
    def out(self):
        return (self._logs / "out").read_text(encoding="utf-8")

    @property
    def err(self):
        return (self._logs / "err").read_text(encoding="utf-8")

    @property
    def builds(self):
        """Each that has finished, when the watcher prints JSON."""
        return [Build(json.loads(line)) for line in self.out.split("\n")[:-1]]

    def until(self, condition):
        def check():
            assert self.process.poll() is None, f"the watcher has ended:\n{self.out}\n{self.err}"
            return condition()

        return wait_for(check, lambda: f"the watcher never got there:\n{self.out[-3000:]}\n{self.err[-3000:]}")

    def until_holds(self, name, text):
        self.until(lambda: str(text) in self.project.read(name))

    def until_problems(self, problems):
        def has_them():
            status = self.project.status()
            return status["state"] != "building" and Build(status).problems == problems

        self.until(has_them)

    def catch_up(self):
        """Returns once a change made now has been built and reported, and so all changes before it."""
        self._probes += 1
        mark, lines = f"probe number {self._probes}.", self.out.count("\n")
        self.project.write({"probe.lisp": returning(f'"{mark}"')})
        self.until_holds("probe.gd", mark)
        status = self.until(lambda: (now := self.project.status())["state"] != "building" and now)
        # An earlier build may have printed meanwhile, so a line of JSON must be this build's, or a later one's.
        self.until(lambda: self.out.count("\n") > lines and self._has_reported(status["build"]))

    def _has_reported(self, number):
        return not self.out.startswith("{") or self.builds[-1].status["build"] >= number

    def builds_since(self, count):
        """The builds after the first `count`, leaving out those that only `catch_up` caused."""
        self.catch_up()
        return [build for build in self.builds[count:] if (build.compiled, build.changed) != _PROBE_ONLY]


_PROBE_ONLY = ({"probe.lisp"}, {"probe.gd"})


@contextmanager
def watching(project, *arguments, command=COMMAND, as_json=True):
    """Yields once the first build is over, and the watcher is waiting for changes."""
    with tempfile.TemporaryDirectory() as folder:
        logs = Path(folder)
        with open(logs / "out", "wb") as out, open(logs / "err", "wb") as err:
            options = [*arguments, *(["--format", "json"] if as_json else [])]
            process = subprocess.Popen([*command, "watch", *options], cwd=project.root, stdout=out, stderr=err)
        watch = Watch(project, process, logs)
        try:
            watch.until(lambda: "watching " in watch.out + watch.err)
            yield watch
            assert "Traceback" not in watch.err
        finally:
            process.kill()
            process.wait()
