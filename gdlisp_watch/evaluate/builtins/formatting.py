"""GDScript's `%` on a string."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from gdlisp_watch.evaluate.builtins.general import character
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.numbers import truncate
from gdlisp_watch.evaluate.printing import joined, text_of
from gdlisp_watch.evaluate.structs import VECTORS
from gdlisp_watch.evaluate.values import Value

_DIRECTIVE = re.compile(r"%([-+0-9.*]*)(.?)", re.DOTALL)
_MOST_DECIMALS = {3: 16, 4: 32}


def percent_format(machine: Host, template: str, values: list[Value]) -> str:
    machine.spend(4 + len(template) // 64 + 10 * template.count("%"))
    unused = values[::-1]

    def pieces() -> Iterator[str]:
        done = 0
        for found in _DIRECTIVE.finditer(template):
            yield template[done : found.start()]
            yield "%" if found[2] == "%" else _Directive(machine, found[1], unused).write(found[2])
            done = found.end()
        yield template[done:]

    text = joined(machine, pieces())
    if unused:
        raise failure("the format has fewer places than there are values")
    return text


class _Directive:
    def __init__(self, machine: Host, options: str, unused: list[Value]) -> None:
        self._machine = machine
        self._unused = unused
        self._left, self._plus = "-" in options, "+" in options
        width, point, decimals = options.replace("-", "").replace("+", "").partition(".")
        self._zeros = width.startswith("0") and not self._left
        self._width = self._size(width)
        self._decimals = self._size(decimals) if point else 6
        machine.reserve_text(self._width + self._decimals)

    def _size(self, text: str) -> int:
        return max(truncate(self._number()), 0) if "*" in text else int(text.replace(".", "")[:18] or 0)

    def _take(self) -> Value:
        if not self._unused:
            raise failure("the format has more places than there are values")
        return self._unused.pop()

    def _number(self) -> float:
        value: float = self._take()
        if type(value) is not int and type(value) is not float:
            raise failure(
                f"the format needs a number here, not {describe(self._machine, value)}", "`%s` takes anything"
            )
        return value

    def write(self, letter: str) -> str:
        machine = self._machine
        if letter == "s":
            return self._padded(text_of(machine, self._take()))
        if letter in ("d", "o", "x", "X"):
            number = truncate(self._number())
            return self._signed(format(abs(number), letter), number < 0)
        if letter == "f":
            return self._float(self._number())
        value: Value = self._take() if letter in ("c", "v") else None
        if letter == "v" and machine.major == 4 and isinstance(value, VECTORS):
            self._plus = False
            return f"({', '.join(map(self._float, value))})"
        if letter == "c" and type(value) in (int, float):
            return self._padded(character(truncate(value)))
        if letter == "c" and type(value) is str and len(value) == 1:
            return self._padded(value)
        if value is not None:
            raise failure(f"`%{letter}` cannot take {describe(machine, value)}")
        raise failure(f"a format has no `%{letter.strip()}`", "write `%%` for a percent sign")

    def _float(self, number: float) -> str:
        is_negative = number < 0 or (self._machine.major == 4 and math.copysign(1, number) < 0 and number == 0)
        if not math.isfinite(number):
            self._zeros = False
            return self._signed(str(abs(number)), is_negative)
        exact = min(self._decimals, _MOST_DECIMALS[self._machine.major])
        return self._signed(f"{abs(number):.{exact}f}" + "0" * (self._decimals - exact), is_negative)

    def _signed(self, digits: str, is_negative: bool) -> str:
        sign = "-" if is_negative else "+" if self._plus else ""
        return sign + digits.rjust(self._width - len(sign), "0") if self._zeros else self._padded(sign + digits)

    def _padded(self, text: str) -> str:
        return text.ljust(self._width) if self._left else text.rjust(self._width)
