"""Documentation, as the `##` comments that Godot's help and tooltips show."""

from __future__ import annotations

from gdlisp_watch.gdscript.code import Line, Lines
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

_TAGS = ("@deprecated", "@experimental", "@tutorial")


def doc_lines(unit: Unit, text: str, span: Span | None) -> Lines:
    if not text:
        return []
    lines = [_printable(line) for line in text.splitlines()]
    if unit.api.major == 4:
        lines = [_without_markup(line) for line in lines]
    return [Line(f"## {line}".rstrip(), span) for line in lines]


def _printable(line: str) -> str:
    return line if line.isprintable() else "".join(each if each.isprintable() else " " for each in line)


def _without_markup(line: str) -> str:
    """Godot 4 reads BBCode in a comment, and some tags at the start of a line. An empty pair of tags shows nothing."""
    line = line.replace("[", "[lb]")
    return "[i][/i]" + line.lstrip() if line.lstrip().startswith(_TAGS) else line
