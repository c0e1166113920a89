"""`scripts/benchmark` runs in an environment that has none of the development tools."""

import subprocess
import sys

from tests.support.godot import REPOSITORY

PROGRAM = "import sys; sys.modules.update(pytest=None, hypothesis=None); import benchmarks.__main__ as b; b.main()"


def test_the_benchmarks_start_without_the_test_tools():
    result = subprocess.run([sys.executable, "-c", PROGRAM, "--help"], cwd=REPOSITORY, capture_output=True, text=True)
    assert result.stdout.startswith("usage: scripts/benchmark"), result.stderr
