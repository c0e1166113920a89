"""Sources in which «marks» say where each diagnostic must point."""

import re

from tests.support.compiling import diagnostics_of


def unmark(source):
    """The text without its marks, and the line, column, end line and end column of each."""
    text, starts, places = "", [], []
    for part in re.split("([«»])", source):
        here = text.count("\n") + 1, len(text) - text.rfind("\n")
        if part == "«":
            starts.append(here)
        elif part == "»":
            places.append((*starts.pop(), *here))
        else:
            text += part
    return text, sorted(places)


def reported(source, files=None, major=4):
    """The diagnostics, which must be exactly at the marks."""
    text, places = unmark(source)
    found = diagnostics_of(text, files, major)
    assert [each.span[1:5] for each in found] == places, found
    return found
