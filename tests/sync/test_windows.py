"""What only Windows does: it holds open files in place, ignores letter case, and has junctions."""

import os
import sys

import pytest

from tests.support.sandbox import Sandbox, returning
from tests.support.watching import watching

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="only Windows does this")


@pytest.fixture
def project(tmp_path):
    return Sandbox(tmp_path, {"lib/game.lisp": returning(1), "lib/game.gd.uid": "uid://a", "b.lisp": returning(1)})


def test_a_uid_that_is_held_open_follows_its_source(project):
    with watching(project) as watch:
        with open(project / "lib/game.gd.uid"):
            project.move("lib/game.lisp", "lib/play.lisp")
            watch.until_holds("lib/play.gd.uid", "uid://a")
        watch.until(lambda: sorted(os.listdir(project / "lib")) == ["play.gd", "play.gd.uid", "play.lisp"])


def test_an_output_that_is_held_open_is_written_once_it_is_free(project):
    with watching(project) as watch:
        with open(project / "b.gd"):
            project.write({"b.lisp": returning(2000)})
            watch.until_problems([("b.gd", "write-failed")])
        watch.until_holds("b.gd", 2000)
        watch.until_problems([])


@pytest.mark.parametrize("argument", ["LIB/GAME.lisp", "lib/*.lisp", "Lib"])
def test_a_file_is_named_in_any_case_or_by_a_wildcard(project, argument):
    assert project.run(argument).code == 0
    assert set(project.files("*.gd")) == {"GDLisp.gd", "lib/game.gd"}
