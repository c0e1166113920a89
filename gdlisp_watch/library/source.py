"""The library's text, and the names that it has in the runtime script."""

from __future__ import annotations

import os
from collections.abc import Callable

from gdlisp_watch.core.inputs import RUNTIME_CLASSES, Options
from gdlisp_watch.core.names import identifier
from gdlisp_watch.engine.api import api_for

_OPERATORS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "=": "all_equal", "/=": "all_different"}
_OPERATORS |= {"<": "increasing", "<=": "not_decreasing", ">": "decreasing", ">=": "not_increasing"}
_OPERATORS |= {"**": "power", "1+": "one_more", "1-": "one_less", "array/any?": "array_any", "array/all?": "array_all"}
_OPERATORS |= {"connect>>": "connect_function", "connect1>>": "connect_once", "disconnect>>": "disconnect_function"}
_OPERATORS |= {"sys/list*": "list_onto", "sys/call": "call_with", "sys/connect": "connect_with"}
_OPERATORS |= {"sys/convert": "convert_to", "sys/TYPE_FLOAT": "FLOAT_CODE", "sys/Exit": "__Exit"}


def library_file(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


def library_text(major: int) -> str:
    return "\n".join(library_file(f"{name}.lisp") for name in ("values", "operators", "collections", f"godot{major}"))


def runtime_name(name: str, major: int, is_global: Callable[[str], object] | None = None) -> str:
    """The name by which other scripts reach a definition. Using the library does not need it compiled.

    Neither engine takes an inner class that is named like a global one. Godot 3 cannot give a class a second name,
    so there the name gives way when `is_global` says that the project has it.
    """
    word = _OPERATORS.get(name) or identifier(name.removeprefix("sys/").replace("/", "-"), major)
    if major == 3 and word in RUNTIME_CLASSES and is_global and is_global(word):
        return "__" + word
    return word + "_" if word in api_for(major).functions or word in api_for(major).type_names else word


def declared_name(name: str, options: Options) -> str:
    """The name inside the runtime. On Godot 4, a class gets its public name from a constant, which any name may be."""
    major = options.target.major
    word = runtime_name(name, major, options.taken_names.split().__contains__)
    return "__" + word if major == 4 and word in RUNTIME_CLASSES and name != "Function" else word


def calls_its_argument(name: str) -> bool:
    """Whether this library function takes a function first, and runs it."""
    return name.endswith(("funcall", "apply", "/map", "/filter", "/fold", "/find", "/any?", "/all?"))
