"""The declarations of a class's fields."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import DYNAMIC, Code, Line, Lines, Type, hinted, literal
from gdlisp_watch.gdscript.declarations.annotations import GROUPS, annotation_text, check_field_type
from gdlisp_watch.gdscript.declarations.constants import constant_code
from gdlisp_watch.gdscript.declarations.exports import Export, export_of, exportable_base
from gdlisp_watch.gdscript.expressions.functions import single_expression
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span


def is_onready(field: t.Field) -> bool:
    return field.onready or any(annotation.name == "onready" for annotation in field.annotations)


def is_exported(field: t.Field) -> bool:
    return any(_exports(annotation) for annotation in field.annotations)


def _exports(annotation: t.Annotation) -> bool:
    return annotation.name == t.EXPORT_HINTS or (annotation.name.startswith("export") and annotation.name not in GROUPS)


def has_constant_value(unit: Unit, field: t.Field) -> bool:
    return field.initializer is not None and unit.checks.folded(field.initializer.body) is not None


def declare_field(unit: Unit, home: Home, field: t.Field, name: str, is_late: bool) -> Lines:
    """A field that `is_late` gets its value in the constructor."""
    hint, type_ = type_hint(Frame(unit, home, name), field.type)
    value = _first_value(unit, home, field, field.initializer, name) if field.initializer and not is_late else None
    value_span = field.initializer.span if field.initializer else field.span
    groups = [annotation_text(unit, home, each, field) for each in field.annotations if each.name in GROUPS]
    prefixes = [annotation_text(unit, home, each, field) for each in field.annotations if each.name == "warning_ignore"]
    if is_exported(field):
        export = _export(unit, home, field, value, type_ if hint else None)
        prefixes.append(export.prefix)
        value = value and _exported_value(unit, value, export, value_span)
        if not hint and _needs_type_hint(unit, export, value):
            hint, type_ = export.type_text, export.type
            _retype(home, field, type_)
    if is_onready(field):
        _check_onready(unit, home, field)
        prefixes.append(unit.engine.annotation_mark + "onready")
    elif value and "get_node" in value.text:
        unit.ignore("get_node_default_without_onready")
    declaration = " ".join([*prefixes, "var", hinted(name, hint)])
    if value:
        value = unit.checks.fitted(value, type_, value_span, "the value")
        declaration += f" = {value.text}"
        if value.enum:
            unit.enum_holders.add(name)
    home.type.first_types[field.name] = value.type if value and value.type != "null" else DYNAMIC
    return [Line(text, field.span) for text in (*groups, declaration)]


def _exported_value(unit: Unit, value: Code, export: Export, span: Span) -> Code | None:
    """None leaves the field with its type's default."""
    if value.type == "null" and unit.checks.is_primitive(export.type):
        return None
    value = unit.checks.fitted(value, export.type, span, "the exported value")
    if unit.api.major == 3 and value.value and (value.type, export.type) == ("int", "float"):
        return literal(float(value.value[0] or 0))
    return value


def _needs_type_hint(unit: Unit, export: Export, value: Code | None) -> bool:
    """Where Godot 4 can take the exported type from the first value, the field stays as loose as in Godot 3."""
    if unit.api.major == 3 or not export.type_text:
        return False
    is_inferred = value and value.type == export.type == export.type_text and unit.checks.is_primitive(export.type)
    return not is_inferred


def _first_value(unit: Unit, home: Home, field: t.Field, initializer: t.Lambda, name: str) -> Code:
    """The parsers refuse some values in a declaration that they take in a function."""
    is_shown_in_editor = is_exported(field) and has_constant_value(unit, field)
    if is_shown_in_editor and (constant := constant_code(unit, home, initializer.body)):
        return constant
    own = [
        node
        for node in walk(initializer.body, into_functions=False)
        if isinstance(node, (t.GetField, t.CallMethod)) and isinstance(node.owner, t.Self)
    ]
    child = next((node for node in own if isinstance(node, t.CallMethod) and node.name == "get_node"), None)
    is_early = child is not None and not is_onready(field)
    if child and is_early:
        message = "a field gets its value before the node has its children, so this finds nothing"
        unit.warn("not-ready", message, child.span, "add `onready` after the value")
    may_be_cyclic = any(
        isinstance(node, t.GetField) and node.name not in home.type.first_types and _is_own_field(home, node.name)
        for node in own
    )
    is_refused = may_be_cyclic if unit.api.major == 4 else is_early
    if is_refused and initializer not in unit.analysis.waiting:
        initializer = replace(initializer, body=t.Progn(initializer.span, [initializer.body]))
    return single_expression(unit, home, name, initializer, static=False)


def _is_own_field(home: Home, name: str) -> bool:
    signature = home.type.own_member("value", name)
    return signature is not None and signature.kind == "field"


def _retype(home: Home, field: t.Field, type_: Type | None) -> None:
    if isinstance(type_, str) and type_ != DYNAMIC:
        members = home.type.members
        members["value", field.name] = members["value", field.name]._replace(type=type_)


def _export(unit: Unit, home: Home, field: t.Field, value: Code | None, declared: Type | None) -> Export:
    written = [each for each in field.annotations if _exports(each) and each.name != t.EXPORT_HINTS]
    if len(written) > 1:
        raise CompileError("bad-annotation", "a field can have only one export annotation", field.span)
    hints = next((each.arguments for each in field.annotations if each.name == t.EXPORT_HINTS), [])
    export = export_of(unit, hints, field.span)
    if written:
        export = export._replace(prefix=annotation_text(unit, home, written[0], field))
    type_ = declared or export.type or (value and (value.meta or value.type))
    if written:
        check_field_type(unit, written[0].name, type_, field.span)
    is_bare = export.prefix in ("export", "@export")
    if is_bare and type_ and type_ != DYNAMIC and not unit.checks.is_primitive(type_) and unit.hierarchy.base(type_):
        exportable_base(unit, type_, field.span)
    if export.type_text or declared or not is_bare:
        return export
    if value and value.type not in (None, DYNAMIC, "null") and (unit.api.major == 4 or has_constant_value(unit, field)):
        return export
    if unit.api.major == 4:
        return export._replace(type_text=DYNAMIC)
    message = "Godot 3 cannot tell the type of this export"
    raise CompileError("bad-export", message, field.span, "give a type, as in `(export int)`, or a constant value")


def _check_onready(unit: Unit, home: Home, field: t.Field) -> None:
    base = unit.hierarchy.base(home.type)
    if base and not unit.api.inherits(base, "Node"):
        message = "only a node is ever ready, and this class does not extend `Node`"
        raise CompileError("bad-modifier", message, field.span, "remove `onready`")
    if is_exported(field):
        unit.ignore("onready_with_export")
