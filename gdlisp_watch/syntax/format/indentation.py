"""Follows the brackets of a text, token by token, and says where the next line starts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Role = Literal["code", "data", "quoted", "functions", "function"]
"""What a list is. `data`, such as a parameter list or a clause, has no operator. `functions` is an `flet`'s list."""


class Rule(NamedTuple):
    """How a form is indented."""

    headers: int | None
    """How many operands come before the body. None for a call, whose operands line up."""
    roles: tuple[Role, ...] = ()
    """Those of the first operands."""
    others: Role = "code"


_CALL = Rule(None)
_FUNCTION = Rule(1, ("data",))

RULES: Mapping[str, Rule] = {
    **dict.fromkeys(("defn", "defmacro"), Rule(2, ("data", "data"))),
    **dict.fromkeys(("defclass", "defobject"), Rule(2)),
    **dict.fromkeys(("defconst", "defvar", "deflazy", "defenum", "define-symbol-macro"), Rule(1)),
    **dict.fromkeys(("defsignal", "use"), Rule(1, others="data")),
    **dict.fromkeys(("lambda", "setter", "getter", "let", "let*", "symbol-macrolet", "with-gensyms"), _FUNCTION),
    **dict.fromkeys(("flet", "labels", "macrolet"), Rule(1, ("functions",))),
    **dict.fromkeys(("when", "unless", "while", "new", "doto", "when-let", "if-let"), Rule(1)),
    **dict.fromkeys(("for", "list/for", "as->"), Rule(2)),
    "unpack": Rule(2, ("data",)),
    "progn": Rule(0),
    "cond": Rule(0, others="data"),
    "match": Rule(1, ("code",), "data"),
}
SCRIPT_RULES: Mapping[str, Rule] = {"def": Rule(1), "lam": Rule(1), "macro": Rule(1), "do": Rule(0)}


@dataclass(slots=True)
class _List:
    line: int
    column: int
    inside: int
    """The column after the opening bracket."""
    role: Role
    rule: Rule | None = None
    """None while the list has no operator."""
    count: int = 0
    first_operand: int | None = None
    """Its column, if it stands on the operator's line."""

    def role_of_last(self) -> Role:
        if self.role in ("quoted", "functions"):
            return "quoted" if self.role == "quoted" else "function"
        if self.rule is None or self.count < 2:
            return "code"
        return self.rule.roles[self.count - 2] if self.count - 2 < len(self.rule.roles) else self.rule.others


class Indentation:
    """Columns count from 0. Any tokens will do, balanced or not."""

    def __init__(self, rules: Mapping[str, Rule]) -> None:
        self._rules = rules
        self._open: list[_List] = []
        self._previous = ""
        self._is_joined = False
        """Whether the last token wants the next to finish its form."""

    def restart(self) -> None:
        self._open.clear()

    def next_line(self) -> int:
        if not self._open:
            return 0
        inner = self._open[-1]
        if inner.rule is None:
            return inner.inside
        headers = inner.rule.headers
        if headers is None or (headers == 0 and inner.first_operand is not None):
            return inner.inside if inner.first_operand is None else inner.first_operand
        return inner.column + (4 if inner.count <= headers else 2)

    def add(self, kind: str, text: str, line: int, column: int) -> None:
        """Takes any token but a blank or a comment."""
        if kind == "close":
            del self._open[-1:]
        elif self._open:
            self._place(self._open[-1], kind, text, line, column)
        if kind == "open":
            self._open.append(_List(line, column, column + len(text), self._role_of(text)))
        self._previous, self._is_joined = text, kind in ("prefix", "colon")

    def _role_of(self, opener: str) -> Role:
        if self._previous in ("'", "`", ",", ",.", ",@"):
            return "quoted" if self._previous == "'" else "code" if opener == "(" else "data"
        role = self._open[-1].role_of_last() if self._open else "code"
        return role if opener == "(" or role == "quoted" else "data"

    def _place(self, inner: _List, kind: str, text: str, line: int, column: int) -> None:
        starts_form = not self._is_joined and (kind != "colon" or inner.count == 0)
        inner.count += starts_form
        if inner.count == 1 and inner.role == "function":
            inner.rule = _FUNCTION
        elif inner.count == 1 and inner.role == "code" and kind in ("symbol", "path"):
            inner.rule = self._rules.get(text, _CALL) if starts_form else _CALL
        elif inner.count == 2 and starts_form and line == inner.line:
            inner.first_operand = column
