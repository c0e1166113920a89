"""What the two engines do in different ways. `godot4.py` and `godot3.py` each fill this in."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING

from gdlisp_watch.gdscript.code import Code, Effect, Line, Lines, call, literal

if TYPE_CHECKING:
    from gdlisp_watch.analyze.classes.hierarchy import Member
    from gdlisp_watch.core import tree as t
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
    def signal_awaited(self, operands: list[Code]) -> Code: ...

    @abstractmethod
    def awaited(self, frame: Frame, code: Code, node: t.Expr, stepwise: bool = False) -> Code:
        """The result of `node`, whose text is `code`, and which may wait."""

    def completed(self, frame: Frame, code: Code, node: t.Yield) -> Code:
        """`(yield (f) "completed")`, which is Godot 3's way to wait for a call."""
        return self.signal_awaited([code, literal("completed")])

    @abstractmethod
    def accessors(self, getter: str, setter: str) -> str:
        """What follows a property's name. An accessor that it lacks is empty."""

    @abstractmethod
    def warning_lines(self, warnings: Iterable[str]) -> list[str]:
        """Turns off those of the warnings that this engine has."""

    def named_function(self, frame: Frame, name: t.GlobalName, wrapper: t.Lambda) -> Code:
        """`#'name` as a closure that passes its arguments on. The runtime makes it the same one each time."""
        closure = self.closure(frame, wrapper)
        lookup = self.unit.library_function("sys/named-function", frame.home)
        code = call(lookup, [literal(f"{name.module}:{name.name}"), closure], closure.type)
        return code._replace(effect=Effect.NONE)

    def lazy_value(self, kept: str, value: Code, span: Span) -> tuple[Line, Lines]:
        """The declaration of `kept`, and the body of the function that computes `value` once, whatever threads ask."""
        claim, keep = (self.unit.library_function(name, self.unit.script) for name in ("sys/claim", "sys/keep"))
        # Godot 3's parser would work out `kept[0]` once and for all.
        body: Lines = [
            Line(f"if not {kept}.front() and {claim}({kept}):", span),
            [Line(f"{keep}({kept}, {value.text})", span)],
            Line(f"return {kept}.back()", span),
        ]
        return Line(f"{self.module_state} {kept} = [false, null, null]", span), body

    def module_declarations(self) -> Lines:
        """What the code written so far needs among the script's constants."""
        return []

    def runtime_classes(self) -> list[Lines]:
        """What the runtime needs and Lisp cannot say."""
        return []
