"""The declarations of a class's fields."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import DYNAMIC, Code, Line, Lines
from gdlisp_watch.gdscript.constants import constant_code
from gdlisp_watch.gdscript.exports import GROUPS, Export, annotation_text, export_of
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.functions import single_expression
from gdlisp_watch.gdscript.references import type_hint
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError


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
    span = field.span
    hint, type_ = type_hint(Frame(unit, home, name), field.type)
    value = None
    if field.initializer and not is_late:
        if is_exported(field) and has_constant_value(unit, field):
            value = constant_code(unit, home, field.initializer.body)
        value = value or single_expression(unit, home, name, field.initializer, static=False)
    groups = [annotation_text(unit, home, each, field) for each in field.annotations if each.name in GROUPS]
    prefixes = [annotation_text(unit, home, each, field) for each in field.annotations if each.name == "warning_ignore"]
    if is_exported(field):
        export = _export(unit, home, field, value, bool(hint))
        prefixes.append(export.prefix)
        if value and value.type == "null" and unit.checks.is_primitive(export.type):
            value = None
        if value and field.initializer:
            value = unit.checks.fitted(value, export.type, field.initializer.span, "the exported value")
        # Godot 4 takes the exported type from the first value, so the field can stay as loose as in Godot 3.
        is_inferred = value and value.type == export.type and unit.checks.is_primitive(export.type)
        if (
            unit.api.major == 4
            and not hint
            and export.type_text
            and not (is_inferred and export.type_text == export.type)
        ):
            hint, type_ = export.type_text, export.type
            _retype(home, field, type_)
    if is_onready(field):
        _check_onready(unit, home, field)
        prefixes.append(unit.engine.annotation_mark + "onready")
    elif value and "get_node" in value.text:
        unit.ignore("get_node_default_without_onready")
    if value and field.initializer:
        value = unit.checks.fitted(value, type_, field.initializer.span, "the value")
    first_type = value.type if value and value.type != "null" else DYNAMIC
    home.type.first_types[field.name] = first_type
    if value and value.enum:
        unit.enum_holders.add(name)
    text = " ".join([*prefixes, f"var {name}{hint and ': ' + hint}{f' = {value.text}' if value else ''}"])
    return [Line(line, span) for line in (*groups, text)]


def _retype(home: Home, field: t.Field, type_: object) -> None:
    if isinstance(type_, str) and type_ != DYNAMIC:
        members = home.type.members
        members["value", field.name] = members["value", field.name]._replace(type=type_)


def _export(unit: Unit, home: Home, field: t.Field, value: Code | None, has_hint: bool) -> Export:
    written = [each for each in field.annotations if _exports(each) and each.name != t.EXPORT_HINTS]
    if len(written) > 1:
        raise CompileError("bad-annotation", "a field can have only one export annotation", field.span)
    hints = next((each.arguments for each in field.annotations if each.name == t.EXPORT_HINTS), [])
    export = export_of(unit, hints, field.span)
    if written:
        export = export._replace(prefix=annotation_text(unit, home, written[0], field))
    if export.type or has_hint or export.prefix not in ("export", "@export"):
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
