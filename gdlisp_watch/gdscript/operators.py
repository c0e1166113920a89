"""Operators, and tests of type."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.branches import LONGEST_CHAIN
from gdlisp_watch.gdscript.code import (
    DYNAMIC,
    UNTYPED,
    Binds,
    Code,
    Effect,
    Sure,
    Type,
    literal,
    negated,
)
from gdlisp_watch.gdscript.frame import Frame, lowers_test, lowers_value
from gdlisp_watch.gdscript.types import NUMBERS, title

_BINDS = {"+": Binds.SUM, "-": Binds.SUM, "*": Binds.PRODUCT, "/": Binds.PRODUCT, "%": Binds.PRODUCT}
_BINDS |= {"&": Binds.BIT_AND, "|": Binds.BIT_OR, "^": Binds.BIT_XOR, "<<": Binds.SHIFT, ">>": Binds.SHIFT}
_BINDS |= {"in": Binds.IN} | dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Binds.COMPARISON)
_LISP_NAMES = {"%": "mod", "==": "=", "!=": "/=", "in": "member?", "&": "bit-and", "|": "bit-or", "^": "bit-xor"}
_LISP_NAMES |= {"<<": "shift-left", ">>": "shift-right", "~": "bit-not"}
_IMMUTABLE = frozenset(("int", "float", "bool", "String", "null", "Vector2", "Vector3"))


@lowers_value(t.Operation)
def _operation(frame: Frame, node: t.Operation) -> Code:
    operands = node.operands
    left = frame.value(operands[0])
    if len(operands) == 2:
        left, right = frame.values(operands[1:], (left,))
        return _apply(frame, node, left, right, 2)
    for count, operand in enumerate(operands[1:], 2):
        left, right = frame.values((operand,), (left,))
        left = _apply(frame, node, left, right, count)
        if count % LONGEST_CHAIN == 0:
            left = frame.stored(left, node.span)
    return left


def _apply(frame: Frame, node: t.Operation, left: Code, right: Code, count: int) -> Code:
    """`left` is the result of the operands before the `count`th."""
    operator, checks = node.operator, frame.unit.checks
    binds = _BINDS[operator]
    if (left.meta or right.meta) and not _takes_a_class(frame, operator, left, right):
        left, right = (checks.erase(side) if side.meta else side for side in (left, right))
    type_: Type | None = DYNAMIC if DYNAMIC in (left.type, right.type) else None
    sure = min(left.sure, right.sure)
    if type_ is None and left.type and right.type:
        type_ = _result_type(frame, operator, left.type, right.type)
        if type_ is None:
            types = f"`{title(left.type)}` and `{title(right.type)}`"
            message = f"`{_LISP_NAMES.get(operator, operator)}` does not work on {types}"
            is_equality = operator in ("==", "!=")
            hint = "`equal?` compares values of any types" if is_equality else None
            hint = "`str` joins values into a string" if operator == "+" and "String" in types else hint
            if operator == "%" and right.type == "Array":
                message, hint = f"the template of `format` must be a string, not `{title(left.type)}`", None
            elif operator == "%" and left.type in NUMBERS and right.type in NUMBERS:
                hint = "`fmod` takes floats"
            left, type_ = checks.mismatch(left, sure == Sure.HARD, message, node.span, hint), DYNAMIC
    if left.constant and right.constant and not _folds(frame, node, left, right, count):
        left, type_ = checks.erase(left), DYNAMIC
    if operator == "/" and right.type in ("int", None) and (left.type is None or "int" in (left.type, type_)):
        frame.unit.ignore("integer_division")
    if operator == "/" and type_ in ("Vector2i", "Vector3i", "Vector4i"):
        frame.unit.ignore("integer_division")

    constant = left.constant and right.constant
    effect = max(left.effect, right.effect)
    if effect < Effect.READS and not constant and not (sure and left.type in _IMMUTABLE and right.type in _IMMUTABLE):
        effect = Effect.READS
    if binds <= Binds.COMPARISON:
        text = f"{left.at(Binds.SUM)} {operator} {right.at(Binds.SUM)}"
        return Code(
            text, binds, effect, "bool", Sure.HARD if type_ == "bool" and sure == Sure.HARD else Sure.KNOWN, constant
        )
    # Few readers know how bit operators rank, so they are spelled out.
    right_text = right.at(max(binds + 1, Binds.PRODUCT))
    left_text = left.text if left.binds == binds else left.at(max(binds, Binds.PRODUCT))
    # `x += y` reads a field or an element after `y`.
    may_update = left.effect != Effect.WRITES and (left.binds == Binds.ATOM or right.effect != Effect.WRITES)
    update = (left.text, operator, right.text) if may_update else None
    return Code(f"{left_text} {operator} {right_text}", binds, effect, type_, sure, constant, update=update)


def _takes_a_class(frame: Frame, operator: str, left: Code, right: Code) -> bool:
    """Whether the parser lets this operation pass, though it knows one operand to be a class."""
    other = right if left.meta else left
    if operator == "in":
        return not right.meta and right.type in (None, DYNAMIC, "Array", "Dictionary")
    return operator in ("==", "!=") and (other.type == "null" or not frame.unit.checks.is_primitive(other.type))


def _result_type(frame: Frame, operator: str, left: Type, right: Type) -> Type | None:
    checks = frame.unit.checks
    if checks.is_primitive(left) and checks.is_primitive(right):
        return frame.unit.api.operator_result(operator, str(left), str(right))
    if operator in ("==", "!="):
        return "bool" if all(side == "null" or not checks.is_primitive(side) for side in (left, right)) else None
    if operator == "in":
        return "bool" if right in ("Array", "Dictionary") or left in ("String", "StringName") else None
    return "String" if (operator, left) == ("%", "String") else None


def _folds(frame: Frame, node: t.Operation, left: Code, right: Code, count: int) -> bool:
    """Whether the parser can work out this operation on constants."""
    operator = node.operator
    if operator in ("<<", ">>"):
        bits, count = (side.value[0] if side.value and type(side.value[0]) is int else -1 for side in (left, right))
        return bits >= 0 and 0 <= count < 64
    is_plain = operator not in ("/", "%") or (left.type in NUMBERS and right.value and right.value[0] not in (0, -1))
    if is_plain and left.type and right.type:
        return True
    return frame.unit.checks.folded(t.Operation(node.span, operator, node.operands[:count])) is not None


@lowers_test(t.Unary)
def _test_unary(frame: Frame, node: t.Unary) -> Code:
    inner = node.operand
    if node.operator == "not" and isinstance(inner, t.Unary) and inner.operator == "not":
        return frame.test(inner.operand)
    return _unary(frame, node)


@lowers_value(t.Unary)
def _unary(frame: Frame, node: t.Unary) -> Code:
    operator, inner = node.operator, node.operand
    if operator == "not":
        if isinstance(inner, t.Operation) and inner.operator in ("==", "!="):
            return frame.value(t.Operation(inner.span, "==" if inner.operator == "!=" else "!=", inner.operands))
        return negated(frame.test(inner))
    operand = frame.value(inner)
    operand = frame.unit.checks.erase(operand) if operand.meta else operand
    if operator == "-" and type(inner) is t.Literal and type(inner.value) in (int, float) and inner.value != -(2**63):
        return literal(-inner.value)  # type: ignore[operator]
    if operand.type not in UNTYPED and not frame.unit.api.operator_result(operator, str(operand.type), ""):
        message = f"`{_LISP_NAMES.get(operator, operator)}` does not work on `{title(operand.type)}`"
        operand = frame.unit.checks.mismatch(operand, operand.sure == Sure.HARD, message, node.span)
    text = operator + operand.at(Binds.CALL)
    return Code(text, Binds.SIGN, operand.effect, operand.type, operand.sure, operand.constant)


@lowers_value(t.IsInstance)
def _is_instance(frame: Frame, node: t.IsInstance) -> Code:
    unit = frame.unit
    if isinstance(node.type, t.EngineValue) and node.type.kind == "class":
        value, type_ = frame.value(node.value), Code(node.type.name, constant=True, meta=node.type.name)
    else:
        value, type_ = frame.values((node.value, node.type))
    # The parser rejects a test that it knows the answer to.
    known = value.type not in UNTYPED
    if value.constant or value.meta or (known and not _may_be(frame, value.type, type_.meta)):
        value = unit.checks.erase(value)
    return unit.engine.is_instance(frame, value, type_, node.span)


def _may_be(frame: Frame, actual: Type | None, tested: Type | None) -> bool:
    unit = frame.unit
    return bool(
        actual and tested and not unit.checks.is_primitive(actual) and unit.hierarchy.is_related(actual, tested)
    )
