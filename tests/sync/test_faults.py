"""Killed builds, bad disks and damaged caches lose nothing, and the next build recovers."""

import random
import shutil
import signal
import sys

import pytest

from tests.support.sandbox import Sandbox, command_after, command_bound_by_permissions, returning

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals, limits or permissions")

FILES = {
    "lib/macros.lisp": "(defmacro number () 1)\n",
    "user.lisp": '(use "res://lib/macros.lisp" open)\n(defn go () (number))\n',
    "other.lisp": returning(2),
}

# Runs the command in forked copies of itself: each is sent a signal one change to the disk later than the last.
SIGNAL_AT_EACH_STEP = """
import itertools, os, shutil, signal, sys
import gdlisp_watch.cli.commands.sync, gdlisp_watch.cli.process, gdlisp_watch.compiler.pipeline
from gdlisp_watch.cli.main import main

signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job starts out ignoring it.

def signal_at(step):
    steps = itertools.count()
    def hook(event, arguments):
        changes = event in ("os.rename", "os.remove", "os.link") or (event == "open" and arguments[2] & os.O_WRONLY)
        if changes and next(steps) == step:
            os.kill(os.getpid(), int(sys.argv[1]))
    sys.addaudithook(hook)

for step in itertools.count():
    copy = shutil.copytree(".", f"../stopped/{step}")
    if os.fork() == 0:
        signal_at(step)
        os._exit(main(["sync", copy]))
    if os.wait()[1] == 0:
        break
"""


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path / "project", FILES).synced()


def sync_bound_by_permissions(project):
    return project.run_apart("sync", command=command_bound_by_permissions())


@posix_only
def test_a_build_killed_at_any_step_loses_nothing(project, tmp_path):
    project.write({"lib/macros.lisp": "(defmacro number () 5)\n", "other.gd.uid": "uid://other"})
    project.append("user.gd", "# mine\n")
    project.move("other.lisp", "lib/moved.lisp")
    before = project.files()
    done = project.run_apart(str(signal.SIGKILL.value), command=(sys.executable, "-c", SIGNAL_AT_EACH_STEP))
    assert done.code == 0, done.err
    project.sync()
    after = project.files()
    stopped = [Sandbox(folder) for folder in (tmp_path / "stopped").iterdir()]
    assert len(stopped) > 10
    for copy in stopped:
        assert all(data in (before.get(name), after.get(name)) for name, data in copy.files("*.gd").items())
        assert copy.status()["protocol"] == 1
        assert copy.sync().code == 0
        recovered = copy.files()
        assert recovered.pop("user.gd.bak2", before["user.gd"]) == before["user.gd"]
        assert recovered == after


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interrupted_build_says_so_in_the_status(project, tmp_path, name):
    project.write({"other.lisp": returning(3)})
    done = project.run_apart(str(signal.Signals[name].value), command=(sys.executable, "-c", SIGNAL_AT_EACH_STEP))
    assert (done.code, done.err) == (0, "")
    statuses = [Sandbox(folder).status() for folder in (tmp_path / "stopped").iterdir()]
    outcomes = {(status["state"], *(found["code"] for found in status["diagnostics"])) for status in statuses}
    assert outcomes == {("ok",), ("failed", "build-interrupted")}


@posix_only
def test_a_full_disk_keeps_the_last_good_file(project):
    project.write({"other.lisp": returning(f'"{"long " * 1000}"')})
    before = project.files()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    code, _, err = project.run_apart("sync", command=command_after(limit))
    assert code == 1
    assert "other.gd:1:1: error: cannot write this file" in err
    assert "free some space" in err and "code: write-failed" in err
    assert project.files() == before
    assert project.sync().changed == {"other.gd"}


@posix_only
def test_a_read_only_folder_stops_only_its_own_files(project):
    project.write({"lib/new.lisp": returning(1), "other.lisp": returning(3)})
    (project / "lib").chmod(0o555)
    code, _, err = sync_bound_by_permissions(project)
    (project / "lib").chmod(0o755)
    assert (code, err.count(": error: ")) == (1, 1)
    assert "lib/new.gd:1:1: error: cannot write this file: permission denied" in err
    assert project.sync().changed == {"lib/new.gd"}


@posix_only
def test_a_read_only_cache_is_only_a_warning(project):
    project.write({"other.lisp": returning(333)})
    for name, mode in ((".gdlisp/cache", 0o444), (".gdlisp", 0o555)):
        (project / name).chmod(mode)
    code, _, err = sync_bound_by_permissions(project)
    (project / ".gdlisp").chmod(0o755)
    assert (code, err.count("code: state-not-saved")) == (0, 1)
    assert "333" in project.read("other.gd")


@posix_only
@pytest.mark.parametrize("name", ["lib/macros.lisp", "lib", "other.gd"])
def test_what_cannot_be_read_is_an_error_and_nothing_is_removed(project, name):
    before, mode = project.files(), (project / name).stat().st_mode
    (project / name).chmod(0)
    code, _, err = sync_bound_by_permissions(project)
    (project / name).chmod(mode)
    assert code == 1
    assert f"{name}:1:1: error: cannot read this" in err and "code: unreadable-file" in err
    assert project.files() == before
    assert project.sync().problems == []


@pytest.mark.parametrize("name", ["cache", "status.json", ".gitignore"])
def test_damage_to_the_state_folder_is_repaired(project, name):
    path, chance = project / ".gdlisp" / name, random.Random(4)
    intact, expected = path.read_bytes(), project.files()
    cuts = [chance.randrange(len(intact)) for _ in range(4)]
    damages = [b"", b"[]", b"{}\n", b"null", b"[" * 10_000, chance.randbytes(500)]
    damages += [intact[:cut] for cut in cuts] + [intact[:cut] + b"7" + intact[cut + 1 :] for cut in cuts]
    for damage in damages:
        path.write_bytes(damage)
        build = project.sync()
        assert (build.code, build.diagnostics, project.files()) == (0, [], expected)
        assert project.status() == build.status
        assert project.sync().compiled == set()
    assert project.read(".gdlisp/.gitignore") == "*\n"


def test_something_else_in_the_state_folder_s_place_is_replaced(project):
    (project / ".gdlisp/cache").unlink()
    (project / ".gdlisp/cache/folder").mkdir(parents=True)
    project.synced()
    shutil.rmtree(project / ".gdlisp")
    project.write({".gdlisp": "a file"})
    assert project.synced().sync().compiled == set()


def test_the_cache_does_not_grow_with_edits(project):
    size = (project / ".gdlisp/cache").stat().st_size
    sizes = []
    for number in range(150):
        project.write({"other.lisp": returning(number % 10)})
        project.sync()
        sizes.append((project / ".gdlisp/cache").stat().st_size)
    assert max(sizes[75:]) < max(sizes[:75]) + size
