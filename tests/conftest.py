import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.support.godot import WITHOUT_ENGINES, MissingProgramError

# Seeded, and free of deadlines, so that a result depends on neither luck nor load.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")

# These need a terminal, signals or a shell of the POSIX kind.
collect_ignore = ["editor", "live", "repl/test_terminal.py", "cli/test_terminal.py"] if sys.platform == "win32" else []


def pytest_addoption(parser):
    parser.addoption("--without-engines", action="store_true", help="skip the tests that need Godot or another program")


def pytest_configure(config):
    if config.getoption("--without-engines"):
        os.environ[WITHOUT_ENGINES] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if call.excinfo and call.excinfo.errisinstance(MissingProgramError) and WITHOUT_ENGINES in os.environ:
        report.outcome, report.longrepr = "skipped", (str(item.path), 0, str(call.excinfo.value))
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keeps a file's tests on one worker, unless they name a group, so that its costly fixtures are made once."""
    for item in items:
        if item.get_closest_marker("xdist_group") is None:
            item.add_marker(pytest.mark.xdist_group(item.nodeid.partition("::")[0]))
