"""Sequences, variables, loops and jumps."""

from __future__ import annotations

from gdlisp_watch.analyze.types import element_type, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import DYNAMIC, NULL, Binds, Code, Sure, call, hinted, negated
from gdlisp_watch.gdscript.expressions.branches import branching_value
from gdlisp_watch.gdscript.expressions.functions import lift
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame, lowers_put, lowers_test, lowers_value

_SEQUENCES = (t.Progn, t.Let, t.Labels)


def _lead_up(frame: Frame, node: t.Expr) -> t.Expr:
    """Writes all that comes before the expression that gives the value, and returns that one."""
    while True:
        if type(node) is t.Progn:
            for step in node.body[:-1]:
                frame.put(step, DISCARD)
            node = node.body[-1]
        elif type(node) is t.Let:
            for binding in node.bindings:
                _bind(frame, binding.variable, binding.value)
            node = node.body
        elif type(node) is t.Labels:
            lift(frame, node.functions)
            node = node.body
        else:
            return node


@lowers_put(*_SEQUENCES)
def _put_sequence(frame: Frame, node: t.Expr, destination: Destination) -> None:
    frame.put(_lead_up(frame, node), destination)


@lowers_value(*_SEQUENCES)
def _sequence(frame: Frame, node: t.Expr) -> Code:
    return frame.value(_lead_up(frame, node))


@lowers_test(*_SEQUENCES)
def _test_sequence(frame: Frame, node: t.Expr) -> Code:
    return frame.test(_lead_up(frame, node))


def _bind(frame: Frame, variable: t.Variable, value: t.Expr) -> None:
    span, uses = value.span, frame.unit.analysis.uses
    name = frame.name_for(variable)
    if uses[variable].needs_cell or variable.type:
        hint, type_ = type_hint(frame, variable.type)
        code = frame.unit.checks.fitted(frame.value(value), type_, span, "the value")
        if uses[variable].needs_cell:
            code = frame.stored(code, span) if hint else code
            frame.emit(f"var {name} = [{code.text}]", span)
        else:
            frame.emit(f"var {hinted(name, hint)} = {code.text}", span)
        frame.define(variable, name, code, type_ if hint else None)
        return
    if (result := _own_result(value)) and not uses[result].needs_cell and not result.type:
        frame.chosen_names[result] = name
    value = _lead_up(frame, value)
    if isinstance(value, t.Lambda):
        frame.lambda_names[value] = name
    code = branching_value(frame, value, name) if isinstance(value, (t.Cond, t.Logic)) else frame.value(value)
    if code.text != name:
        frame.emit(f"var {name} = {code.text}", span)
    frame.define(variable, name, code)


def _own_result(node: t.Expr) -> t.Variable | None:
    """The variable that an expression binds and ends with. It can be the very variable that takes the value."""
    bound: list[t.Variable] = []
    while isinstance(node, _SEQUENCES):
        if isinstance(node, t.Let):
            bound += [binding.variable for binding in node.bindings]
        node = node.body[-1] if isinstance(node, t.Progn) else node.body
    return node.variable if isinstance(node, t.Local) and node.variable in bound else None


@lowers_put(t.While)
def _while(frame: Frame, node: t.While, destination: Destination) -> None:
    frame.open()
    frame.loop_depth += 1
    test = frame.test(node.test)
    condition = test.text
    if frame.block.lines:
        condition = "true"
        frame.open()
        frame.end("break", node.test.span)
        leave = frame.close()
        frame.emit(f"if {negated(test).text}:", node.test.span, leave.lines)
    frame.put(node.body, DISCARD)
    frame.loop_depth -= 1
    body = frame.close()
    frame.emit(f"while {condition}:", node.span, body.lines)
    frame.deliver(NULL, destination, node.span)


@lowers_put(t.For)
def _for(frame: Frame, node: t.For, destination: Destination) -> None:
    unit = frame.unit
    sequence = _iterable(frame, node.sequence)
    item = Code("", type=_item_type(node.sequence, sequence), sure=min(sequence.sure, Sure.KNOWN))
    frame.open()
    name = loop_name = frame.name_for(node.variable)
    # Godot 4 fixes the type of a loop's variable, and Godot 3 counts with it.
    if unit.analysis.uses[node.variable].assigned:
        loop_name = frame.new_name("each")
        frame.emit_variable(node.variable, name, loop_name, node.span)
    frame.define(node.variable, name, item)
    frame.loop_depth += 1
    frame.put(node.body, DISCARD)
    frame.loop_depth -= 1
    body = frame.close()
    frame.emit(f"for {loop_name} in {sequence.at(Binds.OR)}:", node.span, body.lines)
    frame.deliver(NULL, destination, node.span)


def _iterable(frame: Frame, node: t.Expr) -> Code:
    unit, sequence = frame.unit, frame.value(node)
    if not unit.checks.is_primitive(sequence.type) or unit.api.types[str(sequence.type)].iterable:
        return sequence
    message = f"`for` cannot loop over a value of type `{title(sequence.type)}`"
    hint = "it takes an array, a string, a dictionary or a count; `list/for` takes a list"
    is_sure = sequence.sure == Sure.HARD and sequence.type != "null"
    return unit.checks.mismatch(sequence, is_sure, message, node.span, hint)


def _item_type(node: t.Expr, sequence: Code) -> str | None:
    if sequence.type == "int" or (isinstance(node, t.CallEngine) and node.name == "range"):
        return "int"
    return DYNAMIC if sequence.type == DYNAMIC else element_type(sequence.type)


@lowers_put(t.Jump)
def _jump(frame: Frame, node: t.Jump, _: Destination) -> None:
    frame.end(node.keyword, node.span)


@lowers_put(t.Return)
def _return(frame: Frame, node: t.Return, destination: Destination) -> None:
    if destination is frame.result:
        frame.put(node.value, destination)
        return
    frame.put(node.value, frame.result._replace(holds_null=False))
    if not frame.block.ended:
        frame.end("return", node.span)


@lowers_put(t.Assert)
def _assert(frame: Frame, node: t.Assert, destination: Destination) -> None:
    test, *message = frame.values([node.message] if node.message else [], [frame.test(node.test)])
    if test.constant:
        frame.unit.ignore("assert_always_true", "assert_always_false")
    message = [code if (code.type, code.sure) == ("String", Sure.HARD) else call("str", [code]) for code in message]
    frame.emit(call("assert", [test, *message]).text, node.span)
    frame.deliver(NULL, destination, node.span)
