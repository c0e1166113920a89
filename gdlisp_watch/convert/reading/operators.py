"""Groups an expression by Godot's own precedence.

The grammar's differs: it reads `not a == b` as `(not a) == b`, and `-a.b().c` as `(-a.b()).c`. So its tree is
flattened to a row of operands and operators, which is read again here.
"""

from __future__ import annotations

from typing import Protocol

from tree_sitter import Node

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal

_LEVELS = ("as", "if", "or", "and", "not", "in", "== != < <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %", "sign", "~")
_POWER = {word: power for power, words in enumerate((*_LEVELS, "**", "is", "await"), 1) for word in words.split()}
_PREFIXES = {"not": "not", "-": "sign", "+": "sign", "~": "~", "await": "await"}
_SYNONYMS = {"&&": "and", "||": "or", "!": "not"}
_ASSIGNMENTS = frozenset(f"{operator}=" for operator in ("", *"+-*/%&|^", "**", "<<", ">>"))
_FLATTENED = frozenset((
    "binary_operator", "unary_operator", "conditional_expression", "await_expression", "attribute", "attribute_call",
    "attribute_subscript", "subscript", "call", "assignment", "augmented_assignment", "type",
))  # fmt: skip


class Operands(Protocol):
    def line(self, node: Node) -> int: ...
    def word(self, node: Node) -> str: ...
    def operand(self, node: Node) -> g.Expr: ...
    def expressions(self, node: Node) -> list[g.Expr]: ...
    def type_name(self, node: Node) -> g.TypeName: ...
    def local_constant(self, name: str) -> g.Variable | None: ...


class Row:
    def __init__(self, operands: Operands, node: Node) -> None:
        self._operands = operands
        self._last = node
        self._rest: list[tuple[str, Node]] = []
        """The next one is at the end."""
        pending = [node]
        while pending:
            node = pending.pop()
            if (kind := node.type) in _FLATTENED:
                pending += node.children
            else:
                self._rest.append((_SYNONYMS.get(kind, kind), node))

    def whole_expression(self) -> g.Expr:
        found = self._expression(0)
        self._expect("")
        return found

    def whole_statement(self) -> g.Expr | g.Assign:
        target = self._expression(0)
        if (operator := self._next) not in _ASSIGNMENTS:
            self._expect("")
            return target
        if not isinstance(target, (g.Name, g.Attribute, g.Index)):
            raise self._unexpected()
        self._take()
        return g.Assign(target.line, target, operator[:-1], self.whole_expression())

    def type_name(self) -> g.TypeName:
        first = self._expect("identifier")
        parts = [self._operands.word(first)]
        while self._accept("."):
            parts.append(self._operands.word(self._expect("identifier")))
        elements = self._take().named_children if self._next == "subscript_arguments" else []
        types = tuple(map(self._operands.type_name, elements))
        return g.TypeName(self._operands.line(first), tuple(parts), types, self._operands.local_constant(parts[0]))

    @property
    def _next(self) -> str:
        return self._rest[-1][0] if self._rest else ""

    def _take(self) -> Node:
        if not self._rest:
            raise self._unexpected()
        self._last = self._rest.pop()[1]
        return self._last

    def _accept(self, kind: str) -> bool:
        return self._next == kind and bool(self._take())

    def _expect(self, kind: str) -> Node:
        if self._next != kind:
            raise self._unexpected()
        return self._take() if kind else self._last

    def _unexpected(self) -> Refusal:
        line = self._operands.line(self._rest[-1][1] if self._rest else self._last)
        return Refusal(line, "this expression is not valid GDScript", code="bad-gdscript")

    def _expression(self, least: int) -> g.Expr:
        left = self._prefixed()
        while (power := _POWER.get("in" if self._next == "not" else self._next, -1)) >= least:
            operator, line = self._next, left.line
            self._take()
            is_negated = self._accept("in") if operator == "not" else operator == "is" and self._accept("not")
            if operator in ("is", "as"):
                left = g.TypeOperation(line, operator, left, self.type_name())
            elif operator == "if":
                test = self._expression(power)
                self._expect("else")
                left = g.Ternary(line, test, left, self._expression(power))
            else:
                left = g.Binary(line, "in" if operator == "not" else operator, left, self._expression(power + 1))
            if is_negated:
                left = g.Unary(line, "not", left)
        return left

    def _prefixed(self) -> g.Expr:
        operator = self._next
        node = self._take()
        if operator not in _PREFIXES:
            return self._suffixed(self._operands.operand(node))
        if operator == "-" and self._next == "identifier" and self._rest[-1][1].start_byte == node.end_byte:
            number = self._operands.operand(self._rest[-1][1])
            if isinstance(number, g.Literal) and number.type in ("int", "float"):  # So `-2 ** 2` is 4.
                self._take()
                return self._suffixed(g.Literal(number.line, number.type, "-" + number.text))
        return g.Unary(self._operands.line(node), operator, self._expression(_POWER[_PREFIXES[operator]]))

    def _suffixed(self, value: g.Expr) -> g.Expr:
        name_line = value.line
        while True:
            if self._accept("."):
                name = self._take()
                value, name_line = g.Attribute(value.line, value, self._operands.word(name)), self._operands.line(name)
            elif self._next == "subscript_arguments":
                keys = self._operands.expressions(self._take())
                if len(keys) != 1:
                    raise self._unexpected()
                value = g.Index(value.line, value, keys[0])
            elif self._next == "arguments" and isinstance(value, (g.Name, g.Attribute)):
                owner = value.owner if isinstance(value, g.Attribute) else None
                value = g.Call(value.line, owner, value.name, self._operands.expressions(self._take()), name_line)
            else:
                return value
