"""Reading numbers from text, as leniently as the engine does."""

from __future__ import annotations

import re

from gdlisp_watch.evaluate.numbers import GREATEST_INT, LEAST_INT, wrap32

_FLOAT = re.compile(r"[ \t\n]*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)")
_MOST_DIGITS = 20


def leading_float(text: str) -> float:
    found = _FLOAT.match(text)
    return float(found[1]) if found else 0.0


def digits_as_int(text: str, bits: int = 64) -> int:
    """The digits before the first point, with whatever stands between them left out."""
    whole = text.partition(".")[0]
    digits = re.sub(r"[^0-9]", "", whole).lstrip("0")
    before_digits = re.split(r"[1-9]", whole, maxsplit=1)[0]
    number = int(digits[:_MOST_DIGITS] or "0") * (-1 if before_digits.count("-") % 2 else 1)
    if bits == 32:
        return wrap32(min(max(number, -(2**31)), 2**31 - 1))
    return min(max(number, LEAST_INT), GREATEST_INT)
