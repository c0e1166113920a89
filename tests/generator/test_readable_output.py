"""People debug the generated code, so its exact text is under review: `readable/` holds it for each engine."""

from pathlib import Path

import pytest

from tests.support.cases import Case, CaseProject
from tests.support.godot import MAJORS

FOLDER = Path(__file__).with_name("readable")


@pytest.mark.parametrize("major", MAJORS)
def test_the_output_is_as_reviewed_and_loads_without_a_warning(tmp_path, major):
    source = (FOLDER / "turret.lisp").read_text(encoding="utf-8")
    project = CaseProject([Case("turret", {"main.lisp": source}, "loads")], major, tmp_path)
    _header, _, script = (tmp_path / "c0000/main.gd").read_text(encoding="utf-8").partition("\n")
    assert script == (FOLDER / f"turret.godot{major}.gd").read_text(encoding="utf-8")
    assert (project.problems(), project.warnings()) == ({}, {})
