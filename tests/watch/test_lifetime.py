"""Starting, sharing a project, doing without events, and stopping."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from gdlisp_watch.sync.files.lock import writing
from tests.support.sandbox import COMMAND, Sandbox, command_after, command_bound_by_permissions, returning
from tests.support.watching import TRAPS, wait_for, watching

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals or limits")


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path / "project", {"a.lisp": returning(1000)}).synced()


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_ends_it_with_success_and_takes_its_pid_off_the_status(project, name):
    with watching(project) as watch:
        assert project.status()["pid"] == watch.process.pid
        watch.process.send_signal(getattr(signal, name))
        assert watch.process.wait(60) == 0
    assert (project.status()["pid"], project.status()["state"]) == (None, "ok")


def test_it_ends_with_its_parent(project):
    parent = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with parent, watching(project, "--parent", str(parent.pid)) as watch:
        parent.kill()
        assert watch.process.wait(60) == 0
    assert project.status()["pid"] is None


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not rename a folder that is watched")
def test_it_ends_when_the_project_is_gone(project):
    with watching(project) as watch:
        project.root.rename(project.root.with_name("moved"))
        assert watch.process.wait(60) == 2
        assert "is gone" in watch.err
    assert not project.root.exists()


def test_it_does_not_start_on_unusable_settings(project):
    project.write({"gdlisp.toml": "nonsense"})
    assert project.run_apart("watch").code == 2
    assert project.status()["pid"] is None


def test_a_second_watcher_names_the_first_and_the_lock_dies_with_it(project):
    with watching(project) as watch:
        shutil.rmtree(project / ".gdlisp")
        code, _, err = project.run_apart("watch")
        assert code == 2 and f"process {watch.process.pid}" in err
    assert project.sync().status["pid"] is None
    with watching(project) as watch:
        assert project.status()["pid"] == watch.process.pid


def test_sync_beside_a_watcher_succeeds_and_the_builds_are_counted_together(project):
    with watching(project) as watch:
        project.write({"a.lisp": returning(2000), "b.lisp": "", "b.gd": "# mine\n"})
        watch.until_problems([("b.gd", "foreign-file")])
        build = project.sync("--adopt")
        assert (build.code, build.status["pid"]) == (0, watch.process.pid)
        watch.catch_up()
        assert project.status()["build"] > build.status["build"]
        assert project.status()["diagnostics"] == []


def test_sync_waits_its_turn(project, tmp_path):
    project.write({"a.lisp": returning(2000)})
    with open(tmp_path / "log", "w") as log, writing(str(project.root)):
        sync = subprocess.Popen([*COMMAND, "sync"], cwd=project.root, stderr=log)
        wait_for(lambda: "waiting for another build" in (tmp_path / "log").read_text())
        assert "1000" in project.read("a.gd")
    assert sync.wait(60) == 0
    assert "2000" in project.read("a.gd")


def test_a_change_during_a_build_is_built_next(project):
    with watching(project, command=command_after(TRAPS)) as watch:
        project.write({"gate.lisp": returning(2000)})
        watch.until(lambda: project.status()["state"] == "building")
        project.write({"gate.lisp": returning(3000), "a.lisp": returning(4000), "open": ""})
        watch.until_holds("gate.gd", 3000)
        watch.until_holds("a.gd", 4000)


def test_no_source_and_no_bug_of_ours_ends_it(project):
    sources = {
        "bug.lisp": "",
        "binary.lisp": bytes(range(256)),
        "deep.lisp": "(" * 100_000,
        "endless.lisp": "(defmacro again () `(again))\n(defn f () (again))\n",
    }
    with watching(project, command=command_after(TRAPS)) as watch:
        project.write(sources)
        watch.catch_up()
        codes = dict(watch.builds[-1].problems)
        assert codes.keys() == sources.keys()
        assert [name for name, code in codes.items() if code == "internal-error"] == ["bug.lisp"]


@posix_only
def test_it_writes_a_file_once_its_folder_is_writable_again(project):
    project.write({"lib/b.lisp": returning(2000)})
    (project / "lib").chmod(0o555)
    with watching(project, command=command_bound_by_permissions()) as watch:
        watch.until_problems([("lib/b.gd", "write-failed")])
        (project / "lib").chmod(0o755)
        watch.until_problems([])
        assert "2000" in project.read("lib/b.gd")


def test_it_goes_on_when_nobody_reads_its_output(project):
    with subprocess.Popen([*COMMAND, "watch"], cwd=project.root, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            process.stdout.close()
            for number in (2000, 3000):
                project.write({"a.lisp": returning(number)})
                wait_for(lambda number=number: str(number) in project.read("a.gd"))
        finally:
            process.kill()


@pytest.mark.parametrize("arguments, config", [(["--poll"], ""), ([], "poll = true")], ids=["flag", "setting"])
def test_it_polls_when_asked_to(project, arguments, config):
    project.write({"gdlisp.toml": config})
    with watching(project, *arguments) as watch:
        assert "by polling" in watch.err
        before = (project / "a.lisp").stat()
        project.write({"a.lisp": returning(2000), "new/b.lisp": returning(3000)})
        os.utime(project / "a.lisp", ns=(before.st_atime_ns, before.st_mtime_ns))
        watch.until_holds("a.gd", 2000)
        watch.until_holds("new/b.gd", 3000)


@pytest.mark.skipif(sys.platform != "linux", reason="it is about inotify")
def test_it_says_so_and_polls_when_the_system_gives_no_events(project):
    import resource

    # Two descriptors are free: enough to build, and not for inotify, which needs three.
    scarce = """
import os, resource
import gdlisp_watch.cli.commands.watch, gdlisp_watch.cli.process, gdlisp_watch.compiler.pipeline
most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
resource.setrlimit(resource.RLIMIT_NOFILE, (len(os.listdir("/proc/self/fd")) + 2, most))
"""
    with watching(project, command=command_after(scarce)) as watch:
        assert "file events cannot be had" in watch.err
        resource.prlimit(watch.process.pid, resource.RLIMIT_NOFILE, resource.getrlimit(resource.RLIMIT_NOFILE))
        project.write({"a.lisp": returning(2000)})
        watch.until_holds("a.gd", 2000)


@pytest.mark.skipif(sys.platform != "linux", reason="it is about inotify")
def test_a_rescan_finds_changes_that_send_no_event_and_then_it_polls(project, tmp_path):
    other_name = tmp_path / "link.lisp"
    os.link(project / "a.lisp", other_name)
    with watching(project) as watch:
        for number in (2000, 3000, 4000):
            other_name.write_text(returning(number))
            watch.until_holds("a.gd", number)
        watch.until(lambda: "changing without events" in watch.err)


@pytest.mark.skipif(sys.platform != "linux", reason="it is about inotify")
def test_hidden_and_ignored_folders_are_not_watched_unless_a_macro_reads_there(project):
    project.write({f"{folder}/deep/file": "" for folder in (".godot", ".import", ".git", "art", "data", "tools")})
    project.write({"data/.gdignore": "", "tools/.gdignore": ""})
    project.write({"a.lisp": '(defmacro text () (read-resource "res://data/deep/file"))\n(defn go () (text))\n'})
    with watching(project) as watch:
        details = f"/proc/{watch.process.pid}/fdinfo"
        watches = "".join(project.read(f"{details}/{name}") for name in os.listdir(details) if name.isdigit())
    folders = [path for path in (project.root, *project.root.rglob("*")) if path.is_dir()]
    watched = {path for path in folders if f" ino:{path.stat().st_ino:x} " in watches}
    assert watched == {project.root, project / "art", project / "art/deep", project / "data/deep"}
