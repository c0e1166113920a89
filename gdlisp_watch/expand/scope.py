"""Lexical scopes: the local names, and what may be done where."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.core.tree import Lambda, Variable


class LocalFunctionName(NamedTuple):
    variable: Variable
    arity: Arity
    usage: str


class LocalMacro(NamedTuple):
    """`function` is None when the macro's definition has errors."""

    function: Lambda | None
    arity: Arity
    usage: str


class Scope:
    __slots__ = ("functions", "has_self", "in_loop", "is_macro_body", "opening", "parent", "values")

    def __init__(self, parent: Scope | None = None) -> None:
        self.parent = parent
        self.values: dict[str, Variable | LocalMacro] = {}
        self.functions: dict[str, LocalFunctionName | LocalMacro] = {}
        self.in_loop: bool = parent.in_loop if parent else False
        self.has_self: bool = parent.has_self if parent else False
        self.is_macro_body = False
        self.opening: Scope | None = None
        """For hints: the scope of a `let` or `flet` whose clauses are being expanded in this one."""

    def loop(self) -> Scope:
        scope = Scope(self)
        scope.in_loop = True
        return scope

    def function(self) -> Scope:
        scope = Scope(self)
        scope.in_loop = False
        return scope

    def method(self, static: bool = False) -> Scope:
        scope = self.function()
        scope.has_self = not static
        return scope

    def macro_body(self) -> Scope:
        """It runs at compile time, so of all that is around it, it sees only macros."""
        scope = self.method(static=True)
        scope.is_macro_body = True
        return scope

    def find_value(self, name: str, through_macros: bool = False) -> Variable | LocalMacro | None:
        scope: Scope | None = self
        hidden = False
        while scope:
            found = scope.values.get(name)
            if found and (not hidden or type(found) is LocalMacro):
                return found
            hidden = hidden or (scope.is_macro_body and not through_macros)
            scope = scope.parent
        return None

    def find_function(self, name: str, through_macros: bool = False) -> LocalFunctionName | LocalMacro | None:
        scope: Scope | None = self
        hidden = False
        while scope:
            found = scope.functions.get(name)
            if found and (not hidden or type(found) is LocalMacro):
                return found
            hidden = hidden or (scope.is_macro_body and not through_macros)
            scope = scope.parent
        return None

    def outward(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def names(self, namespace: str) -> list[str]:
        return [
            name for scope in self.outward() for name in (scope.functions if namespace == "function" else scope.values)
        ]
