"""GDScript in the making: expressions as text with what is known of them, and statements as nested lines."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from gdlisp_watch.analyze.types import Type
from gdlisp_watch.gdscript.engines.floats import float_text
from gdlisp_watch.syntax.forms import Scalar
from gdlisp_watch.syntax.spans import Span


class Binds:
    """How tightly an expression holds together. No enum, since Python 3.11 is slow to read one's members."""

    LAMBDA = 0
    """Also that of `as`."""
    TERNARY = 1
    OR = 2
    AND = 3
    NOT = 4
    IN = 5
    COMPARISON = 6
    BIT_OR = 7
    BIT_XOR = 8
    BIT_AND = 9
    SHIFT = 10
    SUM = 11
    PRODUCT = 12
    SIGN = 13
    POWER = 14
    CALL = 15
    ATOM = 16


class Effect:
    """What may come between an expression and its use."""

    NONE = 0
    """Anything: it always has the same value."""
    READS_LOCAL = 1
    READS = 2
    WRITES = 3


class Code(NamedTuple):
    text: str
    binds: int = Binds.ATOM
    effect: int = Effect.NONE
    type: Type | None = None
    """What the analysis has proved of it. `VOID` is that of a call which GDScript gives no value."""
    constant: bool = False
    """The engine's parser works it out, and rejects the script if that fails."""
    value: tuple[Scalar] | None = None
    """That of a constant, where it is known."""
    is_call: bool = False
    is_own_field: bool = False
    """Both engines read `self.x` when the operation happens, and not when its turn as an operand comes."""
    update: tuple[str, str, str] | None = None
    """The left side, operator and right side of arithmetic that `+=` and the like could write."""
    hint: str = ""
    """The type of a literal collection, which the parser takes from the place where it goes."""

    def typed(self, type_: Type | None) -> Code:
        """Most values pass through here, and `_replace` takes five times as long."""
        return tuple.__new__(Code, (*self[:3], type_, *self[4:]))

    def at(self, binds: int) -> str:
        """The text, for a place that needs it to bind at least so tightly."""
        return self.text if self.binds >= binds else f"({self.text})"

    @property
    def receiver(self) -> str:
        return f"({self.text})" if self.binds < Binds.CALL or self.text[0].isdigit() else self.text

    @property
    def standalone(self) -> Code:
        """For a place that does not tell the parser a literal's type."""
        return self._replace(text=f"{self.text} as {self.hint}", binds=Binds.LAMBDA, hint="") if self.hint else self

    @property
    def is_repeatable(self) -> bool:
        """Whether it costs nothing, and does nothing, to write it twice."""
        return self.binds == Binds.ATOM or self.value is not None


class Line(NamedTuple):
    text: str
    span: Span | None


class InertLine(Line):
    """A statement that nothing before it can affect, and that affects nothing before it."""


class Release(Line):
    """A statement that empties a variable which surely holds a counted object."""


Lines: TypeAlias = "list[Line | Lines]"
"""A nested list is the indented body of the line before it."""

BLANK = Line("", None)
NULL = Code("null", type="null", constant=True, value=(None,))
_DEEPEST_NESTING = 8
_PARENTHESIS = re.compile(r"[()]")
_ESCAPES = {ord(c): "\\" + name for c, name in zip('\n\t\r\a\b\f\v"\\', 'ntrabfv"\\', strict=True)}


def literal(value: Scalar) -> Code:
    return _literal(value) if type(value) is float else _shared_literal(value)  # To a cache, -0.0 is 0.0.


def _literal(value: Scalar) -> Code:
    if value is None:
        return NULL
    if isinstance(value, str):
        return Code(quote(value), type="String", constant=True, value=(value,))
    if isinstance(value, bool):
        text = "true" if value else "false"
    elif isinstance(value, int):
        # Godot 3 reads the digits before the sign, and these do not fit.
        text = "(-9223372036854775807 - 1)" if value == -(2**63) else str(value)
    else:
        text = float_text(value)
    binds = Binds.SIGN if text[0] == "-" else Binds.ATOM
    return Code(text, binds, type=type(value).__name__, constant=True, value=(value,))


_shared_literal = lru_cache(maxsize=256, typed=True)(_literal)


def quote(text: str) -> str:
    text = text.translate(_ESCAPES)
    if not text.isprintable():
        # Godot 3 has no escape beyond 16 bits, and both engines take those characters as they are.
        text = "".join(c if c.isprintable() or ord(c) > 0xFFFF else f"\\u{ord(c):04x}" for c in text)
    return f'"{text}"'


def listed(codes: Iterable[Code]) -> str:
    return ", ".join([code.text for code in codes])


def hinted(name: str, type_text: str) -> str:
    return f"{name}: {type_text}" if type_text else name


def function_header(name: str, parameters: Iterable[str], static: bool = False, returns: str = "") -> str:
    header = f"func {name}({', '.join(parameters)})" + (f" -> {returns}:" if returns else ":")
    return f"static {header}" if static else header


def is_nested_deeply(text: str) -> bool:
    """Godot 3's parser takes twice as long for each call inside a call."""
    if text.count("(") < _DEEPEST_NESTING:
        return False
    return max(accumulate(1 if each == "(" else -1 for each in _PARENTHESIS.findall(text))) >= _DEEPEST_NESTING


def most_effect(codes: Iterable[Code], least: int = Effect.NONE) -> int:
    for code in codes:
        if code.effect > least:
            least = code.effect
    return least


def call(callee: str, arguments: Iterable[Code], type_: Type | None = None) -> Code:
    return Code(f"{callee}({listed(arguments)})", Binds.CALL, Effect.WRITES, type_, is_call=True)


def array(items: list[Code]) -> Code:
    return Code(f"[{listed(items)}]", Binds.CALL, most_effect(items), "Array")


def dictionary(codes: list[Code]) -> Code:
    pairs = zip(codes[::2], codes[1::2], strict=True)
    text = ", ".join([f"{key.at(Binds.OR)}: {value.at(Binds.TERNARY)}" for key, value in pairs])
    return Code("{" + text + "}", Binds.CALL, most_effect(codes), "Dictionary")


def negated(code: Code) -> Code:
    if code.value:
        return literal(not code.value[0])
    effect = code.effect if code.type == "bool" else max(code.effect, Effect.READS)
    # `not a == b` means what it should, but makes a reader think twice.
    operand = code.text if code.binds == Binds.NOT else code.at(Binds.SIGN)
    return Code(f"not {operand}", Binds.NOT, effect, "bool", constant=code.constant)


def paragraphs(groups: list[Lines], gap: int = 1) -> Lines:
    lines: Lines = []
    for group in filter(None, groups):
        lines += [BLANK] * gap + group if lines else group
    return lines


def render(lines: Lines) -> tuple[str, list[Span | None]]:
    """The text, and the source of each of its lines. One that has none counts with the line before it."""
    texts: list[str] = []
    spans: list[Span | None] = []
    _render_block(lines, "", texts, spans)
    return "\n".join(texts) + "\n", spans


def _render_block(body: Lines, indent: str, texts: list[str], spans: list[Span | None]) -> None:
    for line in body:
        if isinstance(line, list):
            _render_block(line or [Line("pass", None)], indent + "\t", texts, spans)
        else:
            text, span = line
            texts.append(indent + text if text else "")
            spans.append(span or (spans[-1] if spans else None))
