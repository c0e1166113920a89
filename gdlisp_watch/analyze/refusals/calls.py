"""Calls of functions: a program's own, function values, the engine's, and the constructors of primitive types."""

from __future__ import annotations

from gdlisp_watch.analyze.refusals.fits import Fits
from gdlisp_watch.analyze.types import NUMBERS, plain, title
from gdlisp_watch.core import tree as t

_TAKE_ANY_CONSTANT = ("str", "typeof")


def check_call(fits: Fits, node: t.Call) -> None:
    target, layout = node.function, fits.types.layout
    if isinstance(target, t.Variable):
        function = fits.types.variables.local_functions[target]
        types = [layout.type_text_of(each.type) for each in (*function.required, *function.optional)]
        fits.arguments(target.name, types, node.arguments)
    elif target.module != t.LIBRARY:
        is_own = target.module == layout.expander.path
        recorder = layout.expander.recorder
        signature = (
            layout.signatures.get(("function", target.name)) if is_own else recorder.signature("function", target)
        )
        if signature:
            fits.arguments(target.name, signature.parameter_types, node.arguments)


def check_value_call(fits: Fits, node: t.CallValue) -> None:
    guess, named = fits.guesses.type_of(node.function), fits.types.variables.origin(node.function)
    if function := fits.callees.function_behind(named):
        fits.type_literals([fits.types.layout.type_text_of(each.type) for each in function.parameters], node.arguments)
    elif isinstance(named, t.FunctionValue) and (signature := fits.callees.imported_function(named.function)):
        fits.type_literals(signature.parameter_types, node.arguments)
    # Godot 3's parser would check the arguments of a closure that is made on the spot.
    is_made_here = fits.api.major == 3 and isinstance(node.function, (t.Lambda, t.FunctionValue))
    if is_made_here or fits.is_class(guess):
        fits.verdicts.hidden.add(node.function)
    elif (type_ := plain(guess)) not in (None, "Callable"):
        is_sure = type_ != "null" and fits.rules.is_primitive(type_) and fits.is_sure(node.function)
        fits.refuse(node.function, is_sure, f"a value of type `{title(type_)}` is not a function", node.span)


def check_yield(fits: Fits, node: t.Yield) -> None:
    """`(yield (f) "completed")` takes any call."""
    if not (fits.api.major == 4 and waits_for_call(node)):
        fits.arguments("yield", ("Object", "String" if fits.api.major == 3 else "StringName"), node.operands)


def waits_for_call(node: t.Yield) -> bool:
    if len(node.operands) != 2 or not isinstance(signal := node.operands[1], t.Literal):
        return False
    is_call = isinstance(node.operands[0], (t.Call, t.CallValue, t.CallEngine, t.CallMethod, t.CallSuper))
    return is_call and signal.value == "completed"


def check_engine_call(fits: Fits, node: t.CallEngine) -> None:
    name, arguments = node.name, node.arguments
    if function := fits.api.functions.get(name):
        fits.arguments(name, function.parameters, arguments)
        is_safe_on_numbers = function.returns == "float"
    elif name in fits.api.type_names:
        _check_constructor(fits, node)
        is_safe_on_numbers = True
    else:
        return
    if not arguments or name in _TAKE_ANY_CONSTANT or not fits.folding.is_constant(node):
        return
    cannot_fail = is_safe_on_numbers and all(plain(fits.firm.type_of(each)) in NUMBERS for each in arguments)
    if not cannot_fail and fits.folding.folded(node) is None:
        fits.verdicts.hidden.add(arguments[0])


def _check_constructor(fits: Fits, node: t.CallEngine) -> None:
    """A type has several constructors, and the parser wants one to fit."""
    arguments = node.arguments
    overloads = [each for each in fits.api.types[node.name].constructors if len(each) == len(arguments)]
    guesses = [fits.guesses.type_of(each) for each in arguments]

    def is_taken_by(overload: tuple[str, ...]) -> bool:
        pairs = zip(guesses, map(fits.rules.declared, overload), strict=True)
        return all(
            not actual or not wanted or actual == wanted or fits.converts(actual, wanted) for actual, wanted in pairs
        )

    if len(overloads) == 1:
        fits.arguments(node.name, overloads[0], arguments)
    if overloads and not any(map(is_taken_by, overloads)):
        types = ", ".join(f"`{title(each)}`" for each in guesses if each)
        if len(overloads) > 1 and fits.is_sure(
            *(each for each, type_ in zip(arguments, guesses, strict=True) if type_)
        ):
            message = f"a value of type `{title(node.name)}` cannot be made from {types}"
            fits.verdicts.error("type-mismatch", message, node.span)
        fits.verdicts.hidden.update(arguments)
    elif node.name.endswith("i") and "float" in guesses:
        fits.verdicts.quiet("narrowing_conversion")
