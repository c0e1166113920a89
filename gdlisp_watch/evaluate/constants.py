"""The values of constants and enums, in a module or in a class."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.hints import hint_of
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import wrap64
from gdlisp_watch.evaluate.values import Dictionary, Value


def constant_value(machine: Host, name: str, code: t.Expr, hint: t.Expr | None) -> Value:
    value = machine.evaluate(code)
    return hint_of(machine, hint).admit(machine, value, f"`{name}`") if hint else value


def enum_value(machine: Host, entries: list[t.EnumEntry]) -> Dictionary:
    values, number = Dictionary(), 0
    for entry in entries:
        if entry.value:
            number = require(machine, machine.evaluate(entry.value), "int", f"the value of `{entry.name}`")
        values.put(machine, entry.name, number)
        number = wrap64(number + 1)
    return values
