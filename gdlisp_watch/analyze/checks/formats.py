"""The values that a `format` takes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from gdlisp_watch.analyze.likely.facts import NO_TEXT
from gdlisp_watch.analyze.likely.terms import Terms
from gdlisp_watch.core import tree as t

_PLACEHOLDER = re.compile(r"%([-+0-9.*]*)(.?)", re.S)
_NUMERIC = "doxXf"


def format_claims(template: str, node: t.Operation, terms: Terms) -> Iterator[tuple[Any, ...]]:
    values = node.operands[1]
    if len(node.operands) != 2 or not isinstance(values, t.MakeArray):
        return
    wanted = []
    for padding, letter in _PLACEHOLDER.findall(template):
        if letter not in (*_NUMERIC, "s", "c", "v", "%"):
            yield "format", node.span, f"`%{padding}{letter}` is no placeholder", "write `%%` for a percent sign"
            return
        if letter != "%":
            wanted += ["d"] * padding.count("*") + [letter]
    if len(wanted) != len(values.items):
        count = f"{len(wanted)} value{'s' * (len(wanted) != 1)}"
        yield "format", node.span, f"this template takes {count}, but gets {len(values.items)}", None
        return
    for number, (letter, value) in enumerate(zip(wanted, values.items, strict=True), 2):
        if letter in _NUMERIC and (term := terms.of(value)) not in (None, "int", "float"):
            yield "value", value.span, term, NO_TEXT, "format", number
