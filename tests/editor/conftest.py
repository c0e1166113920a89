from contextlib import suppress

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A failure in a window leaves a picture of it."""
    report = yield
    if report.failed and (window := item.funcargs.get("window")):
        with suppress(AssertionError):
            window.picture(path := window.project.parent / "failure.png")
            report.sections.append(("picture", f"{path}\n{window.output()[-1500:]}"))
    return report
