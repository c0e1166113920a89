"""The types that an engine's parser assumes, beyond those that the language guarantees."""

from __future__ import annotations

from collections.abc import Sequence

from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.types import DYNAMIC, Enum, Named, StaticType
from gdlisp_watch.core import tree as t

PERHAPS_ENUM = Enum(None, "(perhaps)")
"""Of a choice between an enum's entry and something else. The parser may take it for either."""


class Guesses(Inference):
    """Godot 4 takes an untyped variable or field to keep the type of its first value, and checks some uses by that."""

    def __init__(self, proved: Inference) -> None:
        super().__init__(proved.expander, proved.variables, proved.layout, proved.rules)
        self._proved = proved
        self._is_godot_3 = proved.rules.api.major == 3

    def infer(self, node: t.Expr) -> StaticType | None:
        if self._is_godot_3:
            return self._first_arm(node) if type(node) is t.Cond else super().infer(node)
        proved = self._proved.type_of(node)
        return super().infer(node) if proved is None or proved == "int" else proved

    def one_of(self, nodes: Sequence[t.Expr]) -> StaticType | None:
        """Godot 4 lets one branch's enum stand for another's integer, and a constant test may leave no other."""
        joined = super().one_of(nodes)
        if joined not in ("int", None) or self._is_godot_3:
            return joined
        return PERHAPS_ENUM if any(isinstance(self.type_of(each), Enum) for each in results_among(nodes)) else joined

    def declared(self, hint: t.Expr | None) -> StaticType | None:
        return self._proved.declared(hint)

    def variable(self, variable: t.Variable) -> StaticType | None:
        if variable.type or self.variables.uses[variable].needs_cell:
            return self._proved.variable(variable)
        default = self.variables.uses[variable].default
        return _of_untyped(self.type_of(default) if default else self.first_type(variable))

    def field(self, node: t.GetField | t.SetField) -> StaticType | None:
        member = self.member_of(node)
        if member and isinstance(member.owner, str) and member.signature.kind == "constant":
            type_ = super().field(node)
            return Enum(None) if type_ == "int" else type_
        own = self.own_member(member, node.name) if member and not member.signature.type else None
        if isinstance(own, t.Field) and own.initializer:
            return _of_untyped(self.result(own.initializer))
        return super().field(node)

    def method_result(self, node: t.CallMethod) -> StaticType | None:
        member = self.member_of(node) if node.name != "new" else None
        own = self.layout.own_method(member, node.name) if member and not member.signature.type else None
        return _of_untyped(self.result(own)) if own else super().method_result(node)

    def engine_constant(self, name: str) -> StaticType:
        type_ = super().engine_constant(name)
        return Enum(None) if type_ == "int" else type_

    def engine_result(self, node: t.CallEngine) -> StaticType | None:
        """Godot 3's parser takes `abs`, `max` and their like to give a float, whatever they are given."""
        function = self.rules.api.functions.get(node.name)
        if function and function.returns == DYNAMIC and set(function.parameters) == {"float"}:
            return "float"
        return super().engine_result(node)

    def _first_arm(self, node: t.Cond) -> StaticType | None:
        """Godot 3's parser goes by it, when it knows nothing of the other."""
        if len(node.clauses) == 1 and self.type_of(node.otherwise) is None:
            return _of_untyped(self.type_of(node.clauses[0].body or node.clauses[0].test))
        return super().infer(node)


def _of_untyped(first: StaticType | None) -> StaticType | None:
    return None if first == "null" or isinstance(first, Named) else first
