"""Writes a float so that the engines, whose parsers do not round correctly, read exactly that float."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gdlisp_watch.evaluate.numbers import read_float

_NEIGHBOURS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5)


def float_text(value: float) -> str:
    """A literal where one will do, and otherwise a constant expression in parentheses."""
    if not math.isfinite(value):
        return str(value).upper()
    sign, size = "-" if math.copysign(1, value) < 0 else "", abs(value)
    for text in _spellings(size):
        if read_float(text) == size:
            return sign + text
    numerator, denominator = size.as_integer_ratio()
    twos = (numerator & -numerator).bit_length() - 1
    return f"({sign}{numerator >> twos} * pow(2.0, {twos + 1 - denominator.bit_length()}))"


def _spellings(value: float) -> Iterator[str]:
    """The shortest first. The parsers count leading zeros among the 18 digits that they read."""
    yield repr(value)
    for places in (15, 16, 17):
        mantissa, _, exponent = f"{value:.{places}e}".partition("e")
        for step in _NEIGHBOURS:
            digits = str(int(mantissa.replace(".", "")) + step)
            text = f"{digits[0]}.{digits[1:]}" + (f"e{int(exponent)}" if int(exponent) else "")
            if float(text) == value:
                yield text
