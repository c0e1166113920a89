"""A Godot project on the real disk, and the `gdlisp` command run on it."""

import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from gdlisp_watch.cli.main import main
from tests.support.godot import write_project

COMMAND = (sys.executable, "-m", "gdlisp_watch")


class Run(NamedTuple):
    code: int
    out: str
    err: str


class Build:
    """A status object, with its paths as they are from the project's folder."""

    def __init__(self, status, code=None):
        self.status, self.code = status, code
        self.diagnostics = status["diagnostics"]
        self.compiled = {_short(path) for path in status["compiled"]}
        self.changed = {_short(path) for path, build in status["changed"].items() if build == status["build"]}
        self.problems = sorted((_short(found["file"]), found["code"]) for found in self.diagnostics)


class Sandbox:
    def __init__(self, root, files=None, major=4):
        self.root = Path(root)
        if not (self.root / "project.godot").exists():
            write_project(self.root, major)
        self.write(files or {})

    def __truediv__(self, name):
        return self.root / name

    def write(self, files):
        for name, content in files.items():
            (self / name).parent.mkdir(parents=True, exist_ok=True)
            (self / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def read(self, name):
        return (self / name).read_bytes().decode()

    def edit(self, name, old, new):
        assert old in self.read(name)
        self.write({name: self.read(name).replace(old, new)})

    def append(self, name, text):
        self.write({name: self.read(name) + text})

    def move(self, old, new):
        (self / new).parent.mkdir(parents=True, exist_ok=True)
        (self / old).rename(self / new)

    def files(self, pattern="*"):
        """The content of each file, but for those of the cache and of git."""
        found = {path.relative_to(self.root).as_posix(): path for path in self.root.rglob(pattern)}
        return {
            name: path.read_bytes()
            for name, path in found.items()
            if path.is_file() and not name.startswith((".gdlisp/", ".git/"))
        }

    def status(self):
        return json.loads(self.read(".gdlisp/status.json"))

    def run(self, *arguments, folder="."):
        """In this process, which saves starting Python. No build state outlives the call."""
        out, err, before = io.StringIO(), io.StringIO(), os.getcwd()
        os.chdir(self / folder)
        try:
            with redirect_stdout(out), redirect_stderr(err):
                code = main(list(map(str, arguments)))
        except SystemExit as exit:
            code = exit.code
        finally:
            os.chdir(before)
        shown = out.getvalue(), err.getvalue()
        if os.sep != "/" and "json" not in arguments:
            shown = [re.sub(r"(?m)^[^\n|]*?\.lisp:", lambda path: path[0].replace(os.sep, "/"), text) for text in shown]
        return Run(code, *shown)

    def build(self, command, *arguments):
        code, out, _ = self.run(command, "--format", "json", *arguments)
        return Build(json.loads(out), code)

    def sync(self, *arguments):
        return self.build("sync", *arguments)

    def synced(self):
        """Builds it, and insists that all is well."""
        build = self.sync()
        assert (build.code, build.diagnostics) == (0, [])
        return self

    def run_apart(self, *arguments, command=COMMAND, **options):
        """In a process of its own. The options are those of `subprocess.run`."""
        done = subprocess.run([*command, *arguments], cwd=self.root, capture_output=True, timeout=120, **options)
        return Run(done.returncode, done.stdout.decode(errors="surrogateescape"), done.stderr.decode())


def command_after(prelude):
    """The command, in a process that first runs some Python, such as to set a limit on itself."""
    return (sys.executable, "-c", f"{prelude}\nfrom gdlisp_watch.cli.main import main\nraise SystemExit(main())")


def command_bound_by_permissions():
    """Root, as which CI may run, reads and writes any file unless it gives up the right to."""
    if os.geteuid() != 0:
        return COMMAND
    rights = "-dac_override,-dac_read_search"
    return ("setpriv", f"--bounding-set={rights}", f"--inh-caps={rights}", *COMMAND)


def returning(value):
    """A module whose generated text is easy to recognise."""
    return f"(defn value () {value})\n"


def _short(path):
    return path.removeprefix("res://")
