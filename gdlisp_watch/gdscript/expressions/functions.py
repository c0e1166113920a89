"""Functions' bodies, local functions, and functions as values."""

from __future__ import annotations

from gdlisp_watch.analyze.types import VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.gdscript.code import Binds, Code, Effect, call, function_header
from gdlisp_watch.gdscript.expressions.parameters import declare_captures, declare_parameters
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import DISCARD, RESULT, Destination, Frame, lowers_value
from gdlisp_watch.gdscript.home import Home, Local
from gdlisp_watch.gdscript.unit import Unit


def new_frame(unit: Unit, home: Home, title: str, static: bool) -> Frame:
    frame = Frame(unit, home, title)
    if not static:
        assert home.this is not None
        frame.is_method = True
        frame.locals.update(home.captures)
        frame.locals[home.this] = Local("self", Code("self", type=home.type))
    return frame


def lower_body(frame: Frame, function: t.Lambda, result: Destination = RESULT) -> str:
    """Gives the result's type hint."""
    hint, type_ = type_hint(frame, function.returns)
    if function in frame.unit.module.procedures and not result.type:
        result = DISCARD
    frame.function = function
    # A copy, since a `return` knows that it comes last by being sent to this very destination.
    if result.kind == "return":
        frame.result = result._replace(type=type_ or result.type, holds_null=not (type_ or result.type))
    else:
        frame.result = result._replace()
    frame.put(function.body, frame.result)
    return hint if result.kind == "return" or type_ == VOID else ""


def single_expression(unit: Unit, home: Home, title: str, function: t.Lambda, static: bool) -> Code:
    """The value of a function without parameters, for a place that takes no statements."""
    frame = new_frame(unit, home, title, static)
    frame.is_method = False
    body = function.body
    frame.result = RESULT._replace()
    if function in unit.variables.returning or isinstance(body, (t.Progn, t.Let, t.Labels)):
        frame.put(body, frame.result)
    else:
        code = frame.value(body)
        if not frame.block.lines and not frame.prologue:
            return code
        frame.deliver(code, frame.result, body.span)
    name = unit.helper_names.private("initial_" + title)
    home.helpers.append(frame.finish(function_header(name, (), static), function.span))
    return Code(f"{name}()", Binds.CALL, Effect.WRITES, is_call=True)


def lift(frame: Frame, functions: list[t.LocalFunction]) -> None:
    """A local function becomes a static one that also takes what it captures, so it needs no closure and no cycle."""
    unit, home, variables = frame.unit, frame.owner, frame.unit.variables
    values = [value for local in functions if (value := variables.local_values.get(local.variable))]
    for local in functions:
        unit.lifted[local.variable] = home, unit.helper_names.private(local_name(local.variable.name, unit.api.major))
    for holder, forwarder, is_recursive in values:
        if is_recursive:
            token = call(unit.library_function("sys/token", frame.home), ())
            frame.declare(holder, frame.name_for(holder), token, forwarder.span)
    captured = {local.variable: variables.captures(local.function) for local in functions}
    passed = {each for variable, group in captured.items() if variables.uses[variable].read for each in group}
    if not all(map(passed.issuperset, captured.values())):
        frame.dropped()
    for local in functions:
        function, name = local.function, unit.lifted[local.variable][1]
        inner = Frame(unit, home, name)
        parameters = [*declare_captures(inner, captured[local.variable], frame), *declare_parameters(inner, function)]
        header = function_header(name, parameters, True, lower_body(inner, function))
        home.helpers.append(inner.finish(header, function.span))
    for holder, forwarder, is_recursive in values:
        if not is_recursive:
            name = frame.lambda_names[forwarder] = frame.name_for(holder)
            if (closure := unit.engine.closure(frame, forwarder)).text != name:
                frame.emit(f"var {name} = {closure.text}", forwarder.span)
            frame.define(holder, name)


@lowers_value(t.Lambda)
def _lambda(frame: Frame, node: t.Lambda) -> Code:
    return frame.unit.engine.closure(frame, node)


@lowers_value(t.FunctionValue)
def _function_value(frame: Frame, node: t.FunctionValue) -> Code:
    unit, target = frame.unit, node.function
    if isinstance(target, t.Variable):
        holder, forwarder, is_recursive = unit.variables.local_values[target]
        if not is_recursive:
            return frame.locals[holder].code
        parts = [frame.locals[holder].code, unit.engine.closure(frame, forwarder)]
        return call(unit.library_function("sys/identified", frame.home), parts)._replace(effect=Effect.NONE)
    if node in unit.variables.forwarders:
        return unit.engine.named_function(frame, target, unit.variables.forwarders[node])
    name = unit.signature("function", target).identifier
    text = unit.function_text(target.module, name, None if frame.has_local(name) else frame.home)
    return Code(text, Binds.CALL if "." in text else Binds.ATOM)
