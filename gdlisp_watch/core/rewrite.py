"""Copies of trees, with some of their nodes replaced."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, cast

from gdlisp_watch.core import tree as t
from gdlisp_watch.syntax.spans import Span

_Node = TypeVar("_Node")


class Rewriter:
    """As it is, it copies all but the variables. A node that the tree holds twice is copied once."""

    def __init__(self) -> None:
        self._copies: dict[object, object] = {}

    def expression(self, node: t.Expr, holder: object) -> t.Expr:
        """`holder` is the original that has the node as a part."""
        return self.with_parts_copied(node)

    def variable(self, variable: t.Variable) -> t.Variable:
        return variable

    def span(self, span: Span) -> Span:
        return span

    def copy(self, value: _Node, holder: object = None) -> _Node:
        return cast(_Node, self._copy(value, holder))

    def _copy(self, value: object, holder: object) -> object:
        if type(value) is list:
            return [self._copy(item, holder) for item in value]
        if type(value) is Span:
            return self.span(value)
        if not is_dataclass(value):
            return value
        if value not in self._copies:
            if isinstance(value, t.Expr):
                self._copies[value] = self.expression(value, holder)
            elif isinstance(value, t.Variable):
                self._copies[value] = self.variable(value)
            else:
                self._copies[value] = self.with_parts_copied(value)
        return self._copies[value]

    def with_parts_copied(self, node: _Node) -> _Node:
        kind: Any = type(node)
        return cast(_Node, kind(**{name: self.copy(getattr(node, name), node) for name in _field_names(kind)}))


@cache
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind) if field.init]
