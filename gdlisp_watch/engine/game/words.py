"""What a hand-written script's words show without parsing it, for the questions that are put to every script."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

STRING = r'''"""(?:\\.|.)*?(?:"""|\Z)|\'\'\'(?:\\.|.)*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?'''
_CLASS_NAME = rf"(?s){STRING}|#[^\n]*|\bclass_name(?:[ \t]|\\\n)+(\w+)"
TRAITS = ("defined", "may-wait", "typed", "void", "waits")
_WIDEST, _DEEPEST = 1000, 20


def class_name_in(text: str) -> str | None:
    if "class_name" not in text:
        return None
    return next((match[1] for match in re.finditer(_CLASS_NAME, text) if match[1]), None)


def methods_in(text: str) -> frozenset[str]:
    """For each function `defined name`, and where its text suggests so, `waits name`, `void name` and `typed name`.

    A variable that is a typed collection is `typed` too.
    """
    found = functions_in(text, r"func[ \t]+(\w+)", {"waits": ("await", "yield")})
    for name, header in re.findall(r"func[ \t]+(\w+)([^\n]*(?:(?:(?<=[(,\\])\n|\n(?=[ \t]*\)))[^\n]*)*)", text):
        if "void" in header:
            found.add(f"void {name}")
        if "Array[" in header or "Dictionary[" in header:
            found.add(f"typed {name}")
    if "Array[" in text or "Dictionary[" in text:
        found.update(f"typed {name}" for name in re.findall(r"var[ \t]+(\w+)[^\n]{0,200}?(?:Array|Dictionary)\[", text))
    return frozenset(found)


def functions_in(text: str, header: str, signs: Mapping[str, Sequence[str]]) -> set[str]:
    """`defined name` for each, and `trait name` if it holds one of that trait's `signs`.

    A function is taken to last until the next one that starts no further to the right.
    """
    signs = {trait: words for trait, words in signs.items() if any(word in text for word in words)}
    found = {f"defined {name}" for name in re.findall(header, text)}
    unended: list[tuple[int, str]] = []
    headers = list(re.finditer(header, text)) if signs else []
    for match, end in zip(headers, [*(each.start() for each in headers[1:]), len(text)], strict=False):
        column = match.start() - text.rfind("\n", max(0, match.start() - _WIDEST), match.start())
        unended = [*(each for each in unended[-_DEEPEST:] if each[0] < column), (column, match[1])]
        for trait, words in signs.items():
            if any(word in text[match.end() : end] for word in words):
                found.update(f"{trait} {name}" for _, name in unended)
    return found
