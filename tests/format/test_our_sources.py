import os
from pathlib import Path

from tests.support.sandbox import Sandbox

ROOT = Path(__file__).parents[2]


def test_all_of_our_own_lisp_is_formatted(tmp_path):
    folders = {os.path.relpath(file, ROOT).split(os.sep)[0] for file in ROOT.glob("[!.]*/**/*.lisp")}
    assert folders >= {"gdlisp_watch", "project_template", "benchmarks", "tests"}
    run = Sandbox(tmp_path).run("format", "--check", *(ROOT / folder for folder in sorted(folders)))
    assert run.code == 0, run.out + run.err
