"""Every built-in name has documentation, whose usage line fits the real form."""

import pytest

from gdlisp_watch.expand.definitions.declarations import DECLARATIONS
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.shapes import Shape
from gdlisp_watch.library.reference import built_in_entries
from tests.support.compiling import OPTIONS
from tests.support.godot import MAJORS


@pytest.mark.parametrize("major", MAJORS)
def test_every_name_of_the_library_is_documented(major):
    library, entries = library_for(OPTIONS[major]), built_in_entries(major)
    for kind in ("function", "value"):
        assert {name for name, entry in entries.items() if entry.kind == kind} == set(library.visible(kind))
    for name in library.visible("function"):
        assert Shape.parse(entries[name].usage).arity == library.signature("function", name).arity, name


def test_every_form_is_documented():
    entries = built_in_entries(4)
    assert {*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *DECLARATIONS.entries} - set(entries) == set()
    for name, (shape, _) in (SPECIAL_FORMS.entries | BUILT_IN_MACROS.entries).items():
        assert Shape.parse(entries[name].usage).arity == shape.arity, name
