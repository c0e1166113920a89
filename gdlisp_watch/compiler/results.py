"""What the build keeps of a module's outline. Like `core.inputs`, this file stays light."""

from typing import NamedTuple

from gdlisp_watch.syntax.spans import Span


class Import(NamedTuple):
    path: str
    span: Span


class Outline(NamedTuple):
    """What a module's text shows without expanding it. A macro may add imports that are not here."""

    imports: list[Import]
    global_class: str | None
    names: list[str]
    """The names that it seems to define, for hints."""
