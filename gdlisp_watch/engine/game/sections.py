"""The syntax of Godot's text scenes and resources: sections, each with attributes and properties.

Values stay text, since nearly all of a large scene is numbers that nobody here asks about.
"""

from __future__ import annotations

import re
from typing import NamedTuple

# A string that is never closed runs to the end, so that no later quote starts the same long search again.
_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*(?:"|(?P<unclosed>\\?\Z))'
_LANDMARK = re.compile(
    r'\n(?:\[(?P<tag>[a-z_]+)(?=[ \]])|(?P<key>[\w/:.-]+|"[^"\n]*") ?=|(?P<marker><{7}|>{7})|;[^\n]*)|' + _STRING, re.S
)
_ATTRIBUTE = re.compile(r"(?<!\w)(?P<name>\w+) ?= ?|" + _STRING, re.S)
_PUNCTUATION = re.compile(r"[][(){},]|" + _STRING, re.S)
_TEXT = re.compile(_STRING, re.S)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.S)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r"}


class Section(NamedTuple):
    tag: str
    line: int
    attributes: dict[str, str]
    properties: dict[str, str]


def read_sections(text: str, most: int) -> tuple[list[Section], bool]:
    """The sections up to the first damage, and whether there was none."""
    text = "\n" + text
    marks: list[re.Match[str]] = []
    is_whole, count = True, 0
    for match in _LANDMARK.finditer(text):
        kind = match.lastgroup
        count += kind == "tag"
        if kind in ("marker", "unclosed") or count > most:
            is_whole, text = False, text[: match.start()]
            break
        if kind:
            marks.append(match)
    sections: list[Section] = []
    line, counted, value = 0, 0, ""
    for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(text)], strict=False):
        value = text[mark.end() : end].strip()
        if mark["tag"]:
            line, counted = line + text.count("\n", counted, mark.end()), mark.end()
            value = value.partition("\n;")[0].rstrip()
            if not value.endswith("]"):
                return sections, False
            value = value[:-1]
            sections.append(Section(mark["tag"], line, _attributes(value), {}))
        elif sections:
            sections[-1].properties[text_in(mark["key"]) or mark["key"]] = value
    return sections, is_whole and _is_balanced(value)


def text_in(value: str) -> str:
    """The first string in a value: `a` for `&"a"` and for `NodePath("a")`."""
    match = _TEXT.search(value)
    text = match[0][1:-1] if match else ""
    return _ESCAPE.sub(_unescape, text) if "\\" in text else text


def items_of(value: str) -> list[str]:
    """What commas separate in the first pair of brackets."""
    items, depth, start = [], 0, 0
    for match in _PUNCTUATION.finditer(value):
        mark = match[0]
        if mark in "([{":
            depth += 1
            start = match.end() if depth == 1 else start
        elif mark in ")]}" or mark == ",":
            if depth == 1:
                items.append(value[start : match.start()].strip())
                start = match.end()
            depth -= mark != ","
            if depth <= 0:
                break
    return [item for item in items if item]


def entries_of(dictionary: str) -> dict[str, str]:
    """Those whose keys are strings."""
    keyed = ((item, _TEXT.search(item)) for item in items_of(dictionary))
    return {text_in(key[0]): item[key.end() :].lstrip(": ") for item, key in keyed if key}


def _attributes(header: str) -> dict[str, str]:
    names = [match for match in _ATTRIBUTE.finditer(header) if match["name"]]
    ends = [*(match.start() for match in names[1:]), len(header)]
    return {match["name"]: header[match.end() : end].strip() for match, end in zip(names, ends, strict=False)}


def _is_balanced(value: str) -> bool:
    bare = _TEXT.sub("", value)
    return sum(map(bare.count, "([{")) == sum(map(bare.count, ")]}"))


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)
