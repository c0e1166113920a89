"""Reading fields and elements."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.classes.naming import engine_names, refused_field_names
from gdlisp_watch.analyze.types import Enum, Named, Type
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Binds, Code, Effect, call, literal, most_effect
from gdlisp_watch.gdscript.expressions.references import engine_constant, enum_dictionary, owner_value
from gdlisp_watch.gdscript.frame import Frame, lowers_value

_FIXED = ("constant", "enum", "class")


@lowers_value(t.GetField)
def _get_field(frame: Frame, node: t.GetField) -> Code:
    if entries := _engine_enum(frame, node):
        return enum_dictionary(frame, entries)
    if node.name in (entries := _engine_enum(frame, node.owner)):
        return engine_constant(frame, entries[node.name])
    named = frame.unit.module.type_of(node.owner)
    if isinstance(named, Named) and isinstance(named.type, Enum):
        return _entry(frame, node)
    if code := class_member(frame, node):
        return code
    return field(frame, owner_value(frame, node.owner), node)


def _engine_enum(frame: Frame, node: t.Expr) -> dict[str, str]:
    """The constants of an enum such as `Node:ProcessMode`, which GDScript has only as a type."""
    if isinstance(node, t.GetField) and isinstance(node.owner, t.EngineValue) and node.owner.kind != "enum":
        for each in frame.unit.api.ancestry(node.owner.name):
            if node.name in each.enums:
                return {entry: f"{each.name}.{entry}" for entry in each.enums[node.name]}
    return {}


def _entry(frame: Frame, node: t.GetField) -> Code:
    owner = frame.value(node.owner)
    enum = frame.unit.signature("value", node.owner.name) if isinstance(node.owner, t.Global) else None
    values = dict(zip(enum.entries, enum.values, strict=False)) if enum and owner.constant else {}
    value = (values[node.name],) if values.get(node.name) is not None else None
    return Code(f"{owner.receiver}.{node.name}", Binds.CALL, owner.effect, constant=owner.constant, value=value)


def class_member(frame: Frame, node: t.GetField | t.SetField) -> Code | None:
    """That of a class itself, where it has a shorter or a safer spelling than `Class.name`."""
    module = frame.unit.module
    named = module.type_of(node.owner)
    member = module.types.member_of(node) if isinstance(named, Named) else None
    if member is None or not isinstance(named, Named) or not isinstance(named.type, ScriptClass):
        return None
    signature = member.signature
    if isinstance(member.owner, str):
        is_constant = (signature.kind, signature.type) == ("constant", "int")
        return engine_constant(frame, f"{member.owner}.{node.name}") if is_constant else None
    name, is_fixed = signature.identifier or node.name, signature.kind in _FIXED
    if not (is_fixed or signature.static) or not is_in_scope(frame, node.owner, named.type, name, is_fixed):
        return None
    return Code(name, constant=True) if is_fixed else Code(name, effect=_effect_of_reading(frame, member, node.name))


def is_in_scope(frame: Frame, node: t.Expr, owner: Type, name: str, from_inside: bool = False) -> bool:
    """Whether a class's member needs no prefix here. With `from_inside`, its inner classes see it too."""
    unit, home = frame.unit, frame.home.type
    if not isinstance(node, (t.Global, t.GetField)) or node in unit.module.verdicts.hidden:
        return False
    if name in engine_names(unit.api) or frame.has_local(name) or not isinstance(owner, ScriptClass):
        return False
    if owner is home:
        return True
    depth = len(owner.address)
    if not from_inside or not depth or home.address[:depth] != owner.address:
        return False
    between = (unit.hierarchy.at(home.address[:count]) for count in range(len(home.address), depth, -1))
    return not any(unit.hierarchy.find_any(each, name) for each in between)


def field(frame: Frame, owner: Code, node: t.GetField | t.SetField) -> Code:
    """The text serves as a place too."""
    unit, name = frame.unit, node.name
    if isinstance(node, t.SetField) and (code := class_member(frame, node)):
        return code
    if member := unit.module.types.member_of(node):
        return _known_member(frame, owner, member, node)
    word = written_keyword(frame, node)
    if word or name in refused_field_names(unit.api):
        # Only the running game can tell whether this object's field was renamed.
        owner = frame.repeatable(owner, node.span, "owner")
        key = call(unit.library_function("sys/field-name", frame.home), [owner, literal(word or name)])
        return Code(f"{owner.receiver}[{key.text}]", Binds.CALL, Effect.READS)
    effect = Effect.WRITES if unit.module.interference.is_property(name) else max(owner.effect, Effect.READS)
    text = f"{owner.receiver}.{name}"
    return Code(text, Binds.CALL, effect, constant=owner.constant, is_own_field=owner.text == "self")


def written_keyword(frame: Frame, node: t.GetField | t.SetField | t.CallMethod) -> str:
    """The word of GDScript's that the source has for the member's name, if it has one."""
    word, span = frame.unit.module.rules.keyword_in(node.name), node.name_span
    has_underscore = word and span and not span.expansion and span.end_column - span.column > len(word)
    return "" if has_underscore else word


def _known_member(frame: Frame, owner: Code, member: Member, node: t.GetField | t.SetField) -> Code:
    unit, signature = frame.unit, member.signature
    name = signature.identifier or node.name
    is_own = owner.text == "self"
    is_storage = unit.layout.storage_of(node) is not None
    is_bare = is_own and name not in engine_names(unit.api) and not frame.has_local(name)
    is_bare = is_bare and (is_storage or unit.engine.reaches_bare(member))
    text, binds = (name, Binds.ATOM) if is_bare else (f"{owner.receiver}.{name}", Binds.CALL)
    if signature.kind == "signal" and is_own:
        frame.owner.emitted_signals.add(name)
    if signature.kind in ("method", "signal"):
        return Code(text, binds, owner.effect)
    if signature.kind in _FIXED:
        return Code(text, binds, owner.effect, constant=owner.constant or is_own)
    if owner.type in unit.api.type_names:
        return Code(text, binds, owner.effect, constant=owner.constant)
    if signature.kind == "property":
        return Code(text, Binds.CALL, Effect.WRITES)
    effect = max(owner.effect, Effect.READS if is_storage else _effect_of_reading(frame, member, node.name))
    return Code(text, binds, effect, is_own_field=is_own and isinstance(member.owner, ScriptClass))


def _effect_of_reading(frame: Frame, member: Member, name: str) -> int:
    runs_getter = member.signature.has_getter or frame.unit.module.interference.is_property(name)
    return Effect.WRITES if runs_getter else Effect.READS


@lowers_value(t.GetIndex)
def _get_index(frame: Frame, node: t.GetIndex) -> Code:
    owner, key = frame.values((node.owner, node.key))
    code = element(owner, key)
    return code._replace(effect=Effect.NONE, constant=True) if owner.constant and key.constant else code


def element(owner: Code, key: Code) -> Code:
    """The text serves as a place too."""
    return Code(f"{owner.receiver}[{key.text}]", Binds.CALL, most_effect((owner, key), Effect.READS))
