"""The library's text, and the names that it has in the runtime script."""

from __future__ import annotations

import os

from gdlisp_watch.core.names import identifier
from gdlisp_watch.engine.api import api_for

_OPERATORS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "=": "all_equal", "/=": "all_different"}
_OPERATORS |= {"<": "increasing", "<=": "not_decreasing", ">": "decreasing", ">=": "not_increasing"}
_OPERATORS |= {"connect>>": "connect_function", "connect1>>": "connect_once", "disconnect>>": "disconnect_function"}
_OPERATORS |= {"sys/list*": "list_onto", "sys/call": "call_with", "sys/connect": "connect_with"}
_OPERATORS |= {"sys/convert": "convert_to", "sys/TYPE_FLOAT": "FLOAT_CODE"}


def library_text(major: int) -> str:
    parts = []
    for name in ("values", "operators", "collections", f"godot{major}"):
        with open(os.path.join(os.path.dirname(__file__), f"{name}.lisp"), encoding="utf-8") as file:
            parts.append(file.read())
    return "".join(parts)


def runtime_name(name: str, major: int) -> str:
    """Worked out from the name alone, so that using the library does not need it compiled."""
    word = _OPERATORS.get(name) or identifier(name.removeprefix("sys/").replace("/", "-"), major)
    return word + "_" if word in api_for(major).functions or word in api_for(major).type_names else word


def calls_its_argument(name: str) -> bool:
    """Whether this library function takes a function first, and runs it."""
    return name.endswith(("funcall", "apply", "/map", "/filter", "/fold", "/find"))
