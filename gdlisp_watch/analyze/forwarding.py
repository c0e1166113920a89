"""The lambda behind `#'name`, where the engine has no value for the function itself."""

from __future__ import annotations

from dataclasses import dataclass

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import Signature
from gdlisp_watch.syntax.spans import Span


@dataclass(slots=True, eq=False)
class PackedCall(t.Call):
    """A call whose last argument already is the list or the array of the remaining ones."""


@dataclass(slots=True, eq=False)
class Omitted(t.Expr):
    """A default that no caller can pass."""


@dataclass(slots=True, eq=False)
class IsOmitted(t.Expr):
    variable: t.Variable


def signature_of(function: t.Lambda) -> Signature:
    """Only the shape of its parameters."""
    shape = Signature("function", required=len(function.required), optional=len(function.optional))
    return shape._replace(rest="array" if function.rest_is_array else "list") if function.rest else shape


def forwarder(span: Span, target: t.GlobalName | t.Variable, signature: Signature, has_defaults: bool) -> t.Lambda:
    """It passes its arguments on. For a function that `has_defaults`, it leaves out those that it does not get."""
    parameters = [t.Variable(f"arg{number + 1}") for number in range(signature.required + signature.optional)]
    required, optional = parameters[: signature.required], parameters[signature.required :]
    rest = t.Variable("rest") if signature.rest else None

    def passing(variables: list[t.Variable]) -> t.Expr:
        return PackedCall(span, target, [t.Local(span, each) for each in variables])

    function = t.Lambda(
        span, required, optional, rest, signature.rest == "array", passing([*parameters, rest] if rest else parameters)
    )
    if has_defaults and optional:
        function.defaults = [t.Binding(each, Omitted(span)) for each in optional]
        shorter = [t.Clause(IsOmitted(span, each), passing(parameters[: parameters.index(each)])) for each in optional]
        function.body = t.Cond(span, shorter, function.body)
    return function
