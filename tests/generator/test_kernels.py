import pytest

from benchmarks.kernels import KERNELS, run_kernels
from tests.support.godot import MAJORS


@pytest.mark.parametrize("major", MAJORS)
def test_each_kernel_gives_what_its_hand_written_twin_gives(tmp_path, major):
    assert list(run_kernels(tmp_path / "kernels", major, rounds=1)) == list(KERNELS)
