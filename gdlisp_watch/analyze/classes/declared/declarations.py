"""Goes through a module's declarations, completes their signatures, and reports the mistakes in them."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.analyze.classes.declared import constants, fields, inheritance
from gdlisp_watch.analyze.classes.declared.annotations import check_class_annotations, check_member_annotations
from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.declared.exports import Export, Exports
from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.classes.naming import type_names
from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.classes.storage import computes_parent_arguments, may_skip_parent
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.types import DYNAMIC
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.core.walk import own_constructor
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError


class Declarations:
    def __init__(self, layout: Layout, types: Inference) -> None:
        self.context = context = Context(layout, types)
        self._layout = layout
        self.diagnostics = context.diagnostics
        self.constants_in_order: list[d.Definition] = []
        """The module's constants and enums, each after those that it uses."""
        self.enum_values: dict[d.EnumDefinition | t.InnerEnum, list[int | None]] = {}
        self.exports: dict[t.Member, Export] = {}
        self.late_fields: dict[t.Class, list[t.Field]] = {}
        self.second_variables: dict[t.Member, str] = {}
        """Where a field with accessors is stored, if not in itself."""
        self.inherited_properties: set[t.Member] = set()
        self.implied_constructors: set[t.Class] = set()
        """The classes that have no `_init`, and need one that passes its arguments on."""
        self.faulty: set[t.Member | d.Definition] = set()
        self._describe_constants()
        self._members_of_classes = {
            each.body for body in layout.classes for each in body.members if isinstance(each, t.InnerClass)
        }
        self._awaited_parents = self._ancestors_of(computes_parent_arguments) - self._ancestors_of(may_skip_parent)
        for body in layout.own.parents_first:
            self._describe_class(body, layout.classes[body])
        if layout.main and layout.main.is_global:
            with context.reporting():
                self._check_global_name(layout.main)

    def _describe_constants(self) -> None:
        context, layout = self.context, self._layout
        own = [each for each in layout.definitions if isinstance(each, (d.ConstantDefinition, d.EnumDefinition))]
        with context.reporting():
            self.constants_in_order = context.constants.in_order(list(own)) if own else []
        for definition in self.constants_in_order:
            self.faulty.add(definition)
            with context.reporting():
                if isinstance(definition, d.ConstantDefinition):
                    constants.describe_constant(context, definition)
                elif isinstance(definition, d.EnumDefinition):
                    signature = layout.signatures["value", definition.name]
                    values = self._describe_enum(layout.script, signature.identifier, definition)
                    layout.signatures["value", definition.name] = signature._replace(values=values)
                self.faulty.remove(definition)
        for body, owner in layout.classes.items():
            for member in body.members:
                if isinstance(member, (t.ClassConstant, t.InnerEnum)):
                    self.faulty.add(member)
                    with context.reporting():
                        if isinstance(member, t.ClassConstant):
                            constants.describe_class_constant(context, owner, member)
                        else:
                            self._describe_enum(owner, member.name, member)
                        self.faulty.remove(member)

    def _describe_enum(self, owner: ScriptClass, name: str, enum: d.EnumDefinition | t.InnerEnum) -> list[int]:
        """Gives its values, or none if some are unknown."""
        values = self.enum_values[enum] = constants.enum_values(self.context, enum.entries, owner)
        known = [] if None in values else [value or 0 for value in values]
        owner.update("value", name, values=known)
        return known

    def _ancestors_of(self, is_chosen: Callable[[t.Class], bool]) -> set[object]:
        chosen = (each for body, each in self._layout.classes.items() if is_chosen(body))
        return {parent for each in chosen for parent in self._layout.hierarchy.lineage(each.parent)}

    def _describe_class(self, body: t.Class, owner: ScriptClass) -> None:
        context = self.context
        with context.reporting():
            inheritance.check_parent(context, owner, body, body in self._members_of_classes)
        inheritance.check_abstract_methods(context, owner, body.parent.span)
        check_class_annotations(context, owner, body)
        captures = not owner.address and bool(self._layout.variables.captures(body))
        late = self.late_fields[body] = fields.late_fields(
            context, owner, body, captures or owner in self._awaited_parents
        )
        for member in body.members:
            try:
                self._describe_member(body, owner, member)
            except (CompileError, AlreadyReported) as error:
                self.faulty.add(member)
                if isinstance(error, CompileError):
                    self.diagnostics.append(error.diagnostic)
        if not own_constructor(body):
            self._imply_constructor(body, owner, bool(late or captures))

    def _describe_member(self, body: t.Class, owner: ScriptClass, member: t.Member) -> None:
        context = self.context
        if inheritance.replaces_accessors(context, owner, member):
            self.inherited_properties.add(member)
        if isinstance(member, (t.Field, t.Property, t.Method)):
            check_member_annotations(context, owner, member)
        if isinstance(member, t.Method):
            inheritance.check_method(context, member)
        elif isinstance(member, t.Field):
            fields.check_field(context, owner, member)
            if second := fields.place_storage(context, owner, body, member, member in self.late_fields[body]):
                self.second_variables[member] = second
        declares_value = member not in self.late_fields[body] and member not in self.second_variables
        if isinstance(member, (t.Field, t.Property)) and (export := Exports(context, owner).of(member, declares_value)):
            self.exports[member] = export
            if export.needs_type and export.hints and export.hints.type != DYNAMIC:
                type_ = self._layout.type_text_of(export.hints.type_node) or export.hints.type
                owner.update("value", member.name, type=type_)

    def _imply_constructor(self, body: t.Class, owner: ScriptClass, has_work: bool) -> None:
        """Godot 3 passes no arguments on by itself."""
        inherited = self._layout.hierarchy.find(owner.parent, "function", "_init")
        signature = inherited.signature if inherited else MemberSignature("method")
        if has_work or (self.context.api.major == 3 and (signature.most or not owner.address)):
            self.implied_constructors.add(body)
            if owner.address:
                owner.members["function", "_init"] = signature._replace(waits=False)

    def _check_global_name(self, main: d.ClassDefinition) -> None:
        api, expander = self.context.api, self.context.expander
        name = identifier(main.name, api.major)
        other = expander.recorder.project_global(name)
        if name in type_names(api) or name in api.functions:
            message = f"the engine has its own `{name}`, so a global class cannot have that name"
            raise CompileError("duplicate-name", message, main.span, "rename the class, or remove `global`")
        if other and (other.kind == "autoload" or other.path != expander.path):
            owner = "an autoload" if other.kind == "autoload" else f"the global class of `{other.path}`"
            message = f"`{name}` is already the name of {owner}"
            raise CompileError("duplicate-name", message, main.span, "rename one, or remove `global`")
