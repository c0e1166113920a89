"""Assignment: to variables, fields and elements.

A vector or the like is a value, so assigning a part of one changes the place that holds it. GDScript does that
itself for `a.b.x = v`. It needs help only when an operand changes the very things on that path.
"""

from __future__ import annotations

from gdlisp_watch.analyze.types import Named, plain
from gdlisp_watch.analyze.variables import parts_of_values
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import Binds, Code, Effect, Line, Lines, call, literal
from gdlisp_watch.gdscript.expressions.access import element, field
from gdlisp_watch.gdscript.expressions.references import owner_value, type_hint
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame, lowers_put, lowers_value
from gdlisp_watch.syntax.spans import Span

_Store = t.SetField | t.SetIndex
_Step = t.GetField | t.GetIndex | _Store


@lowers_put(t.SetLocal)
def _put_local(frame: Frame, node: t.SetLocal, destination: Destination) -> None:
    holder, place = frame.locals[node.variable]
    hint, type_ = type_hint(frame, node.variable.type)
    if hint and frame.unit.variables.uses[node.variable].needs_cell:
        frame.deliver(
            frame.converted(frame.value(node.value), hint, node.span), Destination("assign", place.text), node.span
        )
    else:
        frame.put(node.value, Destination("assign", place.text, type_))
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
        frame.deliver(frame.settled(node, value), destination, node.span)


@lowers_value(t.SetField, t.SetIndex)
def _store(frame: Frame, node: _Store, is_used: bool = True) -> Code:
    if isinstance(node, t.SetField) and node.value in frame.unit.module.verdicts.typed_at_run_time:
        return _store_typed(frame, node)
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
                path[index], value = frame.stored(code, span, "key" if index else "owner"), value.standalone
    place = _assignable(frame, path[0], root, node)
    remaining = iter(path[1:])
    for step in steps:
        place = _follow(frame, place, step, next(remaining) if isinstance(step, (t.GetIndex, t.SetIndex)) else None)
    if isinstance(root, t.Local):
        frame.assigned.append(frame.locals[root.variable].holder)
    gives_it_back = place.is_own_field and place.binds == Binds.ATOM and _keeps_what_it_gets(frame, node, value)
    if is_used and not gives_it_back:
        value = frame.kept(value, span)
    _assign(frame, place, value, span)
    return place if gives_it_back else value


def _store_typed(frame: Frame, node: t.SetField) -> Code:
    """A literal takes the type of the collection that the field holds."""
    owner, value = frame.values([node.value], [frame.kept(frame.value(node.owner), node.span, "owner")])
    owner = frame.stored(owner, node.span, "owner") if owner.constant else owner
    helper = frame.unit.library_function("sys/typed-for-field", frame.home)
    value = frame.stored(call(helper, [owner, literal(node.name), value]), node.span)
    _assign(frame, field(frame, owner, node), value, node.span)
    return value


def _keeps_what_it_gets(frame: Frame, node: _Store, value: Code) -> bool:
    member = frame.unit.module.types.member_of(node)
    if member is None or not isinstance(node, t.SetField) or node in frame.unit.layout.own.storage:
        return False
    signature = member.signature
    is_plain = not (signature.has_getter or signature.has_setter)
    return is_plain and (not signature.type or plain(frame.unit.module.types.field(node)) == value.type)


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
    return isinstance(frame.unit.module.type_of(node), Named)


def _is_variable(frame: Frame, root: t.Expr) -> bool:
    """A local, a name that `literally` wrote, or a static variable."""
    return isinstance(root, (t.Local, t.RawName)) or (isinstance(root, t.GetField) and _is_namespace(frame, root.owner))


def _may_disturb(frame: Frame, root: t.Expr, steps: list[_Step], operands: list[t.Expr]) -> bool:
    """Whether running the operands could replace something on the path."""
    unit = frame.unit
    if isinstance(root, t.Local):
        nodes = (node for operand in operands for node in walk(operand))
        if any(isinstance(node, t.SetLocal) and node.variable is root.variable for node in nodes):
            return True
        if len(steps) == 1 and not unit.variables.uses[root.variable].needs_cell:
            return False
    elif len(steps) == 1:
        return False
    if isinstance(root, t.Self) and len(steps) == 2 and isinstance(steps[0], t.GetField) and len(operands) == 1:
        held = plain(unit.module.fits.guesses.type_of(steps[0]))
        if held in unit.api.type_names and isinstance(steps[1], t.SetField) and held != "Dictionary":
            return False
    return unit.module.interference.may_assign(operands)


def _order_matters(frame: Frame, node: _Store, operands: list[Code]) -> bool:
    """The engines differ in when they evaluate a key, and Godot 3 stores each owner on the path back."""
    effects = [code.effect for code in operands]
    if isinstance(node, t.SetField) and len(operands) == 2:
        is_field = not operands[0].is_call and effects[0] >= Effect.READS
        if not is_field or effects[0] == Effect.WRITES:
            return is_field
        return effects[1] == Effect.WRITES and frame.unit.module.interference.may_assign([node.value])
    if Effect.WRITES not in effects:
        return False
    is_only_value = effects.count(Effect.WRITES) == 1 and effects[-1] == Effect.WRITES
    if is_only_value and isinstance(node, t.SetIndex):
        return frame.unit.module.interference.may_assign([node.value]) or any(e == Effect.READS for e in effects[1:-1])
    return True


def _assignable(frame: Frame, code: Code, root: t.Expr, node: _Store) -> Code:
    """The root of a path, in a variable if the parser would refuse it on the left of `=`."""
    member = frame.unit.module.types.member_of(node) if node.owner is root else None
    if member and member.signature.static:
        return code
    starts_a_place = code.binds == Binds.ATOM or (
        code.binds == Binds.CALL and (code.text[0].isidentifier() or code.text[0] == "$")
    )
    return frame.stored(code, node.span, "owner") if code.constant or not starts_a_place else code


def _follow(frame: Frame, owner: Code, step: _Step, key: Code | None) -> Code:
    if isinstance(step, (t.GetIndex, t.SetIndex)):
        assert key is not None
        place = element(owner, key)
    else:
        place = field(frame, owner, step)
    if isinstance(step, (t.SetField, t.SetIndex)):
        return place
    place = frame.settled(step, place)
    return frame.stored(place, step.span, "owner") if place.constant else place


def _assign(frame: Frame, place: Code, value: Code, span: Span) -> None:
    frame.deliver(value, Destination("assign", place.text, value.type if value.hint else None), span)


def _store_step_by_step(frame: Frame, node: _Store, root: t.Expr, steps: list[_Step]) -> Code:
    """Each owner on the path is read in its turn. One that is a value is read again at the end, and stored back."""
    span = node.span
    value = frame.kept(frame.value(node.value), span) if isinstance(node, t.SetIndex) else None
    place = _assignable(frame, frame.value(root), root, node)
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
    _assign(frame, place, value, span)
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
    if owner.type and (owner.type in ("Array", "Dictionary") or owner.type not in frame.unit.api.type_names):
        return None
    return f"if not {call(frame.unit.library_function('sys/shared?', frame.home), [owner]).text}:"
