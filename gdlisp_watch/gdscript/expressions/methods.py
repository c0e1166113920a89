"""Calls of methods: on objects, on classes, and on the parent."""

from __future__ import annotations

import re

from gdlisp_watch.analyze.callees import Way
from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.naming import engine_names, method_identifier
from gdlisp_watch.analyze.types import VOID, Enum, Named
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import KEYWORDS
from gdlisp_watch.gdscript.code import NULL, Binds, Code, Effect, Line, call, literal, most_effect, quote
from gdlisp_watch.gdscript.expressions.access import is_in_scope, written_keyword
from gdlisp_watch.gdscript.expressions.calls import in_receiver_order, invokes, is_relayed, relayed
from gdlisp_watch.gdscript.expressions.references import owner_value, this
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame

_PLAIN_PATH = re.compile(r"%?[A-Za-z_]\w*(?:/%?[A-Za-z_]\w*)*", re.ASCII)
_HAVE_EFFECTS = ("Array", "Dictionary", "Callable", "Signal")


@invokes(t.CallMethod)
def _call_method(frame: Frame, node: t.CallMethod, destination: Destination) -> Code:
    unit = frame.unit
    member = unit.module.callees.member(node)
    named = unit.module.type_of(node.owner)
    if isinstance(named, Named) and not isinstance(named.type, Enum):
        if (named.type, node.name, unit.api.major) == ("Object", "new", 3):
            return call("ClassDB.instance", [literal("Object")])
        if member and node.name != "new" and is_in_scope(frame, node.owner, named.type, node.name):
            return _result(call(node.name, frame.values(node.arguments)), node, member)
    if is_relayed(frame, node, destination):
        owner, *arguments = frame.values(node.arguments, [frame.value(node.owner)])
        owner, arguments = _typed_for_callee(frame, node, owner, arguments)
        owner, key = _name_at_run_time(frame, owner, node, member)
        return relayed(frame, "sys/send", [owner, key], arguments)
    owner, arguments = in_receiver_order(frame, owner_value(frame, node.owner), node.owner, node.arguments)
    if node.owner in unit.module.verdicts.hidden:
        arguments = [each.standalone for each in arguments]
    if owner.text == "self" and arguments and arguments[0].value:
        if node.name == "emit_signal":
            frame.owner.emitted_signals.add(str(arguments[0].value[0]))
        elif node.name == "get_node" and member and member.engine and _is_path(arguments[0]):
            return _child(frame, str(arguments[0].value[0]))
    if member is None:
        return _call_unknown(frame, node, *_typed_for_callee(frame, node, owner, arguments), destination)
    name = "new" if node.name == "new" else member.signature.identifier or method_identifier(unit.api, node.name)
    if destination.kind != "discard" and unit.module.callees.is_taken_for_void(node, member):
        return call(f"{owner.receiver}.call", [literal(name), *arguments])
    is_bare = owner.text == "self" and name not in engine_names(unit.api) and not frame.has_local(name)
    code = _result(call(name if is_bare else f"{owner.receiver}.{name}", arguments), node, member)
    is_pure = owner.type in unit.api.type_names and not str(owner.type).endswith(_HAVE_EFFECTS)
    return code._replace(effect=most_effect((owner, *arguments), Effect.READS)) if is_pure and not code.type else code


def _typed_for_callee(frame: Frame, node: t.CallMethod, owner: Code, arguments: list[Code]) -> tuple[Code, list[Code]]:
    """The receiver and the arguments, where only the running game knows which literals must be typed."""
    late = frame.unit.module.verdicts.typed_at_run_time
    if late.isdisjoint(node.arguments):
        return owner, arguments
    owner = frame.kept(owner, node.span, "receiver")
    helper = frame.unit.library_function("sys/typed-argument", frame.home)
    return owner, [
        call(helper, [owner, literal(node.name), literal(index), code]) if argument in late else code
        for index, (argument, code) in enumerate(zip(node.arguments, arguments, strict=True))
    ]


def _result(code: Code, node: t.CallMethod | t.CallSuper, member: Member) -> Code:
    return code._replace(type=VOID) if member.signature.type == VOID and node.name != "new" else code


def _is_path(code: Code) -> bool:
    return code.text[0] == '"' and code.text != '""'


def _child(frame: Frame, path: str) -> Code:
    major = frame.unit.api.major
    is_plain = _PLAIN_PATH.fullmatch(path) and KEYWORDS[major].isdisjoint(path.replace("%", "").split("/"))
    return Code("$" + (path if is_plain and (major == 4 or "%" not in path) else quote(path)), Binds.CALL, Effect.READS)


def _call_unknown(
    frame: Frame, node: t.CallMethod, owner: Code, arguments: list[Code], destination: Destination
) -> Code:
    way = Way.DIRECT if destination.kind == "discard" else frame.unit.module.callees.way(node)
    if way in (Way.DIRECT, Way.NO_VALUE) and not _may_be_keyword(frame, node):
        name = method_identifier(frame.unit.api, node.name)
        return call(f"{owner.receiver}.{name}", arguments, VOID if way == Way.NO_VALUE else None)
    owner, key = _name_at_run_time(frame, owner, node, None)
    arguments = [each.standalone for each in arguments]
    owner = frame.hidden(owner) if owner.constant else owner
    if way == Way.AS_CALLABLE:
        return call(f"{call('Callable.create', [owner, key]).text}.call", arguments)
    return call(f"{owner.receiver}.call", [key, *arguments])


def _may_be_keyword(frame: Frame, node: t.CallMethod) -> bool:
    """A hand-written script may have a method `when`, and ours has `_when` for that name."""
    word = written_keyword(frame, node)
    return bool(word) and frame.unit.module.callees.is_defined_by_script(word)


def _name_at_run_time(frame: Frame, owner: Code, node: t.CallMethod, member: Member | None) -> tuple[Code, Code]:
    """The receiver, and the method's name as a string."""
    if member or not _may_be_keyword(frame, node):
        return owner, literal((member and member.signature.identifier) or method_identifier(frame.unit.api, node.name))
    owner, word = frame.repeatable(owner, node.span, "receiver"), quote(written_keyword(frame, node))
    return owner, Code(f"{word} if {owner.receiver}.has_method({word}) else {quote(node.name)}", Binds.TERNARY)


@invokes(t.CallSuper)
def _call_super(frame: Frame, node: t.CallSuper, _: Destination) -> Code:
    unit = frame.unit
    member = unit.module.types.member_of(node)
    is_missing = member is None and unit.hierarchy.is_known(frame.owner.type.parent)
    if is_missing or (member and member.engine and member.engine.virtual):
        # The engine only calls it, and has none of its own.
        for argument in node.arguments:
            frame.put(argument, DISCARD)
        return NULL
    arguments = frame.values(node.arguments)
    text = unit.engine.super_prefix + (
        (member and member.signature.identifier) or method_identifier(unit.api, node.name)
    )
    is_void = node.name == "_init" or (member is not None and member.signature.type == VOID)
    if not frame.is_method:
        text = f"{this(frame, node).text}.{_super_proxy(frame, node, text, is_void)}"
    return call(text, arguments, VOID if is_void else None)


def _super_proxy(frame: Frame, node: t.CallSuper, target: str, is_void: bool) -> str:
    """Only a method can call its parent's, so a closure calls one that does."""
    unit, owner, count = frame.unit, frame.owner, len(node.arguments)
    if (target, count) not in owner.super_proxies:
        name = owner.super_proxies[target, count] = unit.helper_names.private("super_" + target.partition(".")[2])
        parameters = ", ".join(f"__{number}" for number in range(count))
        prefix = ("" if is_void else "return ") + ("await " if unit.module.waiting.surely_waits(node) else "")
        body = Line(f"{prefix}{target}({parameters})", node.span)
        owner.helpers.append([Line(f"func {name}({parameters}):", node.span), [body]])
    return owner.super_proxies[target, count]
