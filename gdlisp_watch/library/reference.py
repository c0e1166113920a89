"""What each built-in name does, for the REPL's `doc` and an editor's hover. It reads text, and compiles nothing."""

from __future__ import annotations

import re
from functools import cache
from typing import Literal, NamedTuple

from gdlisp_watch.library.source import library_file, library_text

_DEFINITION = re.compile(r"^((?:;; .*\n)+)\((defn|defclass|deflazy) (?!sys/)(\S+)(?: \(([^()]*)\))?", re.MULTILINE)
_FORM = re.compile(r"^\[(.*)\]$|^(\(([^\s()]+).*)\n((?:  .*\n)+)", re.MULTILINE)


class Entry(NamedTuple):
    """A `form` is a special form, a built-in macro, a declaration, a member or a modifier."""

    name: str
    kind: Literal["form", "function", "value"]
    usage: str
    text: str
    """A sentence or two on one line, with code in backquotes."""
    topic: str


@cache
def built_in_entries(major: int) -> dict[str, Entry]:
    """By name. The engine's own names are not among them."""
    entries = {}
    topic = ""
    for heading, usage, name, text in _FORM.findall(library_file("forms.txt")):
        topic = heading or topic
        if name:
            entries[name] = Entry(name, "form", usage, " ".join(text.split()), topic)
    for comment, word, name, parameters in _DEFINITION.findall(library_text(major)):
        text = " ".join(line.removeprefix(";; ") for line in comment.splitlines())
        if word == "defn":
            entries[name] = Entry(name, "function", _usage(name, parameters.split()), text, "Functions")
        else:
            entries[name] = Entry(name, "value", name, text, "Types")
    return entries


def _usage(name: str, parameters: list[str]) -> str:
    words, shape = [name], "{}"
    for parameter in parameters:
        if parameter.startswith("&"):
            shape = "[{}]" if parameter == "&opt" else "{}..."
        else:
            words.append(shape.format(parameter))
    return f"({' '.join(words)})"
