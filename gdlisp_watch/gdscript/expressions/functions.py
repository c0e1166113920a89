"""Functions: their parameters and bodies, and local functions and closures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from gdlisp_watch.analyze.types import type_text
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.core.signatures import Signature
from gdlisp_watch.gdscript.code import DYNAMIC, Binds, Code, Effect, Line, Lines, Sure, function_header, hinted
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import RESULT, Destination, Frame, Local, lowers_value
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.spans import Span

NO_VALUE = Destination("discard", is_result=True)


def new_frame(unit: Unit, home: Home, title: str, static: bool) -> Frame:
    frame = Frame(unit, home, title)
    if not static:
        assert home.this is not None
        frame.is_method = True
        frame.locals.update(home.captures)
        frame.locals[home.this] = Local("self", Code("self", type=home.type))
    return frame


def signature_of(unit: Unit, function: t.Lambda) -> Signature:
    """That of a local function."""
    types = [type_text(unit.layout.type_of(parameter.type)) for parameter in function.required]
    rest: Literal["array", "list"] = "array" if function.rest_is_array else "list"
    return Signature(
        "function",
        required=len(function.required),
        optional=len(function.optional),
        rest=rest if function.rest else "",
        waits=function in unit.analysis.waiting and unit.api.major == 4,
        parameter_types=types if any(types) else (),
    )


def declare_parameters(frame: Frame, function: t.Lambda, first_optional: int | None = None) -> list[str]:
    """The parameters as written between the parentheses. A rest parameter takes its list or array, ready made."""
    first_optional = len(function.required) if first_optional is None else min(first_optional, len(function.required))
    parameters = function.parameters
    names = [frame.name_for(parameter) for parameter in parameters]
    texts = []
    for index, (parameter, name) in enumerate(zip(parameters, names, strict=True)):
        hint, type_ = type_hint(frame, parameter.type if index < first_optional else None)
        is_array = parameter is function.rest and function.rest_is_array
        if index < first_optional:
            texts.append(hinted(name, hint))
        else:
            texts.append(f"{name} = []" if is_array else f"{name} = null")
        if frame.unit.analysis.uses[parameter].needs_cell:
            cell = frame.new_name(name + "_cell") if hint else name
            frame.emit(f"{'var ' if hint else ''}{cell} = [{name}]", function.span)
            name = cell
        frame.define(parameter, name, Code("", type="Array") if is_array else None, type_)
    return texts


def declare_captures(frame: Frame, variables: Sequence[t.Variable], outer: Frame) -> list[str]:
    """Gives each captured variable a name in `frame`, which does not see those of `outer`."""
    names = []
    for variable in variables:
        name = frame.new_name(local_name(variable.name, frame.unit.api.major))
        frame.locals[variable] = copied(outer.locals[variable], name)
        names.append(name)
    return names


def copied(local: Local, holder: str) -> Local:
    code = local.code
    if code.text != local.holder:
        return Local(holder, code._replace(text=f"{holder}[0]"))
    type_ = code.type if code.sure else DYNAMIC
    return Local(holder, Code(holder, type=type_ or DYNAMIC, sure=Sure.KNOWN))


def lower_body(frame: Frame, function: t.Lambda, result: Destination = RESULT) -> str:
    """Gives the result's type hint."""
    hint, type_ = type_hint(frame, function.returns if result.kind == "return" else None)
    frame.function = function
    # A copy, since a `return` knows that it comes last by being sent to this very destination.
    frame.result = (
        result._replace(type=type_, holds_null=False) if hint else result._replace(holds_null=not result.type)
    )
    frame.put(function.body, frame.result)
    return hint


def finish(frame: Frame, header: str, span: Span) -> Lines:
    return [Line(header, span), frame.prologue + frame.block.lines]


def write_function(
    unit: Unit, home: Home, name: str, function: t.Lambda, static: bool, result: Destination = RESULT
) -> Lines:
    frame = new_frame(unit, home, name, static)
    parameters = declare_parameters(frame, function)
    hint = lower_body(frame, function, result)
    return finish(frame, function_header(name, parameters, static, hint), function.span)


def single_expression(unit: Unit, home: Home, title: str, function: t.Lambda, static: bool) -> Code:
    """The value of a function without parameters, for a place that takes no statements."""
    frame = new_frame(unit, home, title, static)
    frame.is_method = False
    body = function.body
    if function in unit.analysis.waiting:
        hint = "wait in a method, such as `_ready`"
        unit.error("not-awaited", f"the value of `{title}` is needed at once, so it cannot wait", body.span, hint)
    frame.result = RESULT._replace(is_result=False)
    if function in unit.analysis.returning or isinstance(body, (t.Progn, t.Let, t.Labels)):
        frame.put(body, frame.result)
    else:
        code = frame.value(body)
        if not frame.block.lines and not frame.prologue:
            return code
        frame.deliver(code, frame.result, body.span)
    name = unit.helper_names.private("initial_" + title)
    home.helpers.append(finish(frame, function_header(name, (), static), function.span))
    return Code(f"{name}()", Binds.CALL, Effect.WRITES, is_call=True)


def lift(frame: Frame, functions: list[t.LocalFunction]) -> None:
    """A local function becomes a static one that also takes what it captures, so it needs no closure and no cycle."""
    unit, home = frame.unit, frame.owner
    for local in functions:
        unit.lifted[local.variable] = home, unit.helper_names.private(local_name(local.variable.name, unit.api.major))
    captured = {local.variable: unit.analysis.captures(local.function) for local in functions}
    passed = {each for variable, group in captured.items() if unit.analysis.uses[variable].read for each in group}
    if not all(map(passed.issuperset, captured.values())):
        frame.dropped()
    for local in functions:
        function, name = local.function, unit.lifted[local.variable][1]
        inner = Frame(unit, home, name)
        captures = declare_captures(inner, captured[local.variable], frame)
        parameters = declare_parameters(inner, function)
        lower_body(inner, function)
        home.helpers.append(finish(inner, function_header(name, captures + parameters, static=True), function.span))


@lowers_value(t.Lambda)
def _lambda(frame: Frame, node: t.Lambda) -> Code:
    return frame.unit.engine.closure(frame, node)


@lowers_value(t.FunctionValue)
def _function_value(frame: Frame, node: t.FunctionValue) -> Code:
    unit, target = frame.unit, node.function
    if isinstance(target, t.Variable):
        signature = signature_of(unit, unit.analysis.local_functions[target])
    else:
        signature = unit.signature("function", target)
        if unit.api.major == 4 and not signature.rest:
            text = unit.function_text(target.module, signature.identifier, frame.home)
            return Code(text, Binds.CALL if "." in text else Binds.ATOM, type="Callable")
        return unit.engine.named_function(frame, target, unit.analysis.wrapper(node.span, target, signature))
    return unit.engine.closure(frame, unit.analysis.wrapper(node.span, target, signature))
