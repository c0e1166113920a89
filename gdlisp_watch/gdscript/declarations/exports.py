"""What stands before the `var` of an exported field."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.declared.annotations import is_plain_hint
from gdlisp_watch.analyze.classes.declared.exports import RANGE, Export, Hints
from gdlisp_watch.analyze.types import DYNAMIC
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import call, literal, quote
from gdlisp_watch.gdscript.declarations.annotations import annotation_text
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit

_DEFAULT_STEP = 0.001


def export_prefix(unit: Unit, home: Home, export: Export) -> str:
    if export.written:
        return annotation_text(unit, home, export.written)
    if export.hints is None:
        return unit.engine.annotation_mark + "export"
    if unit.api.major == 3:
        return f"export({', '.join(_godot_3_hints(unit, home, export.hints))})"
    return _annotation(unit, export.hints)


def exported_type(unit: Unit, home: Home, export: Export) -> str:
    """For a field that has none of its own."""
    hints = export.hints
    if hints and hints.type_node and hints.type == "int":
        unit.ignore("int_as_enum_without_cast", "int_as_enum_without_match", "enum_variable_without_default")
    return (type_hint(Frame(unit, home, "export"), hints.type_node)[0] or hints.type if hints else "") or DYNAMIC


def _godot_3_hints(unit: Unit, home: Home, hints: Hints) -> list[str]:
    if hints.element:
        return [hints.type, *_godot_3_hints(unit, home, hints.element)]
    enum = Frame(unit, home, "export").value(hints.type_node) if hints.type_node else None
    if enum and enum.constant:
        return [enum.text, *hints.words]
    return [hints.type, *hints.words, *(literal(value).text for value in hints.values or hints.entries)]


def _annotation(unit: Unit, hints: Hints) -> str:
    if hints.element:
        # A typed array would refuse the plain ones that the program assigns.
        return _custom("PROPERTY_HINT_TYPE_STRING", _element_hint(unit, hints.element))
    values = [*hints.values]
    if hints.annotation == RANGE:
        values = [0, *values] if len(values) == 1 else values
        if "EXP" in hints.words:
            least, most, *step = values
            values = [least, most, *(step or [_DEFAULT_STEP]), "exp"]
    elif _needs_custom(hints):
        return _custom(_hint_constant(hints), _hint_string(hints))
    return "@" + (call(hints.annotation, map(literal, values)).text if values else hints.annotation)


def _needs_custom(hints: Hints) -> bool:
    """An enum's flags may be 0. And Godot 3 takes any text, and joins it with commas."""
    if hints.entries and hints.words:
        return True
    return not all(is_plain_hint(hints.annotation, value) for value in hints.values if isinstance(value, str))


def _custom(kind: str, hint: str) -> str:
    return f"@export_custom({kind}, {quote(hint)})"


def _hint_constant(hints: Hints) -> str:
    is_choice = hints.entries and not hints.words
    return "PROPERTY_HINT_" + ("ENUM" if is_choice else hints.annotation.removeprefix("export_").upper())


def _hint_string(hints: Hints) -> str:
    return ",".join(map(str, hints.values or hints.entries))


def _element_hint(unit: Unit, element: Hints) -> str:
    """As the engine describes the elements of an array: `type/hint:text`."""
    api = unit.api
    if element.type not in api.type_names:
        kind = "PROPERTY_HINT_NODE_TYPE" if api.inherits(element.type, "Node") else "PROPERTY_HINT_RESOURCE_TYPE"
        return f"{api.constants['TYPE_OBJECT']}/{api.constants[kind]}:{element.global_name or element.type}"
    code, kind = api.types[element.type].id, _hint_constant(element)
    if element.element or isinstance(element.type_node, t.CollectionType) or kind not in api.constants:
        return f"{code}:"
    return f"{code}/{api.constants[kind]}:{_hint_string(element)}"
