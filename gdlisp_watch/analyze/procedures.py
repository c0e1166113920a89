"""The functions whose value nobody can use, so that their last form is a plain statement."""

from __future__ import annotations

from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import tree as t

_EFFECTS = (t.Call, t.CallMethod, t.CallEngine, t.CallValue, t.SetLocal, t.SetField, t.SetIndex, t.Literal)


def procedures_of(variables: Variables) -> set[t.Lambda]:
    found = {each for each in variables.functions if isinstance(each.returns, t.VoidType)}
    found.update(each for each in variables.listeners if each.returns is None and _ends_in_effect(variables, each))
    for body in variables.selves:
        for member in body.members:
            if isinstance(member, (t.Field, t.Property)) and member.setter:
                found.add(member.setter)
            elif isinstance(member, t.Method) and (member.name == "_init" or _is_handler(variables, member)):
                found.add(member.function)
    return found


def _ends_in_effect(variables: Variables, function: t.Lambda) -> bool:
    """One that only gives a value may be there to keep that value alive."""
    return all(isinstance(each, _EFFECTS) for each in results_among(variables.outcomes(function)))


def _is_handler(variables: Variables, method: t.Method) -> bool:
    """A signal's handler, as the editor names it, that the module never calls and that ends in assignments alone."""
    if not method.name.startswith("_on_") or method.name in variables.called_methods or method.function.returns:
        return False
    results = results_among(variables.outcomes(method.function))
    return all(
        type(each) in (t.SetField, t.SetIndex) or (type(each) is t.Literal and each.value is None) for each in results
    )
