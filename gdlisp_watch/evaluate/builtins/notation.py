"""Values in the notation of the engine's text files: `var_to_str` and `str_to_var`."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator

from gdlisp_watch.evaluate.builtins.constructors import from_numbers
from gdlisp_watch.evaluate.builtins.dictionaries import sorted_pairs
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.conversions import packed_element
from gdlisp_watch.evaluate.errors import needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_name
from gdlisp_watch.evaluate.numbers import single, wrap64
from gdlisp_watch.evaluate.printing import c_escaped, joined, shortest_single
from gdlisp_watch.evaluate.structs import STRUCTS, Basis, Struct
from gdlisp_watch.evaluate.values import Dictionary, NodePath, Packed, StringName, Value

FUNCTIONS = Table(steps=10, scans=1)
_TOKEN = re.compile(r'&?"(?:[^"\\]|\\.)*"|-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?|-?\w+|\S', re.DOTALL)
_WORDS = {"null": None, "nil": None, "true": True, "false": False, "inf": math.inf, "nan": math.nan}
_WORDS |= {"inf_neg": -math.inf, "-inf": -math.inf}


@FUNCTIONS.define("var2str var_to_str")
def _write(machine: Host, value: Value) -> str:
    machine.spend(6)
    kind, pad = type(value), " " if machine.major == 3 else ""
    if value is None or kind is bool or kind is int:
        return json.dumps(value)
    if kind is float:
        text = _float(machine, value)
        return text + ".0" if text.lstrip("-").isdigit() else text
    if kind is str:
        return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    if kind is StringName or kind is NodePath:
        return f'&"{c_escaped(value)}"' if kind is StringName else f'NodePath("{c_escaped(value.text)}")'
    if kind is list:
        return f"[{pad}{joined(machine, (_write(machine, item) for item in value), ', ')}{pad}]"
    if kind is Dictionary:
        pairs = (f"{_write(machine, key)}: {_write(machine, item)}" for key, item in sorted_pairs(machine, value))
        return "{\n" + joined(machine, pairs, ",\n") + "\n}" if value else "{\n}" if pad else "{}"
    if kind is not Packed and not isinstance(value, Struct):
        raise needs_engine(f"writing {describe(machine, value)}")
    parts = (_float(machine, part) if type(part) is float else _write(machine, part) for part in _flat(value))
    return f"{type_name(machine, value)}({pad}{joined(machine, parts, ', ')}{pad})"


def _float(machine: Host, number: float) -> str:
    machine.spend(20)
    if number == -math.inf:
        return "inf_neg" if machine.major == 3 else "-inf"
    if machine.major == 3:
        return f"{number + 0.0:g}"
    return repr((shortest_single(number) if single(number) == number else number) + 0.0).removesuffix(".0")


def _flat(value: Value) -> Iterator[Value]:
    for part in [part for row in zip(*value, strict=True) for part in row] if type(value) is Basis else value:
        yield from _flat(part) if isinstance(part, Struct) else [part]


@FUNCTIONS.define("str2var str_to_var")
def _read(machine: Host, text: str) -> Value:
    """Text that is not a value gives null on Godot 4, and itself on Godot 3."""
    try:
        return _Reader(machine, text).value()
    except (ValueError, IndexError):
        return text if machine.major == 3 else None


class _Reader:
    def __init__(self, machine: Host, text: str) -> None:
        self._machine = machine
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]

    def value(self) -> Value:
        token = self._tokens.pop()
        if token in _WORDS:
            return _WORDS[token]
        if token.endswith('"'):
            text = json.loads(token.removeprefix("&"), strict=False)
            return StringName(text) if token[0] == "&" else text
        if token == "[":
            return self._items("]")
        if token == "{":
            items = self._items("}", ":,")
            return Dictionary.of(self._machine, zip(items[::2], items[1::2], strict=True))
        if token in self._machine.api.type_names and self._tokens.pop() == "(":
            return self._construct(token, self._items(")"))
        return wrap64(int(token)) if token.lstrip("-").isdigit() else float(token)

    def _items(self, closer: str, separators: str = ",") -> list[Value]:
        items: list[Value] = []
        while self._tokens[-1] != closer:
            separator = separators[len(items) % len(separators)]
            items.append(self.value())
            if self._tokens[-1] != closer and self._tokens.pop() != separator:
                raise ValueError(separator)
        self._tokens.pop()
        return items

    def _construct(self, name: str, items: list[Value]) -> Value:
        element = packed_element(name)
        kind = STRUCTS.get(element or name)
        if kind:
            size = len(list(_flat(kind(kind.zero))))
            if any(type(item) not in (int, float) for item in items) or len(items) % size:
                raise ValueError(name)
            items = [from_numbers(kind, items[start : start + size]) for start in range(0, len(items), size)]
        return (
            items[0]
            if kind and not element
            else self._machine.engine.call_function(name, [items] if element else items)
        )
