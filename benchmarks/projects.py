"""The sample projects, which the suites share."""

from pathlib import Path

from benchmarks.figures import command_seconds
from scripts.sample_project import make_project
from tests.support.cases import gdlisp_command

SMALL, LARGE = 200, 2000


def sample(scratch: Path, modules: int) -> Path:
    folder = scratch / f"sample-{modules}"
    return folder if folder.exists() else make_project(folder, modules)


def gdlisp_seconds(*arguments: str | Path) -> float:
    """Fails unless the command succeeds."""
    return command_seconds([gdlisp_command(), *arguments])
