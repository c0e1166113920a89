"""What the analysis of any declaration works with."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.types import StaticType, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.constants import Constants
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic


class Context:
    def __init__(self, layout: Layout, types: Inference) -> None:
        self.layout = layout
        self.types = types
        self.expander = layout.expander
        self.api = layout.expander.api
        self.hierarchy = layout.hierarchy
        self.diagnostics: list[Diagnostic] = []
        self.is_tool = bool(layout.main and layout.main.tool)

    @cached_property
    def constants(self) -> Constants:
        return Constants(self.expander)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """An error ends the block, and the other declarations are still looked at."""
        try:
            yield
        except CompileError as error:
            self.diagnostics.append(error.diagnostic)
        except AlreadyReported:
            return

    def is_primitive(self, type_: StaticType | None) -> bool:
        return plain(type_) in self.api.type_names

    def is_constant(self, node: t.Expr) -> bool:
        """Whether it is a constant expression that does not fail."""
        try:
            self.constants.check(node)
            self.constants.fold(node)
        except (CompileError, AlreadyReported):
            return False
        return True
