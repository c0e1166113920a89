"""Literals, and names: of locals, of modules' values, of the engine's things, and of types."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.engine.api import SOME_ENUM
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.gdscript.code import (
    DYNAMIC,
    Binds,
    Code,
    Effect,
    Sure,
    Type,
    call,
    dictionary,
    enum_of,
    literal,
    quote,
)
from gdlisp_watch.gdscript.frame import Frame, lowers_value

_RESOURCE_TYPES = {"tscn": "PackedScene", "scn": "PackedScene"}


@lowers_value(t.Literal)
def _literal(_: Frame, node: t.Literal) -> Code:
    return literal(node.value)


@lowers_value(t.Local)
def _local(frame: Frame, node: t.Local) -> Code:
    return frame.locals[node.variable].code


@lowers_value(t.Self)
def this(frame: Frame, _: t.Expr) -> Code:
    assert frame.owner.this is not None
    return frame.locals[frame.owner.this].code


@lowers_value(t.QuotedSymbol)
def _symbol(frame: Frame, node: t.QuotedSymbol) -> Code:
    code = frame.unit.engine.symbol(frame, node.name, node.span)
    return frame.hoisted(code, node.span, identifier(node.name, 3)[:40]) if frame.loop_depth else code


@lowers_value(t.Global)
def _global(frame: Frame, node: t.Global) -> Code:
    unit, module = frame.unit, node.name.module
    signature = unit.signature("value", node.name)
    identifier = signature.identifier
    if signature.kind == "lazy" or identifier.endswith("()"):
        return call(unit.function_text(module, identifier.removesuffix("()"), frame.home), ())
    if signature.kind == "class":
        meta = unit.layout.type_of(node)
        if not identifier:
            return unit.script_code(unit.script_of(module), meta)
        return unit.value_code(module, identifier, frame.home)._replace(meta=meta)
    code = unit.value_code(module, identifier, frame.home)
    if signature.kind == "enum":
        return code._replace(type="Dictionary", sure=Sure.KNOWN)
    if signature.type.startswith("class "):
        return code._replace(meta=unit.hierarchy.type_named(signature.type.removeprefix("class ")))
    value = (signature.values[0],) if signature.values else None
    type_ = unit.hierarchy.type_named(signature.type)
    return code._replace(type=type_, value=value if code.constant else None, enum=enum_of(signature.type))


@lowers_value(t.EngineValue)
def _engine_value(frame: Frame, node: t.EngineValue) -> Code:
    unit, name = frame.unit, node.name
    if node.kind == "constant":
        return engine_constant(frame, name)
    if node.kind == "class" and (name, unit.api.major) == ("Object", 3):
        # To Godot 3's parser this is a primitive type, and no value.
        return call(unit.library_function("sys/engine-type", frame.home), [literal(name)])._replace(effect=Effect.NONE)
    if node.kind == "class":
        return Code(name, constant=True, meta=name)
    if node.kind == "singleton":
        return Code(name, type=unit.api.singletons[name])
    if node.kind == "type":
        code = engine_constant(frame, unit.api.types[name].constant)
        return call(unit.library_function("sys/primitive-type", frame.home), [code])._replace(effect=Effect.NONE)
    return enum_dictionary(frame, unit.api.enums[name])


def enum_dictionary(frame: Frame, entries: dict[str, str]) -> Code:
    return dictionary([code for key, name in entries.items() for code in (literal(key), engine_constant(frame, name))])


def engine_constant(frame: Frame, name: str) -> Code:
    unit = frame.unit
    owner, _, member = name.rpartition(".")
    engine_class = unit.api.engine_class(owner)
    value = engine_class.constants.get(member) if engine_class else unit.api.constants.get(name)
    if value is not None and not owner and _is_shadowed(frame, name):
        return literal(value)
    type_ = "int" if value is None else type(value).__name__
    known = None if value is None else (value,)
    enum = SOME_ENUM if type_ == "int" else ""
    return Code(name, Binds.CALL if owner else Binds.ATOM, type=type_, constant=True, value=known, enum=enum)


def _is_shadowed(frame: Frame, name: str) -> bool:
    return name in frame.unit.layout.all_names or frame.unit.hierarchy.find_any(frame.home.type, name) is not None


@lowers_value(t.RawName)
def _raw_name(frame: Frame, node: t.RawName) -> Code:
    if is_failed(node):
        return Code(node.name, type=DYNAMIC)
    if frame.unit.expander.recorder.project_global(node.name):
        return Code(node.name, type=frame.unit.hierarchy.autoload(node.name))
    return Code(node.name, effect=Effect.READS, is_own_field=True)


@lowers_value(t.Resource)
def _resource(frame: Frame, node: t.Resource) -> Code:
    if node.path.endswith(".gd"):
        return frame.unit.script_code(node.path, frame.unit.layout.type_of(node), node.preloaded)
    type_ = _RESOURCE_TYPES.get(node.path.rpartition(".")[2])
    return Code(f"preload({quote(node.path)})", Binds.CALL, type=type_, constant=True)


def owner_value(frame: Frame, node: t.Expr) -> Code:
    """Before a dot, a primitive type is written by its name."""
    if isinstance(node, t.EngineValue) and node.kind in ("type", "class"):
        return Code(node.name, constant=True, meta=node.name)
    return frame.value(node)


def type_hint(frame: Frame, node: t.Expr | None) -> tuple[str, Type | None]:
    """The text of a type, which is empty where GDScript cannot write it; and the type."""
    if node is None:
        return "", None
    code = owner_value(frame, node)
    unit = frame.unit
    # On Godot 3, an inner class cannot use the constants of its script as types.
    is_hidden = unit.api.major == 3 and frame.home is not unit.script and unit.is_import(code.text.partition(".")[0])
    return (code.text, code.meta) if code.constant and not is_hidden else ("", None)
