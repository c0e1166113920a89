"""The manual's links lead somewhere, and its reference pages leave nothing out."""

import re

import pytest

from gdlisp_watch.expand import module
from gdlisp_watch.expand.expander import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.library.source import library_text
from tests.docs.examples import FENCE, PAGES
from tests.support.godot import MAJORS, REPOSITORY

DOCS = REPOSITORY / "docs"


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """Each file that the page links to, with the anchor if there is one."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"(`+).+?\1", "code", prose(page)))
    parts = (target.partition("#") for target in targets if "://" not in target)
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(REPOSITORY)))
def test_links_lead_somewhere(page):
    broken = [
        f"{file}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


@pytest.mark.parametrize("index", [REPOSITORY / "README.md", DOCS / "README.md"], ids=["README", "manual"])
def test_each_index_lists_every_page(index):
    assert {page for page in PAGES if page.name != "README.md"} <= {file for file, _ in links(index)}


def test_the_reference_names_every_form_and_function():
    names = {*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *module.DECLARATIONS.entries}
    for major in MAJORS:
        names |= set(re.findall(r"^\(def\w+ (?!sys/)(\S+)", library_text(major), re.MULTILINE))
    reference = prose(DOCS / "language.md") + prose(DOCS / "library.md")
    assert {name for name in names if not re.search(rf"[(`]{re.escape(name)}[ )`]", reference)} == set()
