"""Literals and node paths."""

from __future__ import annotations

import math
import re
import sys

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.convert.writing.forms import Form, Word, call, string

_PLAIN_PATH = re.compile(r"[A-Za-z0-9_/%]+")
_RADIXES = {"0x": 16, "0b": 2}
_GREATEST = 2**63 - 1


def literal(node: g.Literal) -> Form:
    """Any but `null`."""
    if node.type == "bool":
        return Word("#t" if node.text == "true" else "#f")
    if node.type in ("int", "float"):
        try:
            return _integer(node.text.lower()) if node.type == "int" else _float(node.text)
        except ValueError:
            raise Refusal(node.line, f"`{node.text[:40]}` is not a number", code="bad-gdscript") from None
    text = string(node.text, node.spans_lines)
    return text if node.type == "String" else call(node.type, text)


def node_path(path: str) -> Form:
    return Word("$" + (path if _PLAIN_PATH.fullmatch(path) else string(path).text))


def _integer(text: str) -> Form:
    digits = text.removeprefix("-")
    radix = _RADIXES.get(digits[:2], 10)
    value = int(text, radix)
    if abs(value) > _GREATEST:  # Godot stops at the limit.
        return Word(str(_GREATEST if value > 0 else -_GREATEST - 1))
    if radix == 10:
        return Word(str(value))
    written = "#" + digits[1] + digits[2:].upper()
    return call("-", written) if text != digits else Word(written)


def _float(text: str) -> Form:
    value = float(text)
    if math.isinf(value):
        return Word("INF") if value > 0 else call("-", "INF")
    if abs(value) < sys.float_info.min:
        return Word("-0.0" if text.startswith("-") else "0.0")
    return Word(re.sub(r"(?<!\d)\.", "0.", re.sub(r"\.(?!\d)", ".0", text)))
