"""What a module defines."""

from __future__ import annotations

from dataclasses import dataclass, field

from gdlisp_watch.core.tree import Class, Expr, Lambda, Node
from gdlisp_watch.core.tree import EnumEntry as EnumEntry
from gdlisp_watch.syntax.spans import Span


@dataclass(slots=True, eq=False, repr=False)
class Definition(Node):
    span: Span
    name: str
    name_span: Span | None = field(default=None, kw_only=True)
    doc: str = field(default="", kw_only=True)
    """Plain text, in lines."""


@dataclass(slots=True, eq=False, repr=False)
class FunctionDefinition(Definition):
    """A function or a macro. A symbol macro is one with no parameters."""

    function: Lambda


@dataclass(slots=True, eq=False, repr=False)
class ConstantDefinition(Definition):
    value: Expr
    type: Expr | None = None


@dataclass(slots=True, eq=False, repr=False)
class EnumDefinition(Definition):
    entries: list[EnumEntry]


@dataclass(slots=True, eq=False, repr=False)
class LazyDefinition(Definition):
    compute: Lambda


@dataclass(slots=True, eq=False, repr=False)
class ClassDefinition(Definition):
    body: Class
    main: bool = False
    tool: bool = False
    is_global: bool = False
