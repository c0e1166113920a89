"""What the engines' parsers would reject.

Where the code is surely wrong, the error is ours. Where it may be right, or may never run, the value's type is
hidden from the parser, and the running game decides.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gdlisp_watch.analyze.renamed_members import MOVED_TO_TIME, RENAMED
from gdlisp_watch.analyze.types import NUMBERS, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.engine.api import SOME_ENUM
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.gdscript.code import DYNAMIC, UNTYPED, Binds, Code, Effect, Sure, Type, call, enum_of
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.gdscript.unit import Unit

_INTERCHANGEABLE = (
    {"int", "float", "bool"},
    {"String", "StringName"},
    {"String", "NodePath"},
    *({name, name + "i"} for name in ("Vector2", "Vector3", "Vector4", "Rect2")),
)


class Checks:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._api = unit.api

    def erase(self, code: Code) -> Code:
        """The same value, of which the parser knows nothing."""
        text = f"{self._unit.library_function('sys/any')}({code.text})"
        return Code(text, Binds.CALL, max(code.effect, Effect.READS), DYNAMIC, is_call=True)

    def mismatch(self, code: Code, is_sure: bool, message: str, span: Span, hint: str | None = None) -> Code:
        """The parser would reject this code. That is our error if we are sure, and else the game's to find."""
        if is_sure:
            self._unit.error("type-mismatch", message, span, hint)
        return self.erase(code)

    def is_primitive(self, type_: Type | None) -> bool:
        return type_ in self._api.type_names

    def is_closed(self, owner: Code) -> bool:
        """Whether it has only the members that we know of."""
        return self.is_primitive(owner.type) or owner.text in self._api.singletons

    def fitted(self, code: Code, expected: Type | None, span: Span, what: str) -> Code:
        """The code, for a place that has a declared type."""
        actual = code.type
        if code.meta and expected and expected != DYNAMIC and not self._unit.hierarchy.may_extend("GDScript", expected):
            message = f"{what} must be of type `{title(expected)}`, but this is the class `{title(code.meta)}` itself"
            return self.mismatch(code, True, message, span, f"`({title(code.meta)}:new)` makes an instance")
        if expected in UNTYPED or actual in UNTYPED or actual == expected:
            return code
        assert expected is not None and actual is not None
        if self._converts(actual, expected):
            if (actual, expected) == ("float", "int"):
                self._unit.ignore("narrowing_conversion")
            return code
        constructors = self._api.types[str(expected)].constructors if self.is_primitive(expected) else []
        may_convert = expected not in (*NUMBERS, "bool", "String") and (
            (actual,) in constructors or (expected == "RID" and not self.is_primitive(actual))
        )
        message = f"{what} must be of type `{title(expected)}`, but this is of type `{title(actual)}`"
        hint = "`str` makes a string of any value" if expected == "String" else None
        if actual == "PackedScene" and not self.is_primitive(expected):
            hint = f"`(scene:{'instance' if self._api.major == 3 else 'instantiate'})` makes a node of a scene"
        return self.mismatch(code, code.sure == Sure.HARD and not may_convert, message, span, hint)

    def converted(self, code: Code, expected: Type) -> Code:
        """Godot 3 converts an argument or an assigned value to its declared type, but not a result."""
        is_exact = code.type == expected and code.sure != Sure.GUESS
        if is_exact or code.type == "null" or not self.is_primitive(expected):
            return code
        may_differ = expected in NUMBERS or code.type not in (None, DYNAMIC, expected)
        return call(str(expected), [code], expected) if may_differ else code

    def fits(self, code: Code, expected: str) -> bool:
        type_ = self._unit.hierarchy.type_named(expected)
        if type_ is None or code.type is None or DYNAMIC in (type_, code.type):
            return True
        return code.type == type_ or self._converts(code.type, type_)

    def _converts(self, actual: Type, expected: Type) -> bool:
        if not self.is_primitive(expected):
            is_object = not self.is_primitive(actual)
            return self._unit.hierarchy.is_related(actual, expected) if is_object else actual == "null"
        if "Array" in (actual, expected):
            return str(actual).endswith("Array") and str(expected).endswith("Array")
        if expected == "Color":
            return actual in ("String", "int")
        return any(actual in group and expected in group for group in _INTERCHANGEABLE)

    def count(self, name: str, arity: Arity, count: int, span: Span, hint: str | None = None) -> bool:
        """Whether a call has the right number of arguments. If not, that is an error."""
        if not arity.accepts(count):
            self._unit.error("argument-count", f"`{name}` takes {arity}, but gets {count}", span, hint)
        return arity.accepts(count)

    def arguments(self, name: str, types: Sequence[str], codes: list[Code], nodes: Sequence[t.Expr]) -> None:
        for index, (text, code, node) in enumerate(zip(types, codes, nodes, strict=False)):
            if text and text != DYNAMIC and text != code.type:
                what = f"argument {index + 1} of `{lisp_spelling(name)}`"
                expected = self._unit.hierarchy.type_named(text)
                code = self.fitted(code, expected, node.span, what)
                enum = enum_of(text) if expected else SOME_ENUM
                codes[index] = self.as_enum(code, enum) if enum else code

    def as_enum(self, code: Code, enum: str) -> Code:
        """Godot 4 warns of a plain integer where it wants one of its enums, and rejects an entry of another enum."""
        if enum == SOME_ENUM:
            # A type that only a hand-written script knows. If it takes an integer, it is an enum.
            if code.type != "int" or self._api.major == 3:
                return code
            self.allow_integers_as_enums()
            return call("int", [code], "int") if code.enum else code
        if code.enum == enum or code.type == DYNAMIC or (code.enum and self._api.enum_has(enum, code.text)):
            return code
        if code.type in ("float", "bool"):
            return self.erase(code)
        if code.known_type != "int":
            self.allow_integers_as_enums()
            return code
        if code.constant:
            self._unit.ignore("int_as_enum_without_match")
        text = f"{code.at(Binds.SIGN)} as {enum}"
        return code._replace(text=text, binds=Binds.LAMBDA, enum=enum, update=None, is_call=False, value=None)

    def allow_integers_as_enums(self) -> None:
        self._unit.ignore("int_as_enum_without_cast", "int_as_enum_without_match")

    def construction(self, owner: Code, type_: Type, arguments: list[Code]) -> Code:
        """The instance is there at once, even if its constructor waits. Godot 4's parser would want an `await`."""
        constructor = self._unit.hierarchy.find(type_, "function", "_init")
        if constructor and constructor.signature.waits:
            return call(f"{self.erase(owner).text}.new", arguments, DYNAMIC)
        return call(f"{owner.receiver}.new", arguments, type_)

    def instantiable(self, type_: Type, span: Span) -> None:
        base = self._api.engine_class(self._unit.hierarchy.base(type_) or "")
        if base and not base.instantiable:
            message = f"`{base.name}` is abstract, so neither it nor a script that extends it has instances"
            self._unit.error("type-mismatch", message, span, f"use one of the subclasses of `{base.name}`")

    def folded(self, node: t.Expr) -> t.Expr | None:
        """What the parser would make of a constant expression: itself if we cannot tell, and None if it may fail."""
        constants = self._unit.constants
        try:
            constants.check(node)
            return constants.fold(node) or node
        except (CompileError, AlreadyReported):
            return None

    def unknown_member(self, owner: Type, space: str, name: str, span: Span, always: bool) -> None:
        """Names of members are not checked, but one that looks like a slip is worth a warning."""
        unit = self._unit
        if not always and name in unit.layout.member_names:
            return
        hint = self.successor_hint(owner, space, name)
        if hint is None and (meant := nearest(name, unit.hierarchy.member_names(owner, space))):
            hint = f"did you mean `{lisp_spelling(meant)}`?"
        if hint or always:
            what = "method" if space == "function" else "field"
            message = f"`{title(owner)}` has no {what} `{lisp_spelling(name)}`"
            unit.warn("unknown-member", message, span, hint)

    def successor_hint(self, owner: Type, space: str, name: str) -> str | None:
        if self._api.major == 4 and name in RENAMED and self._unit.hierarchy.find(owner, space, RENAMED[name]):
            return f"Godot 4 calls it `{lisp_spelling(RENAMED[name])}`"
        return "Godot 4 has it in `Time`" if owner == "OS" and name in MOVED_TO_TIME else None
