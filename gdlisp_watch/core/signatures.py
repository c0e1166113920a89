"""What others need to know of a definition in order to use it. Each is stored as one fact of an `Interface`."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from gdlisp_watch.syntax.forms import Scalar

Namespace = Literal["function", "value"]
Kind = Literal["function", "macro", "constant", "enum", "class", "lazy", "symbol-macro"]
MemberKind = Literal["field", "property", "constant", "enum", "class", "method", "signal"]
NAMESPACES: tuple[Namespace, ...] = ("function", "value")


class Arity(NamedTuple):
    least: int
    most: int | None

    def accepts(self, count: int) -> bool:
        return self.least <= count and (self.most is None or count <= self.most)

    def __str__(self) -> str:
        least, most = self
        text = f"at least {least}" if most is None else f"{least}" if least == most else f"{least} to {most}"
        return f"{text} argument{'' if (most or least) == 1 and (least or most is None) else 's'}"


class Signature(NamedTuple):
    kind: Kind
    private: bool = False
    required: int = 0
    optional: int = 0
    rest: Literal["", "list", "array"] = ""
    entries: Sequence[str] = ()
    """An enum's."""
    inline: bool = False
    """Whether callers take the function's body in place of a call."""

    # The rest is filled in when the module's GDScript is written.
    identifier: str = ""
    """Empty for a main class, which is the script itself. Ends in `()` for a constant that only a function can give."""
    waits: bool = False
    parameter_types: Sequence[str] = ()
    type: str = ""
    """The engine type of a constant or of a function's result, where it is known."""
    values: Sequence[Scalar] = ()
    """Those of an enum's entries, or the one of a constant that is a number, a string or a Boolean."""

    @property
    def arity(self) -> Arity:
        return Arity(self.required, None if self.rest else self.required + self.optional)

    @property
    def is_macro(self) -> bool:
        return self.kind in ("macro", "symbol-macro")

    @property
    def namespace(self) -> Namespace:
        return "function" if self.kind in ("function", "macro") else "value"


class MemberSignature(NamedTuple):
    """A member of a class, as GDScript sees it. Types are texts, which `analyze.types` writes and reads."""

    kind: MemberKind
    static: bool = False
    least: int = 0
    most: int | None = 0
    """With `least`, how many arguments a method or a signal takes."""
    waits: bool = False
    type: str = ""
    """That of a field, a property or a constant; or of a method's result, which may be `void`, or inherited."""
    parameter_types: Sequence[str] = ()
    source: str = ""
    """The Lisp name, for a member that is a definition of a module."""
    identifier: str = ""
    """The name that it is declared under, where the engine refuses its own."""
    defaults: Sequence[str] = ()
    """GDScript for each of a method's last parameters, as `analyze.classes.defaults` stores it."""
    has_getter: bool = False
    has_setter: bool = False
    abstract: bool = False
    entries: Sequence[str] = ()
    values: Sequence[int] = ()
    """An enum's entries, and their values if we know them all."""

    @property
    def arity(self) -> Arity:
        return Arity(self.least, self.most)

    def as_fact(self) -> Sequence[object]:
        """Without the last fields, while they have their defaults."""
        count = len(self)
        while count > 1 and self[count - 1] == _BLANK_MEMBER[count - 1]:
            count -= 1
        return self[:count]


_BLANK_MEMBER = MemberSignature("field")
