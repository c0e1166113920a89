"""The operators on vectors, colors and transforms."""

from __future__ import annotations

from gdlisp_watch.evaluate.errors import failure, needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.numbers import divide, single, wrap32
from gdlisp_watch.evaluate.operators import COMPARISONS, ON_FLOATS, ON_INTEGERS
from gdlisp_watch.evaluate.structs import STRUCTS, Color, Floats, Integers, Quaternion, Struct, Transform2D
from gdlisp_watch.evaluate.values import MISSING, Value


def operate_on_structs(machine: Host, name: str, a: Value, b: Value) -> Value:
    machine.spend(6)
    if name in COMPARISONS:
        return COMPARISONS[name](a.parts, b.parts)
    if type(a) is Transform2D or type(b) is Transform2D:
        from gdlisp_watch.evaluate.builtins.transforms import multiply

        machine.spend(40)
        return multiply(machine, name, a, b)
    kind = type(a if isinstance(a, Struct) else b)
    is_scaled = type(a) in (int, float) or type(b) in (int, float)
    is_by_parts = is_scaled or (type(a) is type(b) and (kind is not Quaternion or name != "*"))
    if not issubclass(kind, (Floats, Integers)) or not is_by_parts:
        return _in_space(machine, name, a, b)
    if kind is Quaternion and name == "/":
        if machine.major == 3 and not b:
            raise failure("division by zero")
        name, b = "*", divide(1.0, single(b))
    if issubclass(kind, Integers) and name in "/%" and (0 in b if isinstance(b, Struct) else b % 2**32 == 0):
        raise failure("division by zero")
    if issubclass(kind, Integers) and float in (type(a), type(b)):
        kind = STRUCTS[kind.__name__.removesuffix("i")]
    narrow = wrap32 if issubclass(kind, Integers) else single
    left, right = ([narrow(x) for x in (v if isinstance(v, Struct) else [v] * len(kind.fields))] for v in (a, b))
    return kind(map((ON_INTEGERS if issubclass(kind, Integers) else ON_FLOATS)[name], left, right))


def _in_space(machine: Host, name: str, a: Value, b: Value) -> Value:
    from gdlisp_watch.evaluate.builtins.space import multiply

    product = multiply(machine, a, b) if name == "*" else MISSING
    if product is MISSING:
        raise needs_engine(f"`{name}` on {describe(machine, a)} and {describe(machine, b)}")
    return product


def negated(value: Struct) -> Struct:
    return type(value)(1 - part if type(value) is Color else -part for part in value)
