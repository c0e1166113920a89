"""Sequences, variables, loops and jumps."""

from __future__ import annotations

from gdlisp_watch.analyze.lifetimes import may_own_object, surely_counts_references
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import NULL, Binds, Code, Line, Release, call, hinted, negated
from gdlisp_watch.gdscript.expressions.branches import branching_value, match_patterns, put_match
from gdlisp_watch.gdscript.expressions.calls import waited_value
from gdlisp_watch.gdscript.expressions.functions import lift
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import DISCARD, Block, Destination, Frame, lowers_put, lowers_test, lowers_value

_SEQUENCES = (t.Progn, t.Let, t.Labels)
_FASTER_WHEN_TYPED = frozenset(("int", "float", "Vector2", "Vector2i", "Vector3", "Vector3i", "Vector4", "Vector4i"))
_FASTER_IN_LOOPS = frozenset(("bool", "String", "Array", "Dictionary", "Color", "Rect2", "Transform2D", "Transform3D"))
_EMPTY = {"Array": "[]", "Dictionary": "{}", "Callable": "Callable()"}


def _lead_up(frame: Frame, node: t.Expr) -> t.Expr:
    """Writes all that comes before the expression that gives the value, and returns that one."""
    ending: list[Line] = []
    mark = len(frame.block.expired)
    while True:
        if type(node) is t.Progn:
            for step in node.body[:-1]:
                frame.put(step, DISCARD)
                frame.release(mark)
            node = node.body[-1]
        elif type(node) is t.Let and not _only_names_subject(frame, node):
            for binding in node.bindings:
                ending += _bind(frame, binding.variable, binding.value)
                frame.release(mark)
            node = node.body
        elif type(node) is t.Labels:
            lift(frame, node.functions)
            node = node.body
        else:
            frame.block.expired += ending
            return node


@lowers_put(*_SEQUENCES)
def _put_sequence(frame: Frame, node: t.Expr, destination: Destination) -> None:
    node = _lead_up(frame, node)
    if isinstance(node, t.Let):
        assert isinstance(node.body, t.Cond)
        subject = frame.value(node.bindings[0].value)
        put_match(frame, subject, node.body, match_patterns(frame, node.body) or [], destination)
    else:
        frame.put(node, destination)


@lowers_value(*_SEQUENCES)
def _sequence(frame: Frame, node: t.Expr) -> Code:
    return _last_value(frame, _lead_up(frame, node))


@lowers_test(*_SEQUENCES)
def _test_sequence(frame: Frame, node: t.Expr) -> Code:
    node = _lead_up(frame, node)
    return _last_value(frame, node) if isinstance(node, t.Let) else frame.test(node)


def _last_value(frame: Frame, node: t.Expr, name: str = "", hint: str = "") -> Code:
    """If it takes a variable, that gets this name and type."""
    if isinstance(node, t.Let):
        name = name or frame.new_name("result")
        frame.emit(f"var {name}: {hint}" if hint else f"var {name} = null", node.span)
        _put_sequence(frame, node, Destination("assign", name, holds_null=True))
        return Code(name)
    if name and node not in frame.unit.module.verdicts.adjusted:
        if isinstance(node, (t.Cond, t.Logic)):
            return branching_value(frame, node, name, hint)
        if isinstance(node, (t.Await, t.Yield)):
            return waited_value(frame, node)
    return frame.value(node)


def _only_names_subject(frame: Frame, node: t.Let) -> bool:
    """Whether it binds the value of a real `match`, which needs no variable."""
    body, variable = node.body, node.bindings[0].variable
    if not (
        isinstance(body, t.Cond) and body.subject and body.subject.variable is variable and len(node.bindings) == 1
    ):
        return False
    if variable.span or variable.type or body in frame.unit.module.verdicts.adjusted:
        return False
    branches = [*(clause.body for clause in body.clauses if clause.body), body.otherwise]
    nodes = (each for branch in branches for each in walk(branch))
    is_used = any(isinstance(each, t.Local) and each.variable is variable for each in nodes)
    return not is_used and match_patterns(frame, body) is not None


def _hint_for(frame: Frame, variable: t.Variable) -> str:
    """Its declared type, or else the proved one, where that makes Godot 4 run the code faster."""
    unit = frame.unit
    if variable.type or unit.api.major == 3 or unit.variables.uses[variable].needs_cell:
        return type_hint(frame, variable.type)[0]
    type_ = unit.module.types.variable(variable)
    helps = type_ in _FASTER_WHEN_TYPED or (type_ in _FASTER_IN_LOOPS and frame.function in unit.variables.looping)
    return str(type_) if helps else ""


def _bind(frame: Frame, variable: t.Variable, value: t.Expr) -> list[Line]:
    """Gives the statement that empties the variable afterwards, if it needs one."""
    span, uses = value.span, frame.unit.variables.uses
    name, hint = frame.name_for(variable), _hint_for(frame, variable)
    needs_cell = uses[variable].needs_cell
    if needs_cell or variable.type or value in frame.unit.module.verdicts.adjusted:
        frame.declare(variable, name, frame.value(value), span, hint)
    else:
        result = _own_result(value)
        if result and not uses[result].needs_cell and _hint_for(frame, result) == hint:
            frame.chosen_names[result] = name
        value = _lead_up(frame, value)
        if isinstance(value, t.Lambda):
            frame.lambda_names[value] = name
        code = _last_value(frame, value, name, hint)
        if code.text == name:
            frame.define(variable, name)
        else:
            frame.declare(variable, name, code, span, hint)
    if variable in frame.chosen_names or not may_own_object(frame.unit.module.types, variable):
        return []
    empty = "null" if needs_cell else _EMPTY.get(hint.partition("[")[0], "null")
    kind = Release if surely_counts_references(frame.unit.module.types, variable) else Line
    return [kind(f"{name} = {empty}", variable.span or span)]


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
    body = _loop_body(frame, node.body)
    frame.emit(f"while {condition}:", node.span, body.lines)
    frame.deliver(NULL, destination, node.span)


@lowers_put(t.For)
def _for(frame: Frame, node: t.For, destination: Destination) -> None:
    unit, variable = frame.unit, node.variable
    sequence = frame.value(node.sequence)
    frame.open()
    name, hint = frame.name_for(variable), type_hint(frame, variable.type)[0]
    # Godot 4 fixes the type of a loop's variable. Godot 3 counts with it, and lets it have no type.
    if unit.variables.uses[variable].assigned or (hint and unit.api.major == 3):
        head = frame.new_name("each")
        frame.declare(variable, name, Code(head), node.span, _hint_for(frame, variable))
    else:
        head = hinted(name, hint)
        frame.define(variable, name)
    frame.loop_depth += 1
    body = _loop_body(frame, node.body)
    frame.emit(f"for {head} in {sequence.at(Binds.OR)}:", node.span, body.lines)
    frame.deliver(NULL, destination, node.span)


def _loop_body(frame: Frame, node: t.Expr) -> Block:
    """Ends the loop's block. Godot 4 empties its variables only after the last round."""
    frame.put(node, DISCARD)
    frame.loop_depth -= 1
    if frame.unit.api.major == 4:
        frame.block.expired = [line for line in frame.block.expired if isinstance(line, Release)]
        frame.release(0)
    return frame.close()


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


@lowers_put(t.Breakpoint)
def _breakpoint(frame: Frame, node: t.Breakpoint, destination: Destination) -> None:
    frame.emit("breakpoint", node.span)
    frame.deliver(NULL, destination, node.span)


@lowers_put(t.Assert)
def _assert(frame: Frame, node: t.Assert, destination: Destination) -> None:
    test, *message = frame.values([node.message] if node.message else [], [frame.test(node.test)])
    if test.constant:
        frame.unit.ignore("assert_always_true", "assert_always_false")
    message = [code if _is_evidently_text(code) else call("str", [code]) for code in message]
    frame.emit(call("assert", [test, *message]).text, node.span)
    frame.deliver(NULL, destination, node.span)


def _is_evidently_text(code: Code) -> bool:
    return code.type == "String" and (code.constant or (code.is_call and code.text.startswith("str(")))
