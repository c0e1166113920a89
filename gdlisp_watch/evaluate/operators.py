"""GDScript's operators. The engine's tables say which types each one takes."""

from __future__ import annotations

import operator
from collections.abc import Callable

from gdlisp_watch.core.names import lisp_operator
from gdlisp_watch.evaluate.errors import EvaluationError, failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_code, type_name
from gdlisp_watch.evaluate.numbers import divide, quotient, remainder, truncate, wrap64
from gdlisp_watch.evaluate.structs import Struct
from gdlisp_watch.evaluate.values import MISSING, Dictionary, NodePath, Object, Packed, Value, is_object, key_of
from gdlisp_watch.syntax.forms import Symbol

Binary = Callable[[Value, Value], Value]

COMPARISONS: dict[str, Binary] = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
COMPARISONS |= {">": operator.gt, ">=": operator.ge}
ON_INTEGERS: dict[str, Binary] = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": quotient}
ON_INTEGERS |= {"%": remainder, "&": operator.and_, "|": operator.or_, "^": operator.xor}
ON_INTEGERS |= {"<<": lambda a, b: a << (b & 63), ">>": lambda a, b: a >> (b & 63), **COMPARISONS}
ON_FLOATS: dict[str, Binary] = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": divide, **COMPARISONS}
_CHARACTERS_PER_STEP = 256


def operate(machine: Host, name: str, a: Value, b: Value) -> Value:
    if name == "==" or name == "!=":
        return equal(machine, a, b) == (name == "==")
    left, right = type(a), type(b)
    if (left is int or left is float) and (right is int or right is float):
        return _on_numbers(machine, name, a, b)
    if name == "in":
        return contains(machine, b, a)
    if name == "%" and isinstance(a, str):
        from gdlisp_watch.evaluate.builtins.formatting import percent_format

        return percent_format(machine, a, b if right is list else [b])
    machine.spend(2)
    if not (left is right is str and name == "+") and not is_allowed(machine, name, a, b):
        raise _mismatch(machine, name, a, b)
    if isinstance(a, Struct) or isinstance(b, Struct):
        from gdlisp_watch.evaluate.builtins.algebra import operate_on_structs

        return operate_on_structs(machine, name, a, b)
    b = b.text if right is NodePath else b
    if name in COMPARISONS:
        return _compare(machine, name, a, b)
    if isinstance(a, str):
        machine.reserve_text(len(a) + len(b))
        return a + b
    machine.reserve_elements(len(a) + len(b))
    return a.holding(a.items + b.items) if left is Packed else a + b


def _on_numbers(machine: Host, name: str, a: Value, b: Value) -> Value:
    if type(a) is int and type(b) is int and name in ON_INTEGERS:
        if b == 0 and name in ("/", "%"):
            raise failure("division by zero")
        result = ON_INTEGERS[name](a, b)
        return result if name in COMPARISONS else wrap64(result)
    if name == "**":
        power = machine.engine.call_function("pow", [a, b])
        return truncate(power) if type(a) is int and type(b) is int else power
    if name not in ON_FLOATS:
        raise _mismatch(machine, name, a, b)
    if name == "/" and b == 0 and machine.major == 3:
        raise failure("division by zero")
    return ON_FLOATS[name](float(a), float(b))


def _compare(machine: Host, name: str, a: Value, b: Value) -> Value:
    if type(a) is not list:
        machine.spend(len(a) // _CHARACTERS_PER_STEP if isinstance(a, str) else 0)
        return COMPARISONS[name](a, b)
    for x, y in zip(a, b, strict=False):
        machine.spend(8)
        if goes_before(machine, x, y) or goes_before(machine, y, x):
            return goes_before(machine, x, y) == (name[0] == "<")
    return COMPARISONS[name](len(a), len(b))


def goes_before(machine: Host, a: Value, b: Value) -> bool:
    """An order of all values: by their types first."""
    first, second = type_code(machine, a), type_code(machine, b)
    return first < second if first != second else is_less(machine, a, b)


def is_allowed(machine: Host, name: str, a: Value, b: Value) -> bool:
    return machine.api.operator_result(name, type_name(machine, a), type_name(machine, b)) is not None


def is_less(machine: Host, a: Value, b: Value) -> bool:
    """The order that `sort` uses, in which values that cannot be compared are not less."""
    machine.spend(2)
    return is_allowed(machine, "<", a, b) and bool(operate(machine, "<", a, b))


def unary(machine: Host, name: str, value: Value) -> Value:
    if type(value) is int:
        return wrap64(-value) if name == "-" else ~value
    if machine.api.operator_result(name, type_name(machine, value), "") is None:
        raise failure(f"`{lisp_operator(name)}` cannot take {describe(machine, value)}")
    if isinstance(value, Struct):
        from gdlisp_watch.evaluate.builtins.algebra import negated

        machine.spend(4)
        return negated(value)
    return -value


def equal(machine: Host, a: Value, b: Value) -> bool:
    if a is None or b is None:
        other = b if a is None else a
        # On Godot 4 a freed object equals null.
        return other is None or (machine.major == 4 and is_object(machine, other) and not other)
    left, right = type(a), type(b)
    if left is right:
        if left is Symbol:
            return bool(a.name == b.name)
        if left is list or left is Packed or left is Dictionary:
            return a is b or (len(a) == len(b) and key_of(machine, a) == key_of(machine, b))
        if left is str:
            machine.spend(len(a) // _CHARACTERS_PER_STEP)
        return bool(a == b)
    if is_object(machine, a) and is_object(machine, b):
        return False
    if not is_allowed(machine, "==", a, b):
        raise _mismatch(machine, "==", a, b)
    if left is NodePath or right is NodePath:
        return bool((a.text if left is NodePath else a) == (b.text if right is NodePath else b))
    return float(a) == float(b) if left is float or right is float else bool(a == b)


def position(machine: Host, items: list[Value], wanted: Value, indices: range) -> int:
    """The first of these places that holds the value, or -1. A value of another type is not the same."""
    key = key_of(machine, wanted)
    found = next((index for index in indices if key_of(machine, items[index]) == key), -1)
    machine.spend(1 + (len(indices) if found < 0 else indices.index(found)) // 2)
    return found


def contains(machine: Host, collection: Value, value: Value) -> bool:
    kind = type(collection)
    if kind is Dictionary:
        return collection.get(machine, value) is not MISSING
    if kind is list and machine.major == 3 and type(value) in (int, float):
        machine.spend(len(collection) // 3)
        return any(type(item) in (int, float) and item == value for item in collection)
    if kind is list and machine.major == 3 and type(value) is NodePath and contains(machine, collection, value.text):
        return True
    if kind is list:
        return position(machine, collection, value, range(len(collection))) >= 0
    if isinstance(value, str) and isinstance(collection, Object) and is_object(machine, collection):
        return collection.get(machine, value) is not MISSING
    if not is_allowed(machine, "in", value, collection):
        raise _mismatch(machine, "in", value, collection)
    if kind is Packed:
        machine.spend(len(collection) // 8)
        return value in collection.items
    machine.spend(len(collection) // _CHARACTERS_PER_STEP)
    return value in collection and bool(value)


def _mismatch(machine: Host, name: str, a: Value, b: Value) -> EvaluationError:
    hint = None
    if name == "==":
        hint = "`equal?` compares values of any types"
    elif name == "%" and float in (type(a), type(b)):
        hint = "`fmod` takes floats"
    elif name == "+" and str in (type(a), type(b)):
        hint = "`str` joins values of any types into a string"
    operands = f"{describe(machine, a)} and {describe(machine, b)}"
    return failure(f"`{lisp_operator(name)}` cannot take {operands}", hint)
