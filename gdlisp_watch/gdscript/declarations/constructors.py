"""`_init`: the parent's constructor runs first, then the fields get their values, then the body."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.core.walk import own_constructor
from gdlisp_watch.gdscript.code import NULL, Code, Line, Lines, array, call, function_header, listed
from gdlisp_watch.gdscript.expressions.access import field
from gdlisp_watch.gdscript.expressions.functions import copied, declare_parameters, finish, new_frame, single_expression
from gdlisp_watch.gdscript.expressions.methods import check_constructor
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame, Local
from gdlisp_watch.gdscript.unit import Home, Unit


def fields_wait_for_constructor(unit: Unit, home: Home) -> bool:
    """The engines give fields their values before the parent's constructor runs. Only a constructor has captures."""
    if home.captures or unit.hierarchy.find(home.type.parent, "function", "_init"):
        return True
    return home.type in unit.layout.parents_with_computed_arguments


def constructor_of(
    unit: Unit, home: Home, body: t.Class, late_fields: list[t.Field], count: int | None
) -> t.Lambda | None:
    """The class's own, or else one that passes its arguments on, if the engine would not do so.

    `count` is the number of arguments, where the class has only one use.
    """
    if own := own_constructor(body):
        return own
    if count is None:
        inherited = unit.hierarchy.find(home.type.parent, "function", "_init")
        count = inherited.signature.least if inherited else 0
    if not (late_fields or home.captures or (count and unit.api.major == 3)):
        return None
    span = body.span
    parameters = [unit.analysis.parameter(f"arg{number + 1}") for number in range(count)]
    start = t.InitParent(span, [t.Local(span, parameter) for parameter in parameters])
    return t.Lambda(span, parameters, [], None, False, t.Progn(span, [start]))


def write_constructor(unit: Unit, home: Home, function: t.Lambda, late_fields: list[t.Field]) -> Lines:
    assert isinstance(function.body, t.Progn)
    start, *statements = function.body.body
    assert isinstance(start, t.InitParent)
    frame, parameters = _begin(unit, home, function)
    if unit.api.major == 4:
        _store_captures(frame, start)
        arguments = _parent_arguments(frame, start)
        if arguments or unit.hierarchy.find(home.type.parent, "function", "_init"):
            frame.emit(call("super", arguments).text, start.span)
        to_parent = ""
    else:
        frame, to_parent = _call_parent_on_godot_3(frame, function, start, parameters)
        _store_captures(frame, start)
    for late in late_fields:
        _initialize(frame, late)
    for statement in statements:
        frame.put(statement, DISCARD)
    return finish(frame, f"func _init({', '.join(parameters)}){to_parent}:", function.span)


def _begin(unit: Unit, home: Home, function: t.Lambda) -> tuple[Frame, list[str]]:
    frame = new_frame(unit, home, "init", static=False)
    frame.result = Destination("discard")
    captures = []
    for variable, local in home.captures.items():
        captures.append(frame.new_name(local_name(variable.name, unit.api.major)))
        frame.locals[variable] = copied(local, captures[-1])
    return frame, [*captures, *declare_parameters(frame, function)]


def _store_captures(frame: Frame, start: t.InitParent) -> None:
    for variable, local in frame.home.captures.items():
        frame.emit(f"{local.holder} = {frame.locals[variable].holder}", start.span)


def _parent_arguments(frame: Frame, start: t.InitParent) -> list[Code]:
    arguments = frame.values(start.arguments)
    check_constructor(frame, frame.home.type.parent, "super", arguments, start.arguments, start.span)
    return arguments


def _call_parent_on_godot_3(
    frame: Frame, function: t.Lambda, start: t.InitParent, parameters: list[str]
) -> tuple[Frame, str]:
    """The parent's arguments stand in the header. If they take statements, a method computes them into a field."""
    unit, home, span = frame.unit, frame.home, start.span
    arguments = _parent_arguments(frame, start)
    if not arguments:
        return frame, ""
    if not frame.block.lines and not frame.prologue:
        return frame, f".({listed(arguments)})"
    method, pending = unit.helper_names.private("parent_arguments"), unit.helper_names.private("pending")
    changed = [parameter for parameter in function.parameters if unit.analysis.uses[parameter].assigned]
    state = frame.holders(changed)
    frame.emit(f"{pending} = {array([*arguments, *state]).text}", span)
    frame.emit(f"return {pending}[0]", span)
    home.variables.append(Line(f"var {pending}", span))
    home.helpers.append(finish(frame, function_header(method, parameters), span))
    frame.dropped()

    frame, _ = _begin(unit, home, function)
    for index, parameter in enumerate(changed, len(arguments)):
        frame.emit(f"{frame.locals[parameter].holder} = {pending}[{index}]", span)
    frame.emit(f"{pending} = {NULL.text}", span)
    names = [parameter.partition(":")[0] for parameter in parameters]
    taken = [f"{method}({', '.join(names)})", *(f"{pending}[{index}]" for index in range(1, len(arguments)))]
    return frame, f".({', '.join(taken)})"


def _initialize(frame: Frame, member: t.Field) -> None:
    unit, home = frame.unit, frame.home
    assert member.initializer is not None and home.this is not None
    this: Local = frame.locals[home.this]
    place = field(frame, this.code, member.name, member.span)
    destination = Destination("assign", place.text, unit.layout.type_of(member.type))
    if member.initializer in unit.analysis.returning or member.initializer in unit.analysis.waiting:
        frame.deliver(single_expression(unit, home, member.name, member.initializer, False), destination, member.span)
    else:
        frame.put(member.initializer.body, destination)
