"""The `var` of a field or a property."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.analyze.classes.declared.fields import early_child
from gdlisp_watch.analyze.classes.storage import GROUPS, is_onready
from gdlisp_watch.analyze.types import Enum
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import Code, Line, Lines, hinted, literal
from gdlisp_watch.gdscript.declarations.accessors import Accessors
from gdlisp_watch.gdscript.declarations.annotations import annotation_lines
from gdlisp_watch.gdscript.declarations.constants import constant_code
from gdlisp_watch.gdscript.declarations.documentation import doc_lines
from gdlisp_watch.gdscript.declarations.exports import export_prefix, exported_type
from gdlisp_watch.gdscript.expressions.functions import single_expression
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit


class FieldWriter:
    """A field that `is_late` gets its value in the constructor."""

    def __init__(self, unit: Unit, home: Home, member: t.Field | t.Property, name: str, is_late: bool) -> None:
        self._unit = unit
        self._home = home
        self._member = member
        self._name = name
        declarations = unit.module.declarations
        self._export = declarations.exports.get(member)
        self._stored = declarations.second_variables.get(member, "")
        self.accessors = Accessors(unit, home, member, self._stored)
        self._hint = self._type_text()
        self._value = self._first_value(member) if isinstance(member, t.Field) and not is_late else None

    def lines(self) -> Lines:
        unit, home, member = self._unit, self._home, self._member
        above = [
            *annotation_lines(unit, home, member.annotations, GROUPS, member.span),
            *doc_lines(unit, member.doc, member.span),
            *annotation_lines(unit, home, member.annotations, ("warning_ignore",), member.span),
        ]
        exported = export_prefix(unit, home, self._export) + " " if self._export else ""
        if not self._stored:
            return [*above, *self.accessors.declared(exported + self._variable(self._name), self._hint)]
        # The Inspector takes an exported field's default from its own declaration.
        shown = f" = {self._value.text}" if self._value and self._export and self._export.shows_value else ""
        keyword = "static var" if isinstance(member, t.Field) and member.static else "var"
        declaration = f"{exported}{keyword} {hinted(self._name, self._hint)}{shown}"
        stored = Line(self._variable(self._stored), member.span)
        return [*above, *self.accessors.declared(declaration, self._hint), stored]

    def _variable(self, name: str) -> str:
        unit, member = self._unit, self._member
        words = ["var", hinted(name, self._hint)]
        if isinstance(member, t.Field) and is_onready(member):
            words.insert(0, unit.engine.annotation_mark + "onready")
            if self._export:
                unit.ignore("onready_with_export")
        elif isinstance(member, t.Field) and member.static:
            words.insert(0, "static")
        elif self._value and ("get_node" in self._value.text or "$" in self._value.text or "%" in self._value.text[:1]):
            unit.ignore("get_node_default_without_onready")
        return " ".join([*words, "=", self._value.text] if self._value else words)

    def _type_text(self) -> str:
        unit, home, member = self._unit, self._home, self._member
        if self._export and self._export.needs_type:
            return exported_type(unit, home, self._export)
        if not home.type.members["value", member.name].type:
            return ""
        has_no_value = not (isinstance(member, t.Field) and member.initializer) or bool(self._stored)
        if has_no_value and isinstance(unit.layout.declared(member.type), Enum):
            unit.ignore("enum_variable_without_default")
        return type_hint(Frame(unit, home, self._name), member.type)[0]

    def _first_value(self, field: t.Field) -> Code | None:
        unit, home, initializer = self._unit, self._home, field.initializer
        if initializer is None:
            return None
        if self._export and self._export.shows_value:
            value = constant_code(unit, home, initializer.body)
        else:
            if self._is_refused_here(field, initializer):
                initializer = replace(initializer, body=t.Progn(initializer.span, [initializer.body]))
            value = single_expression(unit, home, self._name, initializer, field.static)
        exported = self._export.hints.type if self._export and self._export.hints else ""
        if value.type == "null" and exported in unit.api.type_names:
            return None
        if unit.api.major == 3 and value.value and (value.type, exported) == ("int", "float"):
            value = literal(float(value.value[0] or 0))
        return value

    def _is_refused_here(self, field: t.Field, initializer: t.Lambda) -> bool:
        """The parsers refuse some values in a declaration that they take in a function."""
        if self._unit.api.major == 3:
            return early_child(field) is not None
        nodes = walk(initializer.body, into_functions=False)
        read = {node.name for node in nodes if isinstance(node, t.GetField) and isinstance(node.owner, t.Self)}
        if not read:
            return False
        # One that reads itself, or a later one, may be part of a cycle.
        members = [*self._unit.layout.member_nodes[self._home.type].values()]
        return any(isinstance(each, t.Field) and each.name in read for each in members[members.index(field) :])
