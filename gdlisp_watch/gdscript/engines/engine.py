"""What the two engines do in different ways. `godot4.py` and `godot3.py` each fill this in."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gdlisp_watch.analyze.classes.hierarchy import Member
    from gdlisp_watch.core import tree as t
    from gdlisp_watch.gdscript.code import Code, Lines
    from gdlisp_watch.gdscript.expressions.calls import Invocation
    from gdlisp_watch.gdscript.frame import Frame
    from gdlisp_watch.gdscript.unit import Unit
    from gdlisp_watch.syntax.spans import Span


class Engine(ABC):
    annotation_mark: str
    """What comes before `tool` and `onready`."""
    super_prefix: str
    module_state: str
    """The keyword for an array that a script keeps and may change."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit

    @abstractmethod
    def can_preload(self, is_own_script: bool, is_acyclic: bool) -> bool: ...

    @abstractmethod
    def reaches_bare(self, member: Member) -> bool:
        """Whether a member of `self` means the same without `self.`."""

    @abstractmethod
    def symbol(self, frame: Frame, name: str, span: Span) -> Code:
        """A quoted symbol, which is looked up only once."""

    @abstractmethod
    def is_instance(self, frame: Frame, value: Code, type_: Code, span: Span) -> Code: ...

    @abstractmethod
    def closure(self, frame: Frame, function: t.Lambda) -> Code: ...

    @abstractmethod
    def call_value(self, function: Code, arguments: list[Code]) -> Code: ...

    @abstractmethod
    def signal_awaited(self, frame: Frame, node: t.Yield) -> Code: ...

    @abstractmethod
    def awaited(self, frame: Frame, invocation: Invocation, stepwise: bool, span: Span) -> Code: ...

    @abstractmethod
    def accessors(self, getter: str, setter: str) -> str:
        """What follows a property's name. An accessor that it lacks is empty."""

    @abstractmethod
    def warning_lines(self, warnings: Iterable[str]) -> list[str]:
        """Turns off those of the warnings that this engine has."""

    def module_declarations(self) -> Lines:
        """What the code written so far needs among the script's constants."""
        return []

    def runtime_classes(self) -> list[Lines]:
        """What the runtime needs and Lisp cannot say."""
        return []
