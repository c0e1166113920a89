"""Operators, and tests and casts of type."""

from __future__ import annotations

from gdlisp_watch.analyze.forwarding import IsOmitted, Omitted
from gdlisp_watch.analyze.types import NUMBERS, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Binds, Code, Effect, call, literal, negated
from gdlisp_watch.gdscript.expressions.branches import LONGEST_CHAIN
from gdlisp_watch.gdscript.expressions.references import owner_value, type_hint
from gdlisp_watch.gdscript.frame import Frame, lowers_test, lowers_value

_BINDS = {"+": Binds.SUM, "-": Binds.SUM, "*": Binds.PRODUCT, "/": Binds.PRODUCT, "%": Binds.PRODUCT, "**": Binds.POWER}
_BINDS |= {"&": Binds.BIT_AND, "|": Binds.BIT_OR, "^": Binds.BIT_XOR, "<<": Binds.SHIFT, ">>": Binds.SHIFT}
_BINDS |= {"in": Binds.IN} | dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Binds.COMPARISON)
_IMMUTABLE = frozenset(("int", "float", "bool", "String", "null", "Vector2", "Vector3"))


@lowers_value(t.Operation)
def _operation(frame: Frame, node: t.Operation, operator: str = "") -> Code:
    left = frame.value(node.operands[0])
    for count, operand in enumerate(node.operands[1:], 2):
        left, right = frame.values((operand,), (left,))
        left = _written(operator or node.operator, left, right)
        if count % LONGEST_CHAIN == 0:
            left = frame.stored(left, node.span)
    return left


def _written(operator: str, left: Code, right: Code) -> Code:
    binds = _BINDS[operator]
    constant = left.constant and right.constant
    effect = max(left.effect, right.effect)
    if effect < Effect.READS and not constant and not (left.type in _IMMUTABLE and right.type in _IMMUTABLE):
        effect = Effect.READS
    if binds <= Binds.COMPARISON:
        return Code(f"{left.at(Binds.SUM)} {operator} {right.at(Binds.SUM)}", binds, effect, "bool", constant)
    # Few readers know how bit operators and powers rank, so they are spelled out.
    right_text = right.at(max(binds + 1, Binds.PRODUCT))
    left_text = left.text if left.binds == binds else left.at(max(binds, Binds.PRODUCT))
    # `x += y` reads a field or an element after `y`.
    may_update = left.effect != Effect.WRITES and (left.binds == Binds.ATOM or right.effect != Effect.WRITES)
    update = (left.text, operator, right.text) if may_update else None
    return Code(f"{left_text} {operator} {right_text}", binds, effect, None, constant, update=update)


@lowers_test(t.Unary)
def _test_unary(frame: Frame, node: t.Unary) -> Code:
    inner = node.operand
    if node.operator == "not" and isinstance(inner, t.Unary) and inner.operator == "not":
        return frame.test(inner.operand)
    return frame.value(node)


@lowers_value(t.Unary)
def _unary(frame: Frame, node: t.Unary) -> Code:
    operator, inner = node.operator, node.operand
    if operator == "not":
        if isinstance(inner, t.Operation) and inner.operator in ("==", "!="):
            return _operation(frame, inner, "==" if inner.operator == "!=" else "!=")
        return negated(frame.test(inner))
    number = inner.value if type(inner) is t.Literal else None
    if operator == "-" and (type(number) is int or type(number) is float) and number != -(2**63):
        return literal(-number)
    operand = frame.value(inner)
    return Code(operator + operand.at(Binds.CALL), Binds.SIGN, operand.effect, constant=operand.constant)


@lowers_value(t.IsInstance)
def _is_instance(frame: Frame, node: t.IsInstance) -> Code:
    if isinstance(node.type, t.CollectionType):
        value, type_ = frame.value(node.value), Code(type_hint(frame, node.type)[0], constant=True)
    elif isinstance(node.type, t.EngineValue):
        value, type_ = frame.value(node.value), owner_value(frame, node.type)
    else:
        value, type_ = frame.values((node.value, node.type))
    return frame.unit.engine.is_instance(frame, value, type_, node.span)


@lowers_value(t.Cast)
def _cast(frame: Frame, node: t.Cast) -> Code:
    value, (hint, type_) = frame.value(node.value), type_hint(frame, node.type)
    if hint in NUMBERS and frame.unit.api.major == 3:  # Its parser refuses some uses of `as`.
        return call(hint, [value], hint)._replace(effect=max(value.effect, Effect.READS))
    if hint and hint != "Variant":
        text = f"{value.at(Binds.SIGN)} as {hint}"
        return Code(text, Binds.LAMBDA, max(value.effect, Effect.NONE if value.constant else Effect.READS))
    if type_ or isinstance(node.type, t.AnyType):
        return value if not plain(value.type) else frame.hidden(value)._replace(type=None)
    # Godot 3 cannot name this class as a type here.
    value = frame.stored(frame.hidden(value), node.span)
    test = frame.unit.engine.is_instance(frame, value, frame.value(node.type), node.span)
    return Code(f"{value.text} if {test.text} else null", Binds.TERNARY, Effect.READS)


@lowers_value(Omitted)
def omitted(frame: Frame, _: t.Expr | None = None) -> Code:
    """The runtime's own script, which no program has a reason to pass."""
    return frame.unit.script_code(frame.unit.expander.options.runtime_path)


@lowers_value(IsOmitted)
def _is_omitted(frame: Frame, node: IsOmitted) -> Code:
    return is_omitted(frame, frame.locals[node.variable].holder)


def is_omitted(frame: Frame, name: str) -> Code:
    text = f"typeof({name}) == TYPE_OBJECT and {name} == {omitted(frame).text}"
    return Code(text, Binds.AND, Effect.READS_LOCAL, "bool")
