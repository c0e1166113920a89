from tests.support.godot import REPOSITORY
from tests.support.sandbox import Sandbox


def test_all_of_our_own_lisp_is_formatted(tmp_path):
    folders = [REPOSITORY / name for name in ("gdlisp_watch", "project_template", "benchmarks", "tests", "docs")]
    run = Sandbox(tmp_path).run("format", "--check", *folders)
    assert run.code == 0, run.out + run.err
