"""The parsers work out constant expressions, and refuse a script if one fails."""

from __future__ import annotations

from functools import cached_property

from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.results import last_of
from gdlisp_watch.analyze.types import Named
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import parts
from gdlisp_watch.expand.constants import Constants
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Scalar

_FOLDED_WITH_THEIR_PARTS = (t.Operation, t.Unary, t.Logic, t.GetIndex, t.Cast)
_LENGTH = t.GlobalName(t.LIBRARY, "len")


class Folding:
    def __init__(self, types: Inference) -> None:
        self._types = types
        self._constant: dict[t.Expr, bool] = {}

    @cached_property
    def constants(self) -> Constants:
        return Constants(self._types.expander)

    def is_constant(self, node: t.Expr) -> bool:
        """Whether the parser may take its text for a constant."""
        if type(node) is t.Literal or type(node) is t.Local:
            return type(node) is t.Literal
        if node not in self._constant:
            self._constant[node] = self._is_constant(last_of(node))
        return self._constant[node]

    def _is_constant(self, node: t.Expr) -> bool:
        api = self._types.rules.api
        if isinstance(node, _FOLDED_WITH_THEIR_PARTS) or (isinstance(node, t.Call) and node.function == _LENGTH):
            return all(map(self.is_constant, parts(node)))
        if isinstance(node, t.GetField):
            member = self._types.member_of(node)
            if member and member.signature.kind == "constant":
                return True
            return self.is_constant(node.owner) and not (member and isinstance(self._types.type_of(node.owner), Named))
        if isinstance(node, t.CallEngine):
            function = api.functions.get(node.name)
            is_pure = function.constant if function else not node.name.endswith(("Array", "Dictionary"))
            return is_pure and all(map(self.is_constant, node.arguments))
        if isinstance(node, (t.SetField, t.SetIndex)):
            return self.is_constant(node.value)
        if isinstance(node, t.Cond):
            return self.is_constant(node.clauses[0].test)
        if isinstance(node, t.EngineValue):
            return node.kind != "singleton"
        if isinstance(node, t.Global):
            return self._types.expander.kind_of(node) != "lazy"
        return isinstance(node, (t.Literal, t.Resource)) or self._types.type_of(node) == "null"

    def folded(self, node: t.Expr) -> t.Expr | None:
        """What the parser would make of a constant expression: itself if we cannot tell, and None if it may fail."""
        try:
            self.constants.check(node)
            return self.constants.fold(node) or node
        except (CompileError, AlreadyReported):
            return None

    def value(self, node: t.Expr) -> tuple[Scalar] | None:
        folded = node if type(node) is t.Literal else self.folded(node) if self.is_constant(node) else None
        return (folded.value,) if isinstance(folded, t.Literal) else None
