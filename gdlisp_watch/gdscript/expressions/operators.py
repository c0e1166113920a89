"""Operators, and tests of type."""

from __future__ import annotations

from gdlisp_watch.analyze.types import NUMBERS, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_operator
from gdlisp_watch.gdscript.code import DYNAMIC, UNTYPED, Binds, Code, Effect, Sure, Type, literal, negated
from gdlisp_watch.gdscript.expressions.branches import LONGEST_CHAIN
from gdlisp_watch.gdscript.frame import Frame, lowers_test, lowers_value

_BINDS = {"+": Binds.SUM, "-": Binds.SUM, "*": Binds.PRODUCT, "/": Binds.PRODUCT, "%": Binds.PRODUCT}
_BINDS |= {"&": Binds.BIT_AND, "|": Binds.BIT_OR, "^": Binds.BIT_XOR, "<<": Binds.SHIFT, ">>": Binds.SHIFT}
_BINDS |= {"in": Binds.IN} | dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Binds.COMPARISON)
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
    if (left.meta or right.meta) and not _takes_a_class(frame, operator, left, right):
        left, right = (checks.erase(side) if side.meta else side for side in (left, right))
    type_: Type | None = DYNAMIC if DYNAMIC in (left.type, right.type) else None
    sure = min(left.sure, right.sure)
    if type_ is None and left.type and right.type:
        type_ = _result_type(frame, operator, left.type, right.type)
        if type_ is None:
            message, hint = _complaint(operator, left.type, right.type)
            left, type_ = checks.mismatch(left, sure == Sure.HARD, message, node.span, hint), DYNAMIC
    if left.constant and right.constant and not _folds(frame, node, left, right, count):
        left, type_ = checks.erase(left), DYNAMIC
    if operator == "/" and _may_divide_integers(left.type, right.type, type_):
        frame.unit.ignore("integer_division")
    return _written(operator, left, right, type_, sure)


def _written(operator: str, left: Code, right: Code, type_: Type | None, sure: Sure) -> Code:
    binds = _BINDS[operator]
    constant = left.constant and right.constant
    effect = max(left.effect, right.effect)
    if effect < Effect.READS and not constant and not (sure and left.type in _IMMUTABLE and right.type in _IMMUTABLE):
        effect = Effect.READS
    if binds <= Binds.COMPARISON:
        sure = Sure.HARD if type_ == "bool" and sure == Sure.HARD else Sure.KNOWN
        return Code(f"{left.at(Binds.SUM)} {operator} {right.at(Binds.SUM)}", binds, effect, "bool", sure, constant)
    # Few readers know how bit operators rank, so they are spelled out.
    right_text = right.at(max(binds + 1, Binds.PRODUCT))
    left_text = left.text if left.binds == binds else left.at(max(binds, Binds.PRODUCT))
    # `x += y` reads a field or an element after `y`.
    may_update = left.effect != Effect.WRITES and (left.binds == Binds.ATOM or right.effect != Effect.WRITES)
    update = (left.text, operator, right.text) if may_update else None
    return Code(f"{left_text} {operator} {right_text}", binds, effect, type_, sure, constant, update=update)


def _complaint(operator: str, left: Type, right: Type) -> tuple[str, str | None]:
    """The message and the hint, for operands that do not go together."""
    if operator == "%" and right == "Array":
        return f"the template of `format` must be a string, not `{title(left)}`", None
    types = f"`{title(left)}` and `{title(right)}`"
    hint = None
    if operator in ("==", "!="):
        hint = "`equal?` compares values of any types"
    elif operator == "+" and "String" in types:
        hint = "`str` joins values into a string"
    elif operator == "%" and left in NUMBERS and right in NUMBERS:
        hint = "`fmod` takes floats"
    return f"`{lisp_operator(operator)}` does not work on {types}", hint


def _may_divide_integers(left: Type | None, right: Type | None, result: Type | None) -> bool:
    if result in ("Vector2i", "Vector3i", "Vector4i"):
        return True
    return right in ("int", None) and (left in ("int", None) or result == "int")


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
        bits, places = (side.value[0] if side.value and type(side.value[0]) is int else -1 for side in (left, right))
        return bits >= 0 and 0 <= places < 64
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
    number = inner.value if type(inner) is t.Literal else None
    if operator == "-" and (type(number) is int or type(number) is float) and number != -(2**63):
        return literal(-number)
    if operand.type not in UNTYPED and not frame.unit.api.operator_result(operator, str(operand.type), ""):
        message = f"`{lisp_operator(operator)}` does not work on `{title(operand.type)}`"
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
    if not actual or not tested or frame.unit.checks.is_primitive(actual):
        return False
    return frame.unit.hierarchy.is_related(actual, tested)
