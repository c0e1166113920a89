"""What a module defines."""

from __future__ import annotations

from dataclasses import dataclass

from gdlisp_watch.core.tree import Class, Expr, Lambda
from gdlisp_watch.syntax.spans import Span


@dataclass(slots=True, eq=False)
class Definition:
    span: Span
    name: str


@dataclass(slots=True, eq=False)
class FunctionDefinition(Definition):
    """A function or a macro. A symbol macro is one with no parameters."""

    function: Lambda


@dataclass(slots=True, eq=False)
class ConstantDefinition(Definition):
    value: Expr


@dataclass(slots=True, eq=False)
class EnumEntry:
    """With no value, the entry is one more than the entry before it, or 0. Its name is spelled as in GDScript."""

    name: str
    value: Expr | None


@dataclass(slots=True, eq=False)
class EnumDefinition(Definition):
    entries: list[EnumEntry]


@dataclass(slots=True, eq=False)
class LazyDefinition(Definition):
    compute: Lambda


@dataclass(slots=True, eq=False)
class ClassDefinition(Definition):
    body: Class
    main: bool = False
    tool: bool = False
    is_global: bool = False
