import pytest

from tests.errors.fuzzing import check, trial
from tests.support.godot import MAJORS


@pytest.mark.parametrize("major", MAJORS)
def test_any_source_gives_a_script_or_an_error(major):
    accepted = 0
    for seed in range(500):
        project, name = trial(seed, major)
        try:
            accepted += check(project, name) is not None
        except Exception as error:
            pytest.fail(f"{error!r} on {project.files[f'res://{name}']!r}")
    assert 0 < accepted < 500
