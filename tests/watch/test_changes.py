"""What editors and people do to files, on a real file system. The tests share one watcher, each in its own folder."""

import os
import shutil
import sys
import time

import pytest

from tests.support.sandbox import Sandbox, returning
from tests.support.watching import watching

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="making links needs special rights")


@pytest.fixture(scope="module")
def watch(tmp_path_factory):
    with watching(Sandbox(tmp_path_factory.mktemp("project"))) as watch:
        yield watch


class Corner:
    """A folder with one built module, `a.lisp`."""

    def __init__(self, watch, name):
        self.watch, self.project, self.name = watch, watch.project, name
        self.lisp, self.gd = f"{name}/a.lisp", f"{name}/a.gd"
        self.project.write({self.lisp: returning(1000), f"{self.gd}.uid": "uid://a"})
        watch.until_holds(self.gd, 1000)
        watch.catch_up()
        self._start = len(watch.builds)

    def __truediv__(self, name):
        return self.project / self.name / name

    def builds(self):
        return self.watch.builds_since(self._start)

    def assert_built_once_with(self, value):
        self.watch.until_holds(self.gd, value)
        (build,) = self.builds()
        assert (build.changed - {"probe.gd"}, build.problems) == ({self.gd}, [])
        assert (self / "a.gd.uid").read_text() == "uid://a"


@pytest.fixture
def corner(watch, request):
    return Corner(watch, request.node.name.removeprefix("test_")[:60])


def pause_like_a_slow_editor(watch):
    """Lasts until the watcher has spent time on what was done so far."""
    seconds = time.monotonic()
    watch.until(lambda: time.monotonic() > seconds + 0.15)


def test_a_save_that_renames_a_new_file_over_the_old(corner):
    (corner / "a.lisp___jb_tmp___").write_text(returning(2000))
    os.replace(corner / "a.lisp___jb_tmp___", corner / "a.lisp")
    corner.assert_built_once_with(2000)


def test_a_save_that_first_renames_the_old_file_away(corner):
    (corner / "a.lisp").rename(corner / "a.lisp~")
    pause_like_a_slow_editor(corner.watch)
    assert (corner / "a.gd").exists()
    (corner / "a.lisp").write_text(returning(2000))
    (corner / "a.lisp~").unlink()
    corner.assert_built_once_with(2000)


def test_a_save_that_first_empties_the_file(corner):
    (corner / "a.lisp").write_text("")
    pause_like_a_slow_editor(corner.watch)
    (corner / "a.lisp").write_text(returning(2000))
    corner.assert_built_once_with(2000)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells whether a writer has finished")
def test_a_half_written_file_is_not_built(corner):
    with open(corner / "a.lisp", "w") as file:
        print("(defn value ()", file=file, flush=True)
        pause_like_a_slow_editor(corner.watch)
        print("2000)", file=file)
    corner.assert_built_once_with(2000)


def test_an_edit_that_keeps_size_and_time_stamp(corner):
    before = (corner / "a.lisp").stat()
    (corner / "a.lisp").write_text(returning(2000))
    os.utime(corner / "a.lisp", ns=(before.st_atime_ns, before.st_mtime_ns))
    corner.assert_built_once_with(2000)


@posix_only
def test_lock_files_reads_and_touches_cause_no_build(corner):
    (corner / ".#a.lisp").symlink_to("someone@somewhere.1234")
    for name in ("#a.lisp#", ".a.lisp.swp", "a.lisp~", "4913"):
        (corner / name).write_text("(")
    (corner / "a.lisp").read_text()
    (corner / "a.lisp").touch()
    corner.project.write({".godot/editor/a.lisp": "(", ".import/a.gd": ""})
    pause_like_a_slow_editor(corner.watch)
    assert corner.builds() == []


def test_a_deleted_source_takes_its_output_along(corner):
    (corner / "a.lisp").unlink()
    corner.watch.until(lambda: not (corner / "a.gd").exists())


def test_a_source_that_is_moved_and_edited_takes_its_uid_along(corner):
    (corner / "a.lisp").rename(corner / "b.lisp")
    (corner / "b.lisp").write_text(returning(2000))
    corner.watch.until_holds(corner / "b.gd", 2000)
    assert sorted(os.listdir(corner / ".")) == ["b.gd", "b.gd.uid", "b.lisp"]


def test_a_source_moved_to_another_top_folder_takes_its_uid_along(corner):
    corner.project.move(corner.lisp, "elsewhere/c.lisp")
    corner.watch.until_holds("elsewhere/c.gd", 1000)
    assert corner.project.read("elsewhere/c.gd.uid") == "uid://a"
    assert os.listdir(corner / ".") == []


def test_a_source_moved_by_copying_and_deleting_takes_its_uid_along(corner):
    corner.project.write({corner.lisp: returning('"copied"')})
    corner.watch.until_holds(corner.gd, "copied")
    shutil.copy(corner / "a.lisp", corner / "b.lisp")
    corner.watch.until_holds(corner / "b.gd", "copied")
    (corner / "a.lisp").unlink()
    corner.watch.until(lambda: not (corner / "a.gd").exists())
    assert sorted(os.listdir(corner / ".")) == ["b.gd", "b.gd.uid", "b.lisp"]


def test_a_deleted_output_comes_back(corner):
    (corner / "a.gd").unlink()
    corner.assert_built_once_with(1000)


def test_an_output_edited_by_hand_is_saved(corner):
    corner.project.append(corner.gd, "# mine\n")
    corner.watch.until_holds(corner / "a.gd.bak", "# mine")
    assert corner.builds()[0].problems == [(corner.gd, "edited-output")]
    corner.watch.until_problems([(corner.gd, "edited-output")])
    (corner / "a.gd.bak").unlink()
    corner.watch.until_problems([])


def test_a_deleted_cache_comes_back_whole(corner):
    shutil.rmtree(corner.project / ".gdlisp")
    corner.watch.until(lambda: corner.project.status()["pid"] == corner.watch.process.pid)
    assert corner.project.sync().compiled == set()


def test_a_folder_moved_in_is_built_and_watched_and_can_leave_again(corner, tmp_path):
    outside = tmp_path / "pack"
    (outside / "deep").mkdir(parents=True)
    (outside / "deep/b.lisp").write_text(returning(2000))
    outside.rename(corner / "pack")
    corner.watch.until_holds(corner / "pack/deep/b.gd", 2000)
    for number in (3000, 4000, 5000):
        (corner / "pack/deep/b.lisp").write_text(returning(number))
        corner.watch.until_holds(corner / "pack/deep/b.gd", number)
    assert "polling" not in corner.watch.err

    corner.watch.catch_up()
    modules = corner.project.status()["modules"]
    (corner / "pack").rename(outside)
    corner.watch.until(lambda: corner.project.status()["modules"] == modules - 1)
    assert (outside / "deep/b.gd").exists()


def test_a_renamed_folder_gets_new_headers_and_stays_watched(corner):
    corner.project.move(corner.name, "renamed")
    corner.watch.until_holds("renamed/a.gd", "res://renamed/a.lisp")
    corner.project.write({"renamed/a.lisp": returning(2000)})
    corner.watch.until_holds("renamed/a.gd", 2000)
    assert all(build.problems == [] for build in corner.builds())


def test_a_gdignore_takes_a_folder_out_and_back(corner):
    corner.project.write({corner.lisp: "(defn f () (oops))"})
    corner.watch.until_problems([(corner.lisp, "unknown-function")])
    (corner / ".gdignore").touch()
    corner.watch.until_problems([])
    corner.project.write({corner.lisp: returning(2000)})
    (corner / ".gdignore").unlink()
    corner.watch.until_holds(corner.gd, 2000)


def test_files_that_a_module_reads_or_preloads(corner):
    project, data = corner.project, f"{corner.name}/data.txt"
    project.write({corner.lisp: f'(defmacro text () (read-resource "res://{data}"))\n(defn go () (text))\n'})
    corner.watch.until_problems([(corner.lisp, "macro-failed")])
    for text in ("first text", "second text"):
        project.write({data: text})
        corner.watch.until_holds(corner.gd, text)


def test_a_script_that_gains_and_loses_a_global_name(corner):
    project, script = corner.project, f"{corner.name}/handmade.gd"
    project.write({corner.lisp: "(defn go () (Handmade:new))\n"})
    corner.watch.until_problems([(corner.lisp, "unknown-variable")])
    project.write({script: "class_name Handmade\n"})
    corner.watch.until_holds(corner.gd, "Handmade")
    project.write({script: "class_name Renamed\n"})
    corner.watch.until_problems([(corner.lisp, "unknown-variable")])
    project.write({f"{corner.name}/b.lisp": "(defclass Handmade (Node) main global)\n"})
    corner.watch.until_problems([])


def test_the_settings_are_picked_up_and_may_be_broken_for_a_while(corner):
    project, watch = corner.project, corner.watch
    project.write({corner.lisp: "(defn go () (Score:get-name))\n", "gdlisp.toml": "pol = true\n"})
    watch.until_problems([("gdlisp.toml", "unknown-config-key")])
    project.write({"gdlisp.toml": 'runtime = "res://rt.gd"\n'})
    watch.until(lambda: (project / "rt.gd").exists() and project.status()["state"] == "failed")
    assert not (project / "GDLisp.gd").exists()
    project.write({"score.gd": "extends Node\n"})
    project.append("project.godot", '[autoload]\nScore="*res://score.gd"\n')
    watch.until_problems([])
    assert "Score" in project.read(corner.gd)
