"""Values as JSON: Godot 3's global functions, and the static methods of Godot 4's `JSON`."""

from __future__ import annotations

import json
import math
import re

from gdlisp_watch.evaluate.builtins.dictionaries import sorted_pairs
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.text_formats import json_escaped
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.printing import fixed_text, joined, text_of
from gdlisp_watch.evaluate.values import Dictionary, Packed, Value

FUNCTIONS = Table(steps=10, scans=8)
METHODS = Table(steps=10, scans=8)
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])', re.DOTALL)


def _refuse(word: str) -> None:
    raise ValueError(f"`{word}` is not a JSON value")


def _parse(text: str) -> Value:
    """As in the engine, every number is a float, and a comma may follow the last item."""
    return json.loads(
        _STRING_OR_LAST_COMMA.sub(lambda found: found[1] or " ", text),
        object_pairs_hook=lambda pairs: Dictionary({pair[0]: pair for pair in pairs}),
        parse_int=float,
        parse_constant=_refuse,
        strict=False,
    )


@FUNCTIONS.define("parse_json")
@METHODS.define("parse_string")
def _parse_or_null(machine: Host, text: str) -> Value:
    if problem := _problem(text):
        machine.write(f"ERROR: this is not JSON: line {problem}\n")
        return None
    return _parse(text)


@FUNCTIONS.define("validate_json")
def _problem(text: str) -> str:
    try:
        _parse(text)
    except json.JSONDecodeError as error:
        return f"{error.lineno}:{error.msg}"
    except ValueError as error:
        return f"1:{error}"
    return ""


@FUNCTIONS.define("to_json")
@METHODS.define("stringify")
def _write(machine: Host, value: Value, indent: str = "", sort: bool = True, exact: bool = False) -> str:
    def write(value: Value, depth: int) -> str:
        machine.spend(4)
        if value is None or type(value) in (bool, int):
            return json.dumps(value)
        if type(value) is float:
            return _number(machine, value, exact)
        if type(value) not in (list, Packed, Dictionary):
            return f'"{json_escaped(text_of(machine, value))}"'
        if depth > 512:
            raise failure("this value contains itself, or is nested too deeply for JSON")
        machine.reserve_text(len(indent) * depth)
        if type(value) is Dictionary:
            pairs = sorted_pairs(machine, value) if sort else value.pairs()
            colon = ": " if indent else ":"
            brackets, items = "{}", (write(text_of(machine, k), 0) + colon + write(v, depth + 1) for k, v in pairs)
        else:
            brackets, items = "[]", (write(item, depth + 1) for item in value)
        if not indent or not value:
            return brackets[0] + joined(machine, items, ",") + brackets[1]
        outer, inner = "\n" + indent * depth, "\n" + indent * (depth + 1)
        return brackets[0] + inner + joined(machine, items, "," + inner) + outer + brackets[1]

    return write(value, 0)


def _number(machine: Host, number: float, exact: bool) -> str:
    if machine.major == 3:
        return text_of(machine, number)
    if not math.isfinite(number):
        return "null" if math.isnan(number) else "1e99999" if number > 0 else "-1e99999"
    if number == 0 or exact:
        return repr(number + 0.0)
    return fixed_text(number, min(max(1, 14 - math.floor(math.log10(abs(number)))), 32), 4)
