"""Every case in tests/cases, on both engines. The cases of one file share a build and a run of each engine."""

from functools import cache
from pathlib import Path

import pytest

from tests.support.cases import CaseProject, read_cases
from tests.support.godot import MAJORS

FILES = {path.stem: read_cases(path) for path in sorted(Path(__file__).with_name("cases").glob("*.cases"))}
SUITES = {
    (file, major): chosen
    for file, cases in FILES.items()
    for major in MAJORS
    if (chosen := [case for case in cases if case.runs_on(major)])
}


def in_suite(suite, *values, name):
    file, major = suite
    return pytest.param(suite, *values, id=f"godot{major}-{name}", marks=pytest.mark.xdist_group(f"{file}{major}"))


@pytest.fixture(scope="session")
def project_of(tmp_path_factory):
    return cache(lambda suite: CaseProject(SUITES[suite], suite[1], tmp_path_factory.mktemp(suite[0])))


@pytest.fixture(scope="session")
def problems_of(project_of):
    return cache(lambda suite: project_of(suite).problems())


@pytest.mark.parametrize(
    ("suite", "number"),
    [in_suite(suite, number, name=case.name) for suite, cases in SUITES.items() for number, case in enumerate(cases)],
)
def test_case(project_of, problems_of, suite, number):
    project = project_of(suite)
    folder = list(project.cases)[number]
    if problem := problems_of(suite).get(folder):
        pytest.fail(f"{project.root / folder}\n{problem}", pytrace=False)


@pytest.mark.parametrize("suite", [in_suite(suite, name=suite[0]) for suite in SUITES])
def test_generated_scripts_raise_no_warning(project_of, suite):
    project = project_of(suite)
    assert project.built or all(case.kind == "rejects" for case in SUITES[suite]), project.report
    assert project.warnings() == {}, project.root
