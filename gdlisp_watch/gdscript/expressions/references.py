"""Literals, and names: of locals, of modules' values, of the engine's things, and of types."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hand_written import is_script
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Collection, Enum, Type, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.gdscript.code import Binds, Code, Effect, call, dictionary, literal, quote
from gdlisp_watch.gdscript.frame import Frame, lowers_value

CONSTANT = "<constant>"
"""The title of a frame that gives a constant its value."""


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
    if not identifier:
        return unit.script_code(unit.script_of(module))
    code = unit.value_code(module, identifier, frame.home)
    has_value = signature.kind == "constant" and signature.values and code.constant
    return code._replace(value=(signature.values[0],)) if has_value else code


@lowers_value(t.EngineValue)
def _engine_value(frame: Frame, node: t.EngineValue) -> Code:
    unit, name = frame.unit, node.name
    if node.kind == "constant":
        return engine_constant(frame, name)
    if node.kind == "class" and (name, unit.api.major) == ("Object", 3):
        # To Godot 3's parser this is a primitive type, and no value.
        return call(unit.library_function("sys/engine-type", frame.home), [literal(name)])._replace(effect=Effect.NONE)
    if node.kind in ("class", "singleton"):
        return Code(name, constant=node.kind == "class")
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
    return Code(name, Binds.CALL if owner else Binds.ATOM, constant=True, value=None if value is None else (value,))


def _is_shadowed(frame: Frame, name: str) -> bool:
    return name in frame.unit.layout.all_names or frame.unit.hierarchy.find_any(frame.home.type, name) is not None


@lowers_value(t.RawName)
def _raw_name(frame: Frame, node: t.RawName) -> Code:
    if frame.unit.expander.recorder.project_global(node.name):
        return Code(node.name)
    return Code(node.name, effect=Effect.READS, is_own_field=True)


@lowers_value(t.Resource)
def _resource(frame: Frame, node: t.Resource) -> Code:
    # A constant of an inner class cannot see those of its script there.
    is_apart = frame.title == CONSTANT and frame.unit.api.major == 3 and frame.home is not frame.unit.script
    if is_script(node.path) and not is_apart:
        return frame.unit.script_code(node.path, node.preloaded)
    return Code(f"preload({quote(node.path)})", Binds.CALL, constant=True)


def owner_value(frame: Frame, node: t.Expr) -> Code:
    """Before a dot, a primitive type is written by its name."""
    hidden = frame.unit.module.verdicts.hidden
    if isinstance(node, t.EngineValue) and node.kind in ("type", "class") and node not in hidden:
        return Code(node.name, constant=True)
    return frame.value(node)


def type_hint(frame: Frame, node: t.Expr | None) -> tuple[str, Type | None]:
    """The text of a type, and the type; neither where GDScript cannot write it."""
    if node is None:
        return "", None
    unit = frame.unit
    declared = unit.module.types.declared(node)
    if unit.api.major == 4:
        text = unit.written_type(unit.layout.type_text_of(node), frame.home)
    elif isinstance(declared, (Collection, Enum)) or declared in (VOID, DYNAMIC):
        text = "" if declared == DYNAMIC else str(plain(declared))
    else:
        code = owner_value(frame, node)
        # An inner class cannot use the constants of its script as types.
        is_hidden = frame.home is not unit.script and unit.is_import(code.text.partition(".")[0])
        text = code.text if code.constant and not is_hidden else ""
    return (text, plain(declared) or DYNAMIC) if text else ("", None)
