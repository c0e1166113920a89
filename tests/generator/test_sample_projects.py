"""Projects of many modules that share macros give the right checksum on both engines."""

import pytest

from scripts.sample_project import make_project
from tests.support.godot import MAJORS, run_godot
from tests.support.sandbox import Sandbox


@pytest.mark.parametrize("major", MAJORS)
@pytest.mark.parametrize(("modules", "checksum"), [(40, 812685), (200, 632762)])
def test_checksum(tmp_path, major, modules, checksum):
    project = Sandbox(make_project(tmp_path, modules, major))
    assert project.run_apart("sync").code == 0
    output = run_godot(major, project.root)
    assert f"\nchecksum {checksum}\n" in output
    assert "ERROR" not in output
