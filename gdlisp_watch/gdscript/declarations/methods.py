"""Named functions. One that overrides another takes whatever that one takes, and gives the same type."""

from __future__ import annotations

import re

from gdlisp_watch.analyze.classes.defaults import stored_default, written_default
from gdlisp_watch.analyze.classes.overrides import Inherited
from gdlisp_watch.analyze.classes.script_class import Member
from gdlisp_watch.analyze.types import VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Line, Lines, function_header
from gdlisp_watch.gdscript.declarations.inherited_results import inherited_result
from gdlisp_watch.gdscript.expressions.functions import lower_body, new_frame
from gdlisp_watch.gdscript.expressions.operators import omitted
from gdlisp_watch.gdscript.expressions.parameters import declare_parameters
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import DISCARD, RESULT, Destination, Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit

_IN_THE_BODY = "\1"
"""Stands for a default that the method works out itself."""


def write_method(
    unit: Unit, home: Home, name: str, function: t.Lambda, static: bool, result: Destination = RESULT
) -> Lines:
    frame = new_frame(unit, home, name, static)
    inherited = unit.layout.own.inherited.get(function)
    parameters = method_parameters(frame, name, function, inherited)
    hint = ""
    if inherited and not function.returns:
        if type_ := home.type.members["function", name].type:
            hint, result = inherited_result(frame, function, type_, result)
        elif unit.api.major == 3 and _is_uncalled_callback(unit, name, inherited):
            result = DISCARD
    elif name == "_static_init" and unit.api.major == 4:
        result = DISCARD
    hint = lower_body(frame, function, result) or hint
    return frame.finish(function_header(name, parameters, static, hint), function.span)


def write_abstract_method(unit: Unit, home: Home, name: str, function: t.Lambda) -> Lines:
    frame = new_frame(unit, home, name, static=False)
    parameters = method_parameters(frame, name, function, unit.layout.own.inherited.get(function))
    hint, type_ = type_hint(frame, function.returns)[0], home.type.members["function", name].type
    hint = hint or (type_ and inherited_result(frame, function, type_, RESULT)[0])
    return [Line("@abstract " + function_header(name, parameters, returns=hint).removesuffix(":"), function.span)]


def _is_uncalled_callback(unit: Unit, name: str, inherited: Inherited) -> bool:
    """The engine ignores its value, but the program might not."""
    engine = inherited.methods[-1].engine
    return bool(engine and engine.virtual and inherited.result == VOID) and name not in unit.variables.called_methods


def method_parameters(frame: Frame, name: str, function: t.Lambda, inherited: Inherited | None) -> list[str]:
    """As written between the parentheses. Their defaults go into the signature, for overrides in other scripts."""
    parameters = (
        _override_parameters(frame, name, function, inherited) if inherited else declare_parameters(frame, function)
    )
    if (function.optional or inherited) and ("function", name) in frame.home.type.members:
        count = len(function.required) + len(function.optional)
        frame.home.type.update("function", name, defaults=_stored_defaults(frame.unit, parameters[:count]))
    return parameters


def parameter_name(parameter: str) -> str:
    return re.split("[: ]", parameter, maxsplit=1)[0]


def _stored_defaults(unit: Unit, parameters: list[str]) -> list[str]:
    names = [*map(parameter_name, parameters)]
    defaults = [parameter.partition(" = ")[2] for parameter in parameters]
    return [
        _IN_THE_BODY if unit.is_runtime(text) else stored_default(text, names[:index], unit.script_path)
        for index, text in enumerate(defaults)
        if text
    ]


def _override_parameters(frame: Frame, name: str, function: t.Lambda, inherited: Inherited) -> list[str]:
    fixed = [*function.required, *function.optional]
    givers = [inherited.default_giver(index) for index in range(len(fixed))]
    first_null = next((index for index in range(inherited.least, len(fixed)) if not givers[index]), None)
    stored = {
        index: _default_of(frame, giver, name, index)
        for index, (variable, giver) in enumerate(zip(fixed, givers, strict=True))
        if giver and function.default_of(variable) is None
    }
    # A constructor passes the mark of an omitted argument on to its parent's.
    late = [index for index, text in stored.items() if text == _IN_THE_BODY and name != "_init"]
    parameters = declare_parameters(frame, function, first_null, late)
    names = [*map(parameter_name, parameters)]
    for index, text in stored.items():
        if index not in late:
            default = omitted(frame).text if text == _IN_THE_BODY else written_default(text, names)
            declared = parameters[index].partition(" = ")[0] if default != "null" else names[index]
            parameters[index] = f"{declared} = {default}"
    if function.rest:
        return parameters
    parameters += [frame.new_name("_ignored") + " = null" for _ in range(len(fixed), inherited.most or inherited.least)]
    if inherited.most is None and frame.unit.api.major == 4:
        parameters.append("..." + frame.new_name("_ignored"))
    return parameters


def _default_of(frame: Frame, method: Member, name: str, index: int) -> str:
    unit, signature = frame.unit, method.signature
    own = unit.layout.own_method(method, name)
    latest = unit.hierarchy.find(method.owner, "function", name) or method
    defaults = latest.signature.defaults
    if own and not defaults:
        # An anonymous class may be written before its parent is.
        scratch = new_frame(unit, frame.home, name, signature.static)
        inherited = unit.layout.own.inherited.get(own)
        texts = _override_parameters(scratch, name, own, inherited) if inherited else declare_parameters(scratch, own)
        defaults = _stored_defaults(unit, texts[: len(signature.parameter_types)])
    from_the_end = index - len(signature.parameter_types)
    return defaults[from_the_end] if -from_the_end <= len(defaults) else "null"
