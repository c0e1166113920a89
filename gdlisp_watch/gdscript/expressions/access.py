"""Reading fields and elements."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.classes.naming import accessor_name, engine_names, refused_field_names
from gdlisp_watch.analyze.types import element_type, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import SOME_ENUM
from gdlisp_watch.gdscript.code import DYNAMIC, Binds, Code, Effect, Sure, Type, call, enum_of, literal, most_effect
from gdlisp_watch.gdscript.expressions.references import engine_constant, enum_dictionary, owner_value
from gdlisp_watch.gdscript.frame import Frame, lowers_value
from gdlisp_watch.syntax.spans import Span

_SEQUENCES = ("Array", "String")


@lowers_value(t.GetField)
def _get_field(frame: Frame, node: t.GetField) -> Code:
    if entries := _engine_enum(frame, node):
        return enum_dictionary(frame, entries)
    if node.name in (entries := _engine_enum(frame, node.owner)):
        return engine_constant(frame, entries[node.name])
    owner = owner_value(frame, node.owner)
    if owner.meta:
        if code := _class_member(frame, owner, node):
            return code
        owner = frame.unit.checks.erase(frame.value(node.owner) if isinstance(node.owner, t.EngineValue) else owner)
    elif isinstance(node.owner, t.Global) and (enum := frame.unit.signature("value", node.owner.name)).kind == "enum":
        value = (enum.values[list(enum.entries).index(node.name)],) if enum.values and owner.constant else None
        text = f"{owner.text}.{node.name}"
        return Code(text, Binds.CALL, type="int", constant=owner.constant, value=value, enum=SOME_ENUM)
    elif owner.constant and owner.type in (None, "Dictionary") and not frame.unit.checks.folded(node):
        owner = frame.unit.checks.erase(owner)
    return field(frame, owner, node.name, node.span)


def _engine_enum(frame: Frame, node: t.Expr) -> dict[str, str]:
    """The constants of an enum such as `Node:ProcessMode`, which GDScript has only as a type."""
    if isinstance(node, t.GetField) and isinstance(node.owner, t.EngineValue) and node.owner.kind != "enum":
        for each in frame.unit.api.ancestry(node.owner.name):
            if node.name in each.enums:
                return {entry: f"{each.name}.{entry}" for entry in each.enums[node.name]}
    return {}


def _class_member(frame: Frame, owner: Code, node: t.GetField) -> Code | None:
    unit, name = frame.unit, node.name
    assert owner.meta is not None
    member = _find(frame, owner.meta, name)
    if member is None:
        if unit.hierarchy.base(owner.meta) is None:
            return Code(f"{owner.receiver}.{name}", Binds.CALL, Effect.READS)
        if not unit.hierarchy.find("GDScript", "value", name):
            unit.checks.unknown_member(owner.meta, "value", name, node.span, always=True)
        return None
    signature = member.signature
    is_inherited_from_engine = isinstance(owner.meta, ScriptClass) and isinstance(member.owner, str)
    if is_inherited_from_engine and (signature.kind, signature.type) == ("constant", "int"):
        return engine_constant(frame, f"{member.owner}.{name}")
    text = f"{owner.receiver}.{signature.identifier or name}"
    if signature.kind == "class" and isinstance(member.owner, ScriptClass):
        return Code(text, Binds.CALL, constant=owner.constant, meta=unit.hierarchy.at([*member.owner.address, name]))
    if signature.kind == "constant":
        is_of_type = unit.checks.is_primitive(owner.meta)
        type_ = _type_of_constant(frame, str(owner.meta), name) if is_of_type else signature.type
        enum = SOME_ENUM if isinstance(member.owner, str) and type_ == "int" else enum_of(type_)
        return Code(text, Binds.CALL, type=unit.hierarchy.type_named(type_), constant=owner.constant, enum=enum)
    return Code(text, Binds.CALL, Effect.READS) if signature.static else None


def _type_of_constant(frame: Frame, owner: str, name: str) -> str:
    text = frame.unit.api.types[owner].constants.get(name, "")
    if not text:
        return ""
    return "int" if text.lstrip("-").isdigit() else owner


def _find(frame: Frame, type_: Type, name: str) -> Member | None:
    """On Godot 4 a method or a signal is a value too."""
    hierarchy = frame.unit.hierarchy
    return hierarchy.find_any(type_, name) if frame.unit.api.major == 4 else hierarchy.find(type_, "value", name)


def field(frame: Frame, owner: Code, name: str, span: Span) -> Code:
    """The text serves as a place too."""
    unit = frame.unit
    if owner.text == "self" and frame.title in (accessor_name("get", name), accessor_name("set", name)):
        # Inside its own accessors, the engines would take a property for a plain field.
        owner = unit.checks.erase(owner)
    member = None
    if owner.type and owner.type != DYNAMIC:
        member = _find(frame, owner.type, name)
        if member is None and owner.type != "Dictionary":
            owner = _without_the_field(frame, owner, owner.type, name, span)
    if name in refused_field_names(unit.api) and not (member and owner.sure):
        # Only the running game can tell whether this object's field was renamed.
        owner = frame.repeatable(owner, span, "owner")
        key = call(unit.library_function("sys/field-name", frame.home), [owner, literal(name)])
        return Code(f"{owner.receiver}[{key.text}]", Binds.CALL, Effect.READS, DYNAMIC)
    effect = Effect.WRITES if unit.interference.is_property(name) else max(owner.effect, Effect.READS)
    if member:
        return _known_member(frame, owner, member, name, effect)
    type_ = DYNAMIC if owner.type == DYNAMIC else None
    text = f"{owner.receiver}.{name}"
    return Code(text, Binds.CALL, effect, type_, constant=owner.constant, is_own_field=owner.text == "self")


def _without_the_field(frame: Frame, owner: Code, type_: Type, name: str, span: Span) -> Code:
    """A subclass may have it, but a primitive type or a singleton has no subclasses."""
    unit = frame.unit
    is_closed = unit.checks.is_closed(owner)
    if owner.sure == Sure.HARD and (is_closed or owner.text == "self"):
        unit.checks.unknown_member(type_, "value", name, span, always=is_closed)
    return unit.checks.erase(owner) if is_closed or unit.hierarchy.find_any(type_, name) else owner


def _known_member(frame: Frame, owner: Code, member: Member, name: str, effect: Effect) -> Code:
    """`effect` is that of reading it, if it is an object's field."""
    unit, signature = frame.unit, member.signature
    name = signature.identifier or name
    is_own = owner.text == "self"
    is_bare = is_own and name not in engine_names(unit.api) and unit.engine.reaches_bare(member)
    text, binds = (name, Binds.ATOM) if is_bare else (f"{owner.receiver}.{name}", Binds.CALL)
    if signature.kind == "method":
        return Code(text, binds, owner.effect, "Callable", owner.sure)
    if signature.kind == "signal":
        if is_own:
            frame.owner.emitted_signals.add(name)
        return Code(text, binds, owner.effect, "Signal", owner.sure)
    declared = unit.hierarchy.type_named(signature.type)
    if signature.kind in ("constant", "class"):
        enum = SOME_ENUM if isinstance(member.owner, str) and declared == "int" else enum_of(signature.type)
        return Code(text, binds, owner.effect, declared, owner.sure, constant=owner.sure == Sure.HARD, enum=enum)
    if unit.checks.is_primitive(owner.type) and owner.sure:
        return Code(text, binds, owner.effect, declared, owner.sure, owner.constant)
    if signature.kind == "property":
        return Code(text, Binds.CALL, Effect.WRITES, DYNAMIC)
    sure = owner.sure
    if not signature.type and isinstance(member.owner, ScriptClass):
        declared, sure = member.owner.first_types.get(name), Sure.GUESS
    is_own_field = is_own and isinstance(member.owner, ScriptClass)
    enum = SOME_ENUM if signature.type and not declared else enum_of(signature.type)
    return Code(text, binds, effect, declared, sure, is_own_field=is_own_field, enum=enum)


@lowers_value(t.GetIndex)
def _get_index(frame: Frame, node: t.GetIndex) -> Code:
    owner, key = frame.values((node.owner, node.key))
    if key.constant and (owner.constant or isinstance(node.owner, (t.MakeArray, t.MakeDict))):
        folded = frame.unit.checks.folded(node)
        if folded is None:
            owner = frame.unit.checks.erase(owner)
        elif owner.constant:
            value = literal(folded.value) if isinstance(folded, t.Literal) else Code("")
            return value._replace(text=f"{owner.receiver}[{key.text}]", binds=Binds.CALL, constant=True, value=None)
    return element(frame, owner, key, node.span)


def element(frame: Frame, owner: Code, key: Code, span: Span) -> Code:
    """The text serves as a place too."""
    unit, type_ = frame.unit, owner.type
    if owner.meta:
        owner = unit.checks.erase(owner)
    elif type_ not in (None, DYNAMIC, "Dictionary"):
        is_sure = owner.sure == Sure.HARD
        if not unit.checks.is_primitive(type_):
            owner = owner if key.type in (DYNAMIC, "String") else unit.checks.erase(owner)
        elif not unit.api.types[str(type_)].indexable:
            message = f"a value of type `{title(type_)}` has no elements"
            owner = unit.checks.mismatch(owner, is_sure and type_ != "null", message, span)
        elif key.type == "float" and str(type_).endswith(_SEQUENCES):
            unit.ignore("narrowing_conversion")
        elif key.type not in (None, DYNAMIC, "int") or (key.type is None and not str(type_).endswith(_SEQUENCES)):
            is_wrong = str(type_).endswith(_SEQUENCES) and key.sure == Sure.HARD
            message = f"the index of a value of type `{title(type_)}` must be an integer"
            key = unit.checks.mismatch(key, is_sure and is_wrong, message, span)
    result = DYNAMIC if owner.type in (DYNAMIC, "Dictionary") else element_type(owner.type)
    effect = most_effect((owner, key), Effect.READS)
    return Code(f"{owner.receiver}[{key.text}]", Binds.CALL, effect, result, owner.sure)
