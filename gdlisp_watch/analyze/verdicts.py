"""What the analysis has to say of a module: to its author, and to the generator."""

from __future__ import annotations

from functools import cached_property

from gdlisp_watch.analyze.types import Collection
from gdlisp_watch.core import tree as t
from gdlisp_watch.syntax.diagnostics import Diagnostic, diagnose
from gdlisp_watch.syntax.spans import Span


class Verdicts:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.hidden: set[t.Expr] = set()
        """The parser must not know the types of these."""
        self.as_integers: set[t.Expr] = set()
        """These may be entries of another enum than the one that is wanted."""
        self.typed_literals: dict[t.Expr, Collection] = {}
        self.typed_by_place: set[t.Expr] = set()
        """The typed literals that need no cast, since the parser sees where they go."""
        self.typed_at_run_time: set[t.Expr] = set()
        """Literals that go to a member of an unknown object, where some script's member of that name is typed."""
        self.quieted: set[str] = set()
        """The engine's warnings about code that is right in Lisp."""

    @cached_property
    def adjusted(self) -> set[t.Expr]:
        """Every node that is in one of these, once the analysis has ended."""
        return {*self.hidden, *self.as_integers, *self.typed_literals}

    def error(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.diagnostics.append(diagnose("error", code, message, span, hint))

    def warn(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.diagnostics.append(diagnose("warning", code, message, span, hint))

    def quiet(self, *warnings: str) -> None:
        self.quieted.update(warnings)
