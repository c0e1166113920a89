"""Reads functions, statements and expressions, and ties each local name to its variable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tree_sitter import Node

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.reading.masking import NOTHING, Masked
from gdlisp_watch.convert.reading.operators import Row
from gdlisp_watch.convert.refusal import Refusal, godot_3

_WORDS = {"true": "bool", "false": "bool", "null": "null"}
_JUMPS = ("break_statement", "continue_statement", "breakpoint_statement")


class BodyReader:
    def __init__(self, masked: Masked) -> None:
        self.masked = masked
        self._visible: dict[str, g.Variable] = {}
        self._hidden: list[tuple[str, g.Variable | None]] = []
        self._lambdas: list[g.Captures] = []
        self._loops = 0
        self._order = 0

    def line(self, node: Node) -> int:
        return self.masked.line_at(node.start_byte)

    def word(self, node: Node) -> str:
        """A string gets an opening quote."""
        word = self.masked.text[node.start_byte : node.end_byte]
        atom = self.masked.atom(word)
        return atom.name if isinstance(atom, g.Name) else '"' + atom.text if isinstance(atom, g.Literal) else word

    def child(self, node: Node, name: str) -> Node:
        found = node.child_by_field_name(name)
        if found is None:
            raise self.invalid(node)
        return found

    def invalid(self, node: Node) -> Refusal:
        return Refusal(self.line(node), "this is not valid GDScript", code="bad-gdscript")

    def type_name(self, node: Node) -> g.TypeName:
        return Row(self, node).type_name()

    def optional_type(self, node: Node, name: str = "type") -> g.TypeName | None:
        found = node.child_by_field_name(name)
        return self.type_name(found) if found and found.type != "inferred_type" else None

    def optional_expression(self, node: Node, name: str) -> g.Expr | None:
        found = node.child_by_field_name(name)
        return found and self.expression(found)

    # Expressions

    def expression(self, node: Node) -> g.Expr:
        return self.operand(node) if node.type == "identifier" else Row(self, node).whole_expression()

    def expressions(self, node: Node) -> list[g.Expr]:
        return [self.expression(each) for each in node.named_children]

    def operand(self, node: Node) -> g.Expr:
        kind, line = node.type, self.line(node)
        if kind == "identifier":
            word = self.masked.text[node.start_byte : node.end_byte]
            atom = self.masked.atom(word) or g.Name(line, word)
            if isinstance(atom, g.Name):
                atom.variable = self._use(atom.name)
            return atom
        if kind in _WORDS:
            return g.Literal(line, _WORDS[kind], kind)
        if kind == "parenthesized_expression":
            return self.expression(node.named_children[0])
        if kind == "array":
            return g.Array(line, self.expressions(node))
        if kind == "dictionary":
            return self._dictionary(node)
        if kind == "lambda":
            self._lambdas.append(g.Captures(self._order, self._loops))
            return g.Lambda(line, self.function(node, ""), self._lambdas.pop())
        if kind == "pattern_binding":
            return g.PatternVariable(line, self._declare(g.Variable(line, self.word(node.named_children[0]))))
        if kind == "pattern_open_ending":
            return g.OpenEnd(line)
        raise godot_3(line, "a call that starts with a dot") if kind == "base_call" else self.invalid(node)

    def _dictionary(self, node: Node) -> g.Dictionary:
        found = g.Dictionary(self.line(node), [])
        for item in node.named_children:
            line = self.line(item)
            if item.type == "pattern_open_ending":
                found.is_open = True
            elif item.type != "pair":  # A pattern that asks only for the key.
                found.pairs.append((self.expression(item), g.Name(line, "_")))
            else:
                left = self.child(item, "left")
                is_named = item.children[1].type == "="
                key = g.Literal(line, "StringName", self.word(left).removeprefix('"')) if is_named else None
                found.pairs.append((key or self.expression(left), self.expression(self.child(item, "value"))))
        return found

    # Variables

    @contextmanager
    def _scope(self, is_loop: bool = False) -> Iterator[None]:
        size = len(self._hidden)
        self._loops += is_loop
        yield
        self._loops -= is_loop
        while len(self._hidden) > size:
            name, outer = self._hidden.pop()
            if outer:
                self._visible[name] = outer
            else:
                del self._visible[name]

    def _declare(self, variable: g.Variable) -> g.Variable:
        variable.depth, variable.loops, variable.last_use = len(self._lambdas), self._loops, self._order
        self._hidden.append((variable.name, self._visible.get(variable.name)))
        self._visible[variable.name] = variable
        return variable

    def local_constant(self, name: str) -> g.Variable | None:
        variable = self._visible.get(name)
        return variable if variable and variable.is_constant else None

    def _use(self, name: str) -> g.Variable | None:
        variable = self._visible.get(name)
        if variable:
            variable.last_use = self._order
            for captures in self._lambdas[variable.depth :]:
                captures.variables[variable] = None
        return variable

    def variable(self, node: Node) -> g.Variable:
        if node.type == "identifier":
            return g.Variable(self.line(node), self.word(node))
        name = node.child_by_field_name("name") or node.named_children[0]
        written = node.child_by_field_name("type")
        is_constant = node.type == "const_statement"
        is_inferred = written.type == "inferred_type" if written else is_constant
        value = self.optional_expression(node, "value")
        return g.Variable(
            self.line(name), self.word(name), self.optional_type(node), is_inferred, value, is_constant=is_constant
        )

    # Functions and statements

    def function(self, node: Node, name: str) -> g.Function:
        with self._scope():
            parameters, rest = [], None
            listed = next((each for each in node.children if each.type == "parameters"), None)
            for each in listed.named_children if listed else ():
                if each.type == "variadic_parameter":
                    rest = self._declare(self.variable(each.named_children[0]))
                else:
                    parameters.append(self._declare(self.variable(each)))
            body = node.child_by_field_name("body")
            block = self.block(body.named_children) if body else []
        return g.Function(self.line(node), name, parameters, rest, self.optional_type(node, "return_type"), block)

    def block(self, nodes: Iterable[Node]) -> g.Block:
        block = []
        with self._scope():
            for node in nodes:
                order = self._order = self._order + 1
                if statement := self._statement(node):
                    block.append(g.Statement(statement, order))
        return block

    def _body(self, node: Node) -> g.Block:
        return self.block(self.child(node, "body").named_children)

    def _statement(self, node: Node) -> g.Node | None:
        kind, line = node.type, self.line(node)
        if kind == "expression_statement":
            return self._simple_statement(node)
        if kind in ("variable_statement", "const_statement"):
            return g.Declare(line, self._declare(self.variable(node)))
        if kind == "return_statement":
            return g.Return(line, next(iter(self.expressions(node)), None))
        if kind == "if_statement":
            return g.If(line, [self._branch(each) for each in (node, *node.children_by_field_name("alternative"))])
        if kind == "for_statement":
            sequence = self.expression(self.child(node, "right"))
            variable = g.Variable(
                line, self.word(self.child(node, "left")), self.optional_type(node), sequence=sequence
            )
            with self._scope(is_loop=True):
                return g.For(line, self._declare(variable), sequence, self._body(node))
        if kind == "while_statement":
            with self._scope(is_loop=True):
                return g.While(line, self.expression(self.child(node, "condition")), self._body(node))
        if kind == "match_statement":
            subject = self.expression(self.child(node, "value"))
            sections = [each for each in self.child(node, "body").named_children if each.type == "pattern_section"]
            cases = [self._case(each) for each in sections]
            return g.Match(line, subject, [case for case in cases if not g.is_word(case.patterns[0], NOTHING)])
        if kind in _JUMPS:
            return g.Jump(line, kind.removesuffix("_statement"))
        if kind == "pass_statement":
            return None
        raise self.invalid(node)

    def _simple_statement(self, node: Node) -> g.Node | None:
        found = Row(self, node.named_children[0]).whole_statement()
        if isinstance(found, g.Literal):
            self.keep_as_comment(found)
            return None
        if isinstance(found, g.Assign) and isinstance(root := g.root_of(found.target), g.Name) and root.variable:
            found.order, found.depth = self._order, len(self._lambdas)
            root.variable.assignments.append(found)
            if root.variable.depth < found.depth:
                self._lambdas[-1].assignments.append(found)
        return found

    def keep_as_comment(self, literal: g.Literal) -> None:
        """People use a string that stands alone as a block comment."""
        if literal.type == "String":
            lines = [line.strip() for line in literal.text.strip().splitlines()]
            self.masked.comments += [g.Comment(literal.line, f"# {line}".rstrip(), False) for line in lines]

    def _branch(self, node: Node) -> g.Branch:
        return g.Branch(self.line(node), self.optional_expression(node, "condition"), self._body(node))

    def _case(self, node: Node) -> g.Case:
        with self._scope():
            heads = [each for each in node.named_children if each.type != "body"]
            patterns = [self.expression(each) for each in heads if each.type != "pattern_guard"]
            guard = self.expressions(heads[-1])[0] if heads[-1].type == "pattern_guard" else None
            return g.Case(self.line(node), patterns, guard, self._body(node))
