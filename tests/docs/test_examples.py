"""The manual's examples, and the longer lists of claims in reference/, on both engines."""

import re
from pathlib import Path

import pytest

from tests.docs.claims import ALL_HOLD, PLACES, claims_program
from tests.docs.examples import PAGES, Example, read_examples
from tests.support.cases import CaseProject
from tests.support.godot import MAJORS


def reference_examples(path):
    for section in re.split(r"^=== ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
        title, _, source = section.partition("\n")
        yield Example(f"{path.stem}: {title}", {"main.lisp": claims_program(source)}, "prints", ALL_HOLD)


FALSE_CLAIM = Example("a false claim", {"main.lisp": claims_program("(+ 1 1) ; => 0")}, "prints", ALL_HOLD)
EXAMPLES = [
    *(example for page in PAGES for example in read_examples(page)),
    *(example for path in sorted(Path(__file__).parent.glob("reference/*")) for example in reference_examples(path)),
]


class Results:
    def __init__(self, major, root):
        self.project = CaseProject([each for each in (*EXAMPLES, FALSE_CLAIM) if each.runs_on(major)], major, root)
        self.folders = {case.name: folder for folder, case in self.project.cases.items()}
        self.problems = self.project.problems()


@pytest.fixture(scope="module", params=MAJORS, ids="godot{}".format)
def results(request, tmp_path_factory):
    return Results(request.param, tmp_path_factory.mktemp("examples"))


@pytest.mark.parametrize(
    ("results", "example"),
    [
        pytest.param(major, each, id=f"godot{major}-{each.name}")
        for major in MAJORS
        for each in EXAMPLES
        if each.runs_on(major)
    ],
    indirect=["results"],
    scope="module",
)
def test_example(results, example):
    folder = results.folders[example.name]
    if problem := results.problems.get(folder):
        pytest.fail(f"{results.project.root / folder}\n{problem}", pytrace=False)
    if example.generated:
        script = (results.project.root / folder / "main.gd").read_text(encoding="utf-8")
        assert example.generated.replace("res://HERE/", f"res://{folder}/") in script


def test_examples_raise_no_warning(results):
    assert results.project.warnings() == {}


def test_a_false_claim_is_reported(results):
    # A statement's value is unused, and each other place sees the wrong one, as does a macro.
    assert results.problems[results.folders[FALSE_CLAIM.name]].count("(+ 1 1) ") == len(PLACES)
