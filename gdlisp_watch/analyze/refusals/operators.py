"""Operators, tests of type, casts, elements and literal dictionaries."""

from __future__ import annotations

from gdlisp_watch.analyze.refusals.certainty import is_out_of_sight, parser_sees
from gdlisp_watch.analyze.refusals.fits import INTEGERS_AS_ENUMS, Fits
from gdlisp_watch.analyze.types import NUMBERS, Collection, Enum, Named, StaticType, Type, plain, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_operator
from gdlisp_watch.core.walk import parts

_CLOSURES = (t.Lambda, t.FunctionValue)
_SEQUENCES = ("Array", "String")
_NEVER_FAIL = frozenset(("+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">="))


def check_operation(fits: Fits, node: t.Operation) -> None:
    operator, first = node.operator, node.operands[0]
    left = fits.firm.type_of(first)
    is_constant = fits.folding.is_constant(first)
    for count, operand in enumerate(node.operands[1:], 2):
        right, blamed = fits.firm.type_of(operand), first if count == 2 else operand
        result = None
        if fits.api.major == 3 and operator not in ("==", "!=", "in"):
            fits.verdicts.hidden.update(each for each in (first, operand) if isinstance(each, _CLOSURES))
        if isinstance(left, Named) or isinstance(right, Named):
            _check_classes(fits, operator, first if count == 2 else node, left, operand, right)
        given, other = plain(left), plain(right)
        if given and other and (result := fits.rules.operation(operator, given, other)) is None:
            message, hint = _complaint(operator, given, other)
            fits.refuse(blamed, fits.is_sure(*node.operands[:count]), message, node.span, hint)
        is_constant = is_constant and fits.folding.is_constant(operand) and blamed not in fits.verdicts.hidden
        if is_constant and not (result and operator in _NEVER_FAIL) and not _folds(fits, node, count, given):
            fits.verdicts.hidden.add(blamed)
            is_constant = False
        if operator == "/" and _may_divide_integers(fits, node.operands[:count]):
            fits.verdicts.quiet("integer_division")
        left = result


def _check_classes(
    fits: Fits, operator: str, first: t.Expr, left: StaticType | None, second: t.Expr, right: StaticType | None
) -> None:
    """The parser lets a class be compared with an object, and be looked for in a collection."""
    for node, type_, other in ((first, left, plain(right)), (second, right, plain(left))):
        if operator == "in":
            is_taken = node is first and other in (None, "Array", "Dictionary") and not fits.is_class(right)
        else:
            is_taken = operator in ("==", "!=") and (other == "null" or not fits.rules.is_primitive(other))
        if fits.is_class(type_) and not is_taken:
            fits.verdicts.hidden.add(node)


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


def _may_divide_integers(fits: Fits, operands: list[t.Expr]) -> bool:
    return all(_may_be_integer(fits, operand) for operand in operands[-2:])


def _may_be_integer(fits: Fits, node: t.Expr) -> bool:
    """To the parser, which can know more than we do of any value that it has seen made."""
    if type_ := plain(fits.guesses.type_of(node)):
        return str(type_).endswith(("int", "i"))
    if isinstance(node, t.Local) and not node.variable.type:
        use = fits.types.variables.uses[node.variable]
        if (first := use.first_value or use.default) and _may_be_integer(fits, first):
            return True
    return not isinstance(node, (t.Local, t.GetIndex)) or is_out_of_sight(fits.types, node)


def _folds(fits: Fits, node: t.Operation, count: int, left: Type | None) -> bool:
    """Whether the parser can work out the operation on its first `count` operands, which are constants."""
    operator, folding = node.operator, fits.folding
    last = folding.value(node.operands[count - 1])
    if operator in ("<<", ">>"):
        bits = folding.value(
            t.Operation(node.span, operator, node.operands[: count - 1]) if count > 2 else node.operands[0]
        )
        if bits and last:
            return type(bits[0]) is int and type(last[0]) is int and bits[0] >= 0 and 0 <= last[0] < 64
    elif operator in ("/", "%") and left in NUMBERS and last and type(last[0]) is int and last[0] not in (0, -1):
        return True
    return folding.folded(t.Operation(node.span, operator, node.operands[:count])) is not None


def check_unary(fits: Fits, node: t.Unary) -> None:
    if node.operator == "not":
        return
    operand = fits.firm.type_of(node.operand)
    if fits.is_class(operand):
        fits.verdicts.hidden.add(node.operand)
    elif (type_ := plain(operand)) and not fits.rules.unary(node.operator, type_):
        message = f"`{lisp_operator(node.operator)}` does not work on `{title(type_)}`"
        fits.refuse(node.operand, fits.is_sure(node.operand), message, node.span)


def check_instance_test(fits: Fits, node: t.IsInstance) -> None:
    """The parser refuses a test that it knows the answer to."""
    actual, named = fits.firm.type_of(node.value), fits.types.type_of(node.type)
    if isinstance(node.type, t.CollectionType):
        may_be = actual is None or actual in (node.type.name, fits.types.declared(node.type))
    elif actual is None:
        may_be = not isinstance(node.value, (t.RawName, t.Resource, t.Global))
    else:
        given, tested = plain(actual), plain(named.type) if isinstance(named, Named) else None
        is_object = not fits.rules.is_primitive(given)
        may_be = is_object and given is not None and tested is not None and fits.hierarchy.is_related(given, tested)
    if not may_be or fits.folding.is_constant(node.value):
        fits.verdicts.hidden.add(node.value)


def check_cast(fits: Fits, node: t.Cast) -> None:
    actual, wanted = fits.firm.type_of(node.value), fits.types.declared(node.type)
    if isinstance(wanted, Collection):
        fits.check(node.value, wanted, "the value", is_sure=False)
    if isinstance(wanted, Enum):
        fits.verdicts.quiet(*INTEGERS_AS_ENUMS)
        if actual is not None and actual not in ("int", wanted):
            fits.verdicts.hidden.add(node.value)
    elif actual is None or wanted is None:
        if isinstance(node.value, t.RawName) or fits.rules.is_primitive(actual):
            fits.verdicts.hidden.add(node.value)
    elif actual == "null" or (wanted != "Variant" and not fits.converts(actual, wanted)):
        fits.verdicts.hidden.add(node.value)
    elif (actual, wanted) == ("float", "int"):
        fits.verdicts.quiet("narrowing_conversion")


def check_element(fits: Fits, node: t.GetIndex | t.SetIndex) -> None:
    owner, hidden = fits.guesses.type_of(node.owner), fits.verdicts.hidden
    type_, key = plain(owner), plain(fits.guesses.type_of(node.key))
    if isinstance(node, t.SetIndex):
        held = fits.rules.element(fits.firm.type_of(node.owner))
        fits.check(node.value, held, "the value", fits.is_sure(node.owner), parser_sees(fits.types, node.owner))
    elif _is_folded(fits, node) and fits.folding.folded(node) is None:
        hidden.add(node.owner)
    if isinstance(owner, Collection) and type_ == "Dictionary":
        fits.check(node.key, fits.rules.item(owner), "the key", fits.is_sure(node.owner))
    elif fits.is_class(owner) or (type_ and not fits.rules.is_primitive(type_) and key not in (None, "String")):
        hidden.add(node.owner)
    elif type_ == "Dictionary" or not fits.rules.is_primitive(type_):
        return
    elif not fits.api.types[str(type_)].indexable:
        message = f"a value of type `{title(type_)}` has no elements"
        fits.refuse(node.owner, type_ != "null" and fits.is_sure(node.owner), message, node.span)
    elif key == "float" and str(type_).endswith(_SEQUENCES):
        fits.verdicts.quiet("narrowing_conversion")
    elif key not in (None, "int"):
        is_wrong = str(type_).endswith(_SEQUENCES) and fits.is_sure(node.owner, node.key)
        fits.refuse(node.key, is_wrong, f"the index of a value of type `{title(type_)}` must be an integer", node.span)


def _is_folded(fits: Fits, node: t.GetIndex) -> bool:
    is_literal = isinstance(node.owner, (t.MakeArray, t.MakeDict))
    return fits.folding.is_constant(node.key) and (is_literal or fits.folding.is_constant(node.owner))


def check_dictionary(fits: Fits, node: t.MakeDict) -> None:
    """The parser refuses a key that it has seen."""
    seen: set[object] = set()
    for key in filter(fits.folding.is_constant, node.items[::2]):
        identity = fits.folding.value(key) or _shape(fits.folding.folded(key) or key)
        if identity in seen:
            fits.verdicts.hidden.add(key)
        seen.add(identity)


def _shape(node: t.Expr) -> object:
    """Equal for constants that are written alike."""
    if isinstance(node, t.Literal):
        return (node.value,)
    if isinstance(node, t.CallEngine) and node.name in ("StringName", "NodePath") and node.arguments:
        return _shape(node.arguments[0])
    own = (getattr(node, name, None) for name in ("name", "path", "operator"))
    return (type(node), *own, *map(_shape, parts(node)))
