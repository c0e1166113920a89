"""Assignment: to variables, fields and elements.

A vector or the like is a value, so assigning a part of one changes the place that holds it. GDScript does that
itself for `a.b.x = v`. It needs help only when an operand changes the very things on that path.
"""

from __future__ import annotations

from gdlisp_watch.analyze.variables import parts_of_values
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import DYNAMIC, VOID, Binds, Code, Effect, Line, Lines, Sure, call
from gdlisp_watch.gdscript.expressions.access import element, field
from gdlisp_watch.gdscript.expressions.references import owner_value
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame, lowers_put, lowers_value
from gdlisp_watch.syntax.spans import Span

_Store = t.SetField | t.SetIndex
_Step = t.GetField | t.GetIndex | _Store


def _into(place: Code) -> Destination:
    is_typed = place.sure == Sure.HARD and place.type != DYNAMIC
    return Destination("assign", place.text, place.type if is_typed else None)


@lowers_put(t.SetLocal)
def _put_local(frame: Frame, node: t.SetLocal, destination: Destination) -> None:
    holder, place = frame.locals[node.variable]
    frame.put(node.value, _into(place))
    frame.assigned.append(holder)
    if destination.kind != "discard":
        frame.deliver(place, destination, node.span)


@lowers_value(t.SetLocal)
def _set_local(frame: Frame, node: t.SetLocal) -> Code:
    _put_local(frame, node, DISCARD)
    return frame.locals[node.variable].code


@lowers_put(t.SetField, t.SetIndex)
def _put_store(frame: Frame, node: _Store, destination: Destination) -> None:
    value = _store(frame, node, destination.kind != "discard")
    if destination.kind != "discard":
        frame.deliver(value, destination, node.span)


@lowers_value(t.SetField, t.SetIndex)
def _store(frame: Frame, node: _Store, is_used: bool = True) -> Code:
    root, steps = _path(frame, node)
    keys = [step.key for step in steps if isinstance(step, (t.GetIndex, t.SetIndex))]
    later = [*keys, node.value] if isinstance(node, t.SetField) else keys
    if _is_part(frame, node) and later and _may_disturb(frame, root, steps, later):
        return _store_step_by_step(frame, node, root, steps)

    span = node.span
    path, value = _operands(frame, node, root, keys)
    if _order_matters(frame, node, [*path, value]):
        if isinstance(node, t.SetIndex):
            value = frame.kept(value, span)
        for index, code in enumerate(path):
            if code.effect >= Effect.READS and (index or code.effect == Effect.WRITES or not _is_part(frame, node)):
                path[index] = frame.stored(code, span, "key" if index else "owner")
    place = _assignable(frame, path[0], node, len(steps))
    remaining = iter(path[1:])
    for step in steps:
        place = _follow(frame, place, step, next(remaining) if isinstance(step, (t.GetIndex, t.SetIndex)) else None)
    if isinstance(root, t.Local):
        frame.assigned.append(frame.locals[root.variable].holder)
    gives_it_back = place.is_own_field and place.binds == Binds.ATOM and place.sure == Sure.GUESS
    if is_used and not gives_it_back:
        value = frame.kept(value, span)
    _assign(frame, place, value, node)
    return place if gives_it_back else value


def _operands(frame: Frame, node: _Store, root: t.Expr, keys: list[t.Expr]) -> tuple[list[Code], Code]:
    """The root and the keys of a path that no operand disturbs; and the value."""
    # A variable is read last. Were it kept for later, the assignment would go to a copy of its vector.
    is_read_last = _is_variable(frame, root) and _is_part(frame, node)
    if isinstance(node, t.SetIndex):
        value, *path = frame.values([node.value, *keys] if is_read_last else [node.value, root, *keys])
    else:
        *path, value = frame.values([*keys, node.value], [] if is_read_last else [owner_value(frame, root)])
    return [frame.value(root), *path] if is_read_last else path, value


def _is_part(frame: Frame, step: t.Expr) -> bool:
    """Whether the step could lead into a vector or the like."""
    if isinstance(step, (t.GetField, t.SetField)):
        return step.name in parts_of_values(frame.unit.api)
    return isinstance(step, (t.GetIndex, t.SetIndex))


def _path(frame: Frame, node: _Store) -> tuple[t.Expr, list[_Step]]:
    """The innermost expression that surely stays as it is, or that is a variable; and the steps from it."""
    steps: list[_Step] = [node]
    while _is_part(frame, steps[0]) and isinstance(owner := steps[0].owner, (t.GetField, t.GetIndex)):
        if _is_namespace(frame, owner.owner):
            break
        steps.insert(0, owner)
    return steps[0].owner, steps


def _is_namespace(frame: Frame, node: t.Expr) -> bool:
    return frame.unit.expander.kind_of(node) in ("class", "type", "enum")


def _is_variable(frame: Frame, root: t.Expr) -> bool:
    """A local, a name that `literally` wrote, or a static variable of a hand-written class."""
    return isinstance(root, (t.Local, t.RawName)) or (isinstance(root, t.GetField) and _is_namespace(frame, root.owner))


def _may_disturb(frame: Frame, root: t.Expr, steps: list[_Step], operands: list[t.Expr]) -> bool:
    """Whether running the operands could replace something on the path."""
    unit = frame.unit
    if isinstance(root, t.Local):
        nodes = (node for operand in operands for node in walk(operand))
        if any(isinstance(node, t.SetLocal) and node.variable is root.variable for node in nodes):
            return True
        if len(steps) == 1 and not unit.analysis.uses[root.variable].needs_cell:
            return False
    elif len(steps) == 1:
        return False
    if isinstance(root, t.Self) and len(steps) == 2 and isinstance(steps[0], t.GetField) and len(operands) == 1:
        held = field(frame, frame.value(root), steps[0].name, root.span).type
        if unit.checks.is_primitive(held) and isinstance(steps[1], t.SetField) and held != "Dictionary":
            return False
    return unit.interference.may_assign(operands)


def _order_matters(frame: Frame, node: _Store, operands: list[Code]) -> bool:
    """The engines differ in when they evaluate a key, and Godot 3 stores each owner on the path back."""
    effects = [code.effect for code in operands]
    if isinstance(node, t.SetField) and len(operands) == 2:
        is_field = not operands[0].is_call and effects[0] >= Effect.READS
        if not is_field or effects[0] == Effect.WRITES:
            return is_field
        return effects[1] == Effect.WRITES and frame.unit.interference.may_assign([node.value])
    if Effect.WRITES not in effects:
        return False
    is_only_value = effects.count(Effect.WRITES) == 1 and effects[-1] == Effect.WRITES
    if is_only_value and isinstance(node, t.SetIndex):
        return frame.unit.interference.may_assign([node.value]) or any(e == Effect.READS for e in effects[1:-1])
    return True


def _assignable(frame: Frame, root: Code, node: _Store, depth: int) -> Code:
    """The root of a path of `depth` steps, in a variable if the parser would refuse it on the left of `=`."""
    if root.meta and depth == 1 and isinstance(node, t.SetField):
        member = frame.unit.hierarchy.find_any(root.meta, node.name)
        if member and member.signature.kind != "field":
            _not_a_field(frame, node)
        if member and member.signature.static:
            return root
    starts_a_place = root.binds == Binds.ATOM or (root.binds == Binds.CALL and root.text[0].isidentifier())
    if root.constant or root.meta or not starts_a_place:
        return frame.stored(root, node.span, "owner")._replace(sure=Sure.GUESS)
    return root


def _not_a_field(frame: Frame, node: t.SetField) -> None:
    message = f"`{lisp_spelling(node.name)}` is not a field, so it cannot be assigned"
    frame.unit.error("bad-assignment", message, node.span)


def _follow(frame: Frame, owner: Code, step: _Step, key: Code | None) -> Code:
    if isinstance(step, (t.GetIndex, t.SetIndex)):
        assert key is not None
        return element(frame, owner, key, step.span)
    place = field(frame, owner, step.name, step.span)
    if isinstance(step, t.GetField):
        return frame.stored(place, step.span, "owner") if place.constant else place
    member = frame.unit.hierarchy.find_any(owner.type, step.name) if owner.sure == Sure.HARD else None
    if member and not frame.unit.hierarchy.find(owner.type, "value", step.name) and frame.unit.api.major == 3:
        return place
    if member and member.signature.kind not in ("field", "property"):
        _not_a_field(frame, step)
        return place._replace(type=None)
    if member and isinstance(member.owner, str) and frame.unit.api.is_read_only(member.owner, step.name):
        message = f"`{lisp_spelling(step.name)}` of `{member.owner}` is read-only"
        frame.unit.error("bad-assignment", message, step.span)
    return place


def _assign(frame: Frame, place: Code, value: Code, node: _Store) -> None:
    assert value.type != VOID
    if place.enum:
        value = frame.unit.checks.as_enum(value, place.enum)
    frame.deliver(value, _into(place), node.span)


def _store_step_by_step(frame: Frame, node: _Store, root: t.Expr, steps: list[_Step]) -> Code:
    """Each owner on the path is read in its turn. One that is a value is read again at the end, and stored back."""
    span = node.span
    value = frame.kept(frame.value(node.value), span) if isinstance(node, t.SetIndex) else None
    place = _assignable(frame, frame.value(root), node, len(steps))
    copies: list[tuple[Code, Code]] = []
    for step in steps:
        owner = frame.kept(place, span, "owner")
        if owner is not place and (step is not steps[0] or _is_variable(frame, root)):
            copies.append((owner, place))
        key = frame.kept(frame.value(step.key), span, "key") if isinstance(step, (t.GetIndex, t.SetIndex)) else None
        place = _follow(frame, owner, step, key)
    value = value or frame.kept(frame.value(node.value), span)
    for copy, source in copies:
        # The operands may have assigned another part of it. A getter, though, runs once.
        if source.effect != Effect.WRITES and (test := _copy_test(frame, copy)):
            frame.emit(test, span, [Line(f"{copy.text} = {source.text}", span)])
    _assign(frame, place, value, node)
    if statement := _store_back(frame, copies, span):
        header, body = statement
        frame.emit(header, span, body)
    if isinstance(root, t.Local):
        frame.assigned.append(frame.locals[root.variable].holder)
    return value


def _store_back(frame: Frame, copies: list[tuple[Code, Code]], span: Span) -> tuple[str, Lines] | None:
    """An `if` and its body, which put each copy back into its place, from the innermost outward."""
    if not copies:
        return None
    copy, place = copies[-1]
    test = _copy_test(frame, copy)
    if test is None:
        return None
    body: Lines = [Line(f"{place.text} = {copy.text}", span)]
    if outer := _store_back(frame, copies[:-1], span):
        body += [Line(outer[0], span), outer[1]]
    return test, body


def _copy_test(frame: Frame, owner: Code) -> str | None:
    """An `if` that passes when the owner is a copy of what its place holds. None where it cannot be one."""
    if owner.known_type and (owner.type in ("Array", "Dictionary") or not frame.unit.checks.is_primitive(owner.type)):
        return None
    return f"if not {call(frame.unit.library_function('sys/shared?', frame.home), [owner]).text}:"
