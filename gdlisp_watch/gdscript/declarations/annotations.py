"""Godot 4's annotations."""

from __future__ import annotations

from collections.abc import Container, Iterable

from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Line, Lines, call, literal
from gdlisp_watch.gdscript.declarations.constants import constant_code
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

# The parser reads the arguments of these before it knows any constant.
_TAKE_LITERALS = ("icon", "warning_ignore_start")


def annotation_text(unit: Unit, home: Home, annotation: t.Annotation) -> str:
    arguments = []
    for node in annotation.arguments:
        folded = unit.module.declarations.context.constants.fold(node) if annotation.name in _TAKE_LITERALS else None
        arguments.append(literal(folded.value) if isinstance(folded, t.Literal) else constant_code(unit, home, node))
    return "@" + (call(annotation.name, arguments).text if arguments else annotation.name)


def annotation_lines(
    unit: Unit, home: Home, annotations: Iterable[t.Annotation], names: Container[str], span: Span
) -> Lines:
    """A line for each of those that has one of these names."""
    return [Line(annotation_text(unit, home, each), each.span or span) for each in annotations if each.name in names]
