"""`_init`: the parent's constructor runs first, then the fields get their values, then the body."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.naming import engine_names
from gdlisp_watch.analyze.classes.overrides import Inherited
from gdlisp_watch.analyze.types import VOID, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.core.walk import own_constructor
from gdlisp_watch.gdscript.code import NULL, Line, Lines, array, call, function_header, listed
from gdlisp_watch.gdscript.declarations.methods import method_parameters, parameter_name
from gdlisp_watch.gdscript.expressions.functions import new_frame, single_expression
from gdlisp_watch.gdscript.expressions.parameters import copied
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit


def write_constructor(unit: Unit, home: Home, body: t.Class, count: int | None) -> Lines:
    """Nothing for a class that needs none. `count` is the number of arguments, where the class has only one use."""
    late_fields = unit.module.declarations.late_fields[body]
    function, inherited = own_constructor(body), None
    if function is None:
        if body not in unit.module.declarations.implied_constructors or not (
            count != 0 or late_fields or home.captures
        ):
            return []
        function, inherited = _passing_on(unit, home, body, count)
    assert isinstance(function.body, t.Progn)
    start, *statements = function.body.body
    assert isinstance(start, t.InitParent)
    frame, parameters = _begin(unit, home, function, inherited)
    if unit.api.major == 4:
        _store_captures(frame, start)
        if start.runs_parent:
            arguments = frame.values(start.arguments)
            if arguments or unit.hierarchy.find(home.type.parent, "function", "_init"):
                frame.emit(call("super", arguments).text, start.span)
        to_parent = ""
    else:
        frame, to_parent = _call_parent_on_godot_3(frame, function, start, parameters)
        _store_captures(frame, start)
    for late in late_fields:
        _initialize(frame, late, parameters)
    for statement in statements:
        frame.release(0)
        frame.put(statement, DISCARD)
    result = f" -> {VOID}" if isinstance(function.returns, t.VoidType) else ""
    return frame.finish(f"func _init({', '.join(parameters)}){to_parent}{result}:", function.span)


def _passing_on(unit: Unit, home: Home, body: t.Class, count: int | None) -> tuple[t.Lambda, Inherited | None]:
    """A constructor that takes what the parent's does, with the same defaults."""
    parent, inherited = unit.hierarchy.find(home.type.parent, "function", "_init"), None
    if parent and count is None:
        count = len(parent.signature.parameter_types)
        inherited = Inherited([parent], parent.signature.least, count, "")
    span = body.span
    parameters = [unit.variables.parameter(f"arg{number + 1}") for number in range(count or 0)]
    start = t.InitParent(span, [t.Local(span, parameter) for parameter in parameters])
    return t.Lambda(span, parameters, [], None, False, t.Progn(span, [start])), inherited


def _begin(unit: Unit, home: Home, function: t.Lambda, inherited: Inherited | None = None) -> tuple[Frame, list[str]]:
    frame = new_frame(unit, home, "init", static=False)
    frame.result = Destination("discard")
    captures = []
    for variable, local in home.captures.items():
        captures.append(frame.new_name(local_name(variable.name, unit.api.major)))
        frame.locals[variable] = copied(local, captures[-1])
    return frame, [*captures, *method_parameters(frame, "_init", function, inherited)]


def _store_captures(frame: Frame, start: t.InitParent) -> None:
    for variable, local in frame.home.captures.items():
        frame.emit(f"{local.holder} = {frame.locals[variable].holder}", start.span)


def _call_parent_on_godot_3(
    frame: Frame, function: t.Lambda, start: t.InitParent, parameters: list[str]
) -> tuple[Frame, str]:
    """The parent's arguments stand in the header. If they take statements, a method computes them into a field."""
    unit, home, span = frame.unit, frame.home, start.span
    arguments = frame.values(start.arguments)
    if not arguments:
        return frame, ""
    if not frame.block.lines and not frame.prologue:
        return frame, f".({listed(arguments)})"
    method, pending = unit.helper_names.private("parent_arguments"), unit.helper_names.private("pending")
    changed = [parameter for parameter in function.parameters if unit.variables.uses[parameter].assigned]
    state = frame.holders(changed)
    frame.emit(f"{pending} = {array([*arguments, *state]).text}", span)
    frame.emit(f"return {pending}[0]", span)
    home.variables.append(Line(f"var {pending}", span))
    home.helpers.append(frame.finish(function_header(method, parameters), span))
    frame.dropped()

    frame, _ = _begin(unit, home, function)
    for index, parameter in enumerate(changed, len(arguments)):
        frame.emit(f"{frame.locals[parameter].holder} = {pending}[{index}]", span)
    frame.emit(f"{pending} = {NULL.text}", span)
    names = [*map(parameter_name, parameters)]
    taken = [f"{method}({', '.join(names)})", *(f"{pending}[{index}]" for index in range(1, len(arguments)))]
    return frame, f".({', '.join(taken)})"


def _initialize(frame: Frame, member: t.Field, parameters: list[str]) -> None:
    unit, home = frame.unit, frame.home
    assert member.initializer is not None
    signature = home.type.members["value", member.name]
    name = unit.module.declarations.second_variables.get(member) or signature.identifier or member.name
    is_hidden = name in engine_names(unit.api) or name in map(parameter_name, parameters)
    destination = Destination("assign", f"self.{name}" if is_hidden else name, plain(unit.layout.declared(member.type)))
    if member.initializer in unit.variables.returning or member.initializer in unit.variables.waiting:
        frame.deliver(single_expression(unit, home, member.name, member.initializer, False), destination, member.span)
    else:
        frame.put(member.initializer.body, destination)
