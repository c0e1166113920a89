"""The signatures of the members of a module's own classes."""

from __future__ import annotations

from collections.abc import Collection, Container, Mapping
from typing import Protocol

from gdlisp_watch.analyze.classes.hierarchy import Hierarchy
from gdlisp_watch.analyze.classes.naming import (
    accessor_name,
    accessors_of,
    method_identifier,
    refused_field_identifier,
    refused_field_names,
    type_names,
)
from gdlisp_watch.analyze.classes.overrides import Inherited, inherited_method
from gdlisp_watch.analyze.classes.own_results import keeps_own_result
from gdlisp_watch.analyze.classes.script_class import MEMBER_KINDS, Member, ScriptClass, space_of_member
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import MemberSignature


class TypeTexts(Protocol):
    def type_text_of(self, hint: t.Expr | None) -> str: ...

    def hint_text(self, hint: t.Expr | None) -> str: ...


class OwnMembers:
    def __init__(
        self, hierarchy: Hierarchy, texts: TypeTexts, waiting: Collection[t.Lambda], used_results: Container[str]
    ) -> None:
        self._hierarchy = hierarchy
        self._api = hierarchy.api
        self._texts = texts
        self._waiting = waiting
        self._used_results = used_results
        self.nodes: dict[ScriptClass, dict[tuple[str, str], t.Member]] = {}
        self.methods: dict[tuple[ScriptClass, str], t.Lambda] = {}
        self.classes_with_method: dict[str, list[ScriptClass]] = {}
        self.inherited: dict[t.Lambda, Inherited] = {}
        """For each method or accessor that overrides another."""
        self.storage: dict[t.Expr, Member] = {}
        self.parents_first: list[t.Class] = []

    def add_classes(self, classes: Mapping[t.Class, ScriptClass]) -> None:
        """In three steps, since a type may name any class, enum or constant, and an override needs its parent."""
        for body, script_class in classes.items():
            self.nodes[script_class] = nodes = {self._key(member): member for member in body.members}
            script_class.members.update((key, self._untyped(member, classes)) for key, member in nodes.items())
        for body, script_class in classes.items():
            for member in body.members:
                if isinstance(member, t.ClassConstant) and (named := self._texts.type_text_of(member.value)):
                    script_class.update("value", member.name, type="class " + named)
        bodies = {script_class: body for body, script_class in classes.items()}
        ordered = {each: None for own in bodies for each in reversed([*self._hierarchy.lineage(own)])}
        self.parents_first = [bodies[each] for each in ordered if isinstance(each, ScriptClass) and each in bodies]
        for body in self.parents_first:
            for member in body.members:
                self._add_types(classes[body], member)

    def signature_of(self, function: t.Lambda) -> MemberSignature:
        fixed = [*function.required, *function.optional]
        return MemberSignature(
            "method",
            least=len(function.required),
            most=None if function.rest else len(fixed),
            waits=function in self._waiting and self._api.major == 4,
            type=self._texts.hint_text(function.returns),
            parameter_types=[self._texts.hint_text(parameter.type) for parameter in fixed],
        )

    def _key(self, member: t.Member) -> tuple[str, str]:
        is_method = isinstance(member, t.Method)
        return space_of_member(member), method_identifier(self._api, member.name) if is_method else member.name

    def _untyped(self, member: t.Member, classes: Mapping[t.Class, ScriptClass]) -> MemberSignature:
        kind, name = MEMBER_KINDS[type(member)], member.name
        if isinstance(member, t.Method):
            return MemberSignature(kind)
        if isinstance(member, t.InnerClass):
            declared = classes[member.body].address[-1] if member.body in classes else name
            return MemberSignature(kind, identifier=declared if declared != name else "")
        refused = type_names(self._api) if kind == "signal" else refused_field_names(self._api)
        is_renamed = name in refused and not (kind == "enum" and name in self._api.global_enum_names)
        signature = MemberSignature(kind, identifier=refused_field_identifier(self._api, name) if is_renamed else "")
        if isinstance(member, t.InnerEnum):
            return signature._replace(entries=[entry.name for entry in member.entries])
        if isinstance(member, t.Field):
            has_getter, has_setter = member.getter or member.getter_name, member.setter or member.setter_name
            return signature._replace(static=member.static, has_getter=bool(has_getter), has_setter=bool(has_setter))
        if isinstance(member, t.Property):
            return signature._replace(has_getter=member.getter is not None, has_setter=member.setter is not None)
        return signature

    def _add_types(self, script_class: ScriptClass, member: t.Member) -> None:
        space, name = self._key(member)
        if isinstance(member, t.Method):
            self._add_method(script_class, name, member.function)
            script_class.update(space, name, static=member.static, abstract=member.abstract)
            self.classes_with_method.setdefault(name, []).append(script_class)
        elif isinstance(member, t.Signal):
            count, types = len(member.parameters), [self._texts.hint_text(each) for each in member.types]
            script_class.update(space, name, least=count, most=count, parameter_types=types if any(types) else ())
        elif isinstance(member, (t.Field, t.ClassConstant)) and member.type:
            script_class.update(space, name, type=self._texts.hint_text(member.type))
        elif isinstance(member, t.Property):
            hints = [member.getter and member.getter.returns, member.setter and member.setter.required[0].type]
            texts = {self._texts.hint_text(hint) for hint in hints if isinstance(hint, t.Expr)}
            script_class.update(space, name, type=texts.pop() if len(texts) == 1 else "")
            for role, function in accessors_of(member).items():
                self._add_method(script_class, accessor_name(role, name), function)

    def _add_method(self, script_class: ScriptClass, name: str, function: t.Lambda) -> None:
        signature = self.signature_of(function)
        if inherited := name != "_init" and inherited_method(self._hierarchy, script_class, name):
            self.inherited[function] = inherited
            least = signature.least
            while least and inherited.default_giver(least - 1):
                least -= 1
            result = signature.type or (inherited.result if self._api.major == 4 else "")
            if not signature.type and keeps_own_result(self._api, function, name, inherited, self._used_results):
                result = ""
            signature = signature._replace(least=least, type=result)
        script_class.members["function", name] = signature
        self.methods[script_class, name] = function
