"""What the compiler gives back. Like `core.inputs`, this file stays light."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from gdlisp_watch.core.inputs import Interface
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.analyze.module import TypedModule


class Import(NamedTuple):
    path: str
    span: Span


class Outline(NamedTuple):
    """What a module's text shows without expanding it. A macro may add imports that are not here."""

    imports: list[Import]
    global_class: str | None
    names: list[str]
    """The names that it seems to define, for hints."""


class Output(NamedTuple):
    gdscript: str
    line_map: list[tuple[int, int]]
    """The source line and column of each line of `gdscript`."""
    interface: Interface
    module: TypedModule
    """For the checks, which summarize it."""


class Compiled(NamedTuple):
    output: Output | None
    """None exactly when there is an error."""
    diagnostics: list[Diagnostic]
