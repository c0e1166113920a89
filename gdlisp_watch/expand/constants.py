"""Constant expressions: what counts as one, and their values."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, ConstantDefinition, Definition, EnumDefinition
from gdlisp_watch.core.walk import classes_in, parts, walk
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.quoting import to_form
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, head_name

_ALWAYS_CONSTANT = (
    *(t.Literal, t.Resource, t.Unary, t.Operation, t.MakeArray, t.MakeDict, t.GetField, t.GetIndex),
    *(t.Cond, t.Logic, t.Cast),
)
_CONSTANT_LIBRARY_FUNCTIONS = ("**", "gcd", "lcm", "min", "max", "len", "equal?", "=", "/=", "<", "<=", ">", ">=")
_HINT = "a constant is made of literals, other constants, arithmetic, arrays and `preload`; `deflazy` takes anything"


class Constants:
    def __init__(self, expander: Context) -> None:
        self._expander = expander
        # Its own machine, since a macro may have changed a constant's array in the other.
        self._machine = expander.macros.new_machine()
        self._folded: dict[t.Expr, t.Expr | None] = {}

    def check(self, node: t.Expr) -> None:
        if is_failed(node):
            raise AlreadyReported
        if not self._is_constant(node):
            what = "a symbol" if isinstance(node, t.QuotedSymbol) else "this"
            raise CompileError("not-constant", f"{what} is not a constant expression", node.span, _HINT)
        for part in parts(node):
            self.check(part)

    def _is_constant(self, node: t.Expr) -> bool:
        if isinstance(node, t.Call):
            name = node.function
            return (
                isinstance(name, t.GlobalName) and name.module == t.LIBRARY and name.name in _CONSTANT_LIBRARY_FUNCTIONS
            )
        if isinstance(node, t.Global):
            return self._expander.kind_of(node) != "lazy"
        if isinstance(node, t.CallEngine):
            return node.name != "load"
        return isinstance(node, (*_ALWAYS_CONSTANT, t.EngineValue, t.RawName))

    def in_order(self, definitions: list[Definition]) -> list[Definition]:
        """Constants and enums, each after those that it uses. One that uses itself is an error."""
        by_name = {definition.name: definition for definition in definitions}
        ordered: dict[Definition, None] = {}
        unvisited = {each: iter(self._names_used(each)) for each in definitions}
        for start in definitions:
            path = [start]
            on_path = {start}
            while path:
                uses = (by_name.get(name) for name in unvisited[path[-1]])
                need = next((used for used in uses if used and used not in ordered), None)
                if need is None:
                    ordered[path[-1]] = None
                    on_path.remove(path.pop())
                elif need in on_path:
                    names = " -> ".join(f"`{each.name}`" for each in (*path[path.index(need) :], need)[:12])
                    raise CompileError("not-constant", f"`{need.name}` is defined by itself: {names}", need.span)
                else:
                    path.append(need)
                    on_path.add(need)
        return list(ordered)

    def _names_used(self, definition: Definition) -> list[str]:
        return [
            node.name.name
            for expression in expressions_of(definition)
            for node in walk(expression)
            if isinstance(node, t.Global) and node.name.module == self._expander.path
        ]

    def fold(self, node: t.Expr) -> t.Expr | None:
        """The value, written with literals and constructors alone. None when only the engine can tell it."""
        if type(node) is t.Literal:
            return node
        if node not in self._folded:
            is_plain = type(node) is t.MakeArray and all(type(item) is t.Literal for item in node.items)
            self._folded[node] = node if is_plain else self._evaluated(node)
        return self._folded[node]

    def _evaluated(self, node: t.Expr) -> t.Expr | None:
        try:
            value = self._machine.evaluate(node)
        except EvaluationError as error:
            if error.code == "needs-engine":
                return None
            raise CompileError("not-constant", f"this constant expression fails: {error.message}", node.span) from None
        try:
            return _tree(to_form(value, lambda _: node.span, self._machine.major))
        except EvaluationError:
            return None


def expressions_of(definition: Definition) -> list[t.Expr]:
    """Those of a definition that must be constant."""
    if isinstance(definition, ConstantDefinition):
        return [definition.value]
    if isinstance(definition, EnumDefinition):
        return [entry.value for entry in definition.entries if entry.value]
    if isinstance(definition, ClassDefinition):
        members = [member for body in classes_in(definition.body) for member in body.members]
        entries = [entry for member in members if isinstance(member, t.InnerEnum) for entry in member.entries]
        constants = [member.value for member in members if isinstance(member, t.ClassConstant)]
        return constants + [entry.value for entry in entries if entry.value]
    return []


def _tree(form: Form) -> t.Expr:
    if not isinstance(form, ListForm) or not form.items:
        return t.Literal(form.span, form.value if isinstance(form, Atom) else None)
    head, items = head_name(form) or "", [_tree(item) for item in form.items[1:]]
    if head in ("array", "dict"):
        return (t.MakeArray if head == "array" else t.MakeDict)(form.span, items)
    return t.CallEngine(form.span, head, items)
