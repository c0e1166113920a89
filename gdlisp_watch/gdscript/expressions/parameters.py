"""A function's parameters, with their types and defaults."""

from __future__ import annotations

from collections.abc import Container, Sequence

from gdlisp_watch.analyze.forwarding import Omitted
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import Binds, Code, Line, Lines, call, function_header, hinted
from gdlisp_watch.gdscript.expressions.containers import make_list
from gdlisp_watch.gdscript.expressions.operators import is_omitted, omitted
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import RESULT, Destination, Frame
from gdlisp_watch.gdscript.home import Local
from gdlisp_watch.syntax.spans import Span


def declare_parameters(
    frame: Frame, function: t.Lambda, first_optional: int | None = None, from_parent: Container[int] = ()
) -> list[str]:
    """As written between the parentheses. An override may have to take null from `first_optional` on, and gets
    the defaults `from_parent` that only a body can work out.

    A function that Lisp calls by name takes its rest parameter ready made. Any other takes the arguments one by one.
    """
    unit, count = frame.unit, len(function.required)
    is_named = function in unit.module.named_functions
    name_for = frame.exact_name if is_named and unit.api.major == 4 else frame.name_for
    names = [name_for(parameter) for parameter in function.parameters]
    texts = []
    is_in_body = False
    for index, (parameter, name) in enumerate(zip((*function.required, *function.optional), names, strict=False)):
        default = function.default_of(parameter)
        takes_null = default is None and index >= (count if first_optional is None else min(count, first_optional))
        hint = "" if takes_null else type_hint(frame, parameter.type)[0]
        if default is None and index in from_parent:
            texts.append(f"{name} = {omitted(frame).text}")
            earlier = [frame.locals[each].code for each in function.parameters[:index]]
            helper = frame.unit.engine.super_prefix * frame.is_method + _default_method(frame, index)
            lines: Lines = [Line(f"{name} = {call(helper, earlier).text}", function.span)]
            _finish_default(frame, parameter, name, lines, hint, function.span)
            is_in_body = True
            continue
        if default is None:
            texts.append(f"{name} = null" if takes_null else hinted(name, hint))
        elif (text := _default_text(frame, function, parameter, default, is_in_body)) is not None:
            texts.append(f"{hinted(name, hint)} = {text}")
        else:
            texts.append(f"{name} = {omitted(frame).text}")
            default_in_body(frame, parameter, name, default, hint)
            if is_named and function not in unit.module.called_by_name and frame.title != "_init":
                _offer_default(frame, function, index, default)
            is_in_body = True
            continue
        # A setter's parameter has the type of its field.
        _define(frame, parameter, name, bool(hint) or frame.title.endswith("_setter"), function)
    if function.rest:
        texts.append(_declare_rest(frame, function, function.rest, names[-1]))
    return texts


def _define(frame: Frame, parameter: t.Variable, name: str, is_typed: bool, function: t.Lambda) -> None:
    if frame.unit.variables.uses[parameter].needs_cell:
        cell = frame.new_name(name + "_cell") if is_typed else name
        frame.emit(f"{'var ' if is_typed else ''}{cell} = [{name}]", function.span)
        name = cell
    frame.define(parameter, name)


def _declare_rest(frame: Frame, function: t.Lambda, rest: t.Variable, name: str) -> str:
    if function in frame.unit.module.called_by_name:
        _define(frame, rest, name, False, function)
        return f"{name} = []" if function.rest_is_array else f"{name} = null"
    if function.rest_is_array and not frame.unit.variables.uses[rest].assigned:
        frame.define(rest, name)
    else:
        given = Code(name)
        value = given if function.rest_is_array else make_list(frame, given)
        _declare_copy(frame, rest, name + ("_array" if function.rest_is_array else "_list"), value, function.span)
    return "..." + name


def _declare_copy(frame: Frame, parameter: t.Variable, name: str, value: Code, span: Span, hint: str = "") -> None:
    if not (frame.unit.variables.uses[parameter].read or name[0] == "_"):
        frame.unit.ignore("unused_variable")
    frame.declare(parameter, frame.new_name(name), value, span, hint)


def _default_text(
    frame: Frame, function: t.Lambda, parameter: t.Variable, default: t.Expr, is_late: bool
) -> str | None:
    """One expression, which an override can copy. None if only the function's body can work it out.

    It `is_late` if an earlier one is worked out there.
    """
    unit = frame.unit
    if isinstance(default, (t.Literal, Omitted)):
        return frame.value(default).text
    nodes = list(walk(default))
    used = {node.variable for node in nodes if isinstance(node, (t.Local, t.SetLocal))}
    earlier = [each for each in function.parameters if each in used and each in frame.locals]
    if is_late or (earlier and unit.api.major == 3) or any(unit.variables.uses[each].needs_cell for each in earlier):
        return None
    if unit.api.major == 3 and any(isinstance(node, (t.Call, t.CallValue)) for node in nodes):
        return None  # Its parser checks the arguments before it knows the classes.
    if any(isinstance(node, t.SetLocal) and node.variable in earlier for node in nodes):
        return None
    is_named = function in unit.module.named_functions
    if not is_named and not all(_is_evident(node, earlier) for node in nodes):
        return None
    helper = _helper_frame(frame)
    holders = [helper.exact_name(each) if unit.api.major == 4 else helper.name_for(each) for each in earlier]
    for variable, name in zip(earlier, holders, strict=True):
        helper.define(variable, name)
    code = helper.value(default)
    is_same = all(helper.locals[each].holder == frame.locals[each].holder for each in earlier)
    if not helper.block.lines and not helper.prologue and is_same and "func(" not in code.text:
        return code.text if parameter.type else code.standalone.text
    if not is_named:
        return None
    helper.deliver(code, RESULT, default.span)
    name = unit.helper_names.private("default_" + local_name(parameter.name, unit.api.major))
    _add_helper(helper, name, holders, default.span)
    return f"{name}({', '.join(frame.locals[each].holder for each in earlier)})"


def _helper_frame(frame: Frame) -> Frame:
    """For a method that works out a default of the function in `frame`."""
    helper = Frame(frame.unit, frame.home, frame.title, frame.owner)
    helper.locals, helper.is_method = dict(frame.locals), frame.is_method
    return helper


def _add_helper(helper: Frame, name: str, parameters: list[str], span: Span) -> None:
    header = function_header(name, parameters, static=not helper.is_method)
    helper.home.helpers.append(helper.finish(header, span))


def _is_evident(node: t.Expr, earlier: Sequence[t.Variable]) -> bool:
    """A closure's header cannot see what it captures."""
    if isinstance(node, t.Local):
        return node.variable in earlier
    return isinstance(node, (t.Literal, t.Operation, t.Unary, t.MakeArray, t.MakeDict, t.CallEngine, t.EngineValue))


def default_in_body(frame: Frame, parameter: t.Variable, name: str, default: t.Expr, hint: str) -> None:
    """The variable `name` has no type, and holds the mark of an omitted argument if there was none."""
    _finish_default(
        frame, parameter, name, frame.nested(default, Destination("assign", name)).lines, hint, default.span
    )


def _default_method(frame: Frame, index: int) -> str:
    return f"__default_{index}_of_{frame.title}"


def _offer_default(frame: Frame, function: t.Lambda, index: int, default: t.Expr) -> None:
    """An override cannot copy statements, so it calls this method."""
    helper = _helper_frame(frame)
    names = [helper.name_for(each) for each in function.parameters[:index]]
    for variable, name in zip(function.parameters, names, strict=False):
        _define(helper, variable, name, False, function)
    helper.put(default, RESULT)
    helper.dropped()
    _add_helper(helper, _default_method(frame, index), names, default.span)


def _finish_default(frame: Frame, parameter: t.Variable, name: str, lines: Lines, hint: str, span: Span) -> None:
    frame.emit(f"if {is_omitted(frame, name).text}:", span, lines)
    if hint:
        _declare_copy(frame, parameter, name, Code(name), span, hint)
    else:
        if frame.unit.variables.uses[parameter].needs_cell:
            frame.emit(f"{name} = [{name}]", span)
        frame.define(parameter, name)


def declare_captures(frame: Frame, variables: Sequence[t.Variable], outer: Frame) -> list[str]:
    """Gives each captured variable a name in `frame`, which does not see those of `outer`."""
    names = []
    for variable in variables:
        name = frame.new_name(local_name(variable.name, frame.unit.api.major))
        frame.locals[variable] = copied(outer.locals[variable], name)
        names.append(name)
    return names


def copied(local: Local, holder: str) -> Local:
    if local.code.text != local.holder:
        return Local(holder, local.code._replace(text=f"{holder}[0]"))
    return Local(holder, Code(holder, Binds.ATOM, type=local.code.type))
