"""One walk over a module, which finds the expressions that the terms and the checks are about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from gdlisp_watch.analyze.likely.facts import inner_name
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.walk import functions_of, parts, walk

_WRAPPERS = ("StringName", "NodePath")
_IS_INSTANCE = t.GlobalName(t.LIBRARY, "instance?")
_LEAVES = frozenset((t.Local, t.Self, t.Global, t.EngineValue, t.QuotedSymbol))


class Survey:
    def __init__(self, module: TypedModule) -> None:
        self._module = module
        self.nodes: dict[type, list[Any]] = defaultdict(list)
        """All but the leaves, by their class."""
        self.class_names: dict[t.Class, str] = {}
        self.members: dict[tuple[t.Class, str], t.Member] = {}
        self.functions: dict[t.GlobalName, t.Lambda] = {}
        self.constants: dict[t.GlobalName, t.Expr] = {}
        self.parameters: dict[t.Variable, tuple[t.Class, str, int]] = {}
        """Those of methods, each with its method and its index."""
        self.assignments: dict[tuple[t.Class, str], list[t.Expr]] = {}
        """The values that each class gives its own fields."""
        self.narrowed: dict[t.Expr, t.Expr | str | None] = {}
        """The uses of a variable or a field that a test guards, with the type that it tests for, if it is plain."""
        self.tested: set[object] = set()
        self._roots: list[t.Expr] = []
        for definition in module.definitions:
            self._add_definition(definition)
        self._walk()
        for number, node in enumerate(self.nodes[t.New]):
            self._add_class(node.definition, f"new {number}")
        self.strings = {node.value for node in self.nodes[t.Literal] if type(node.value) is str}
        self.rests = {function.rest for function in self.nodes[t.Lambda] if function.rest}
        for node in self.nodes[t.SetField]:
            if own := self.own_field(node):
                self.assignments.setdefault((own[0], node.name), []).append(node.value)
        tests_types = self.nodes[t.IsInstance] or any(node.function == _IS_INSTANCE for node in self.nodes[t.Call])
        if tests_types or any(node.name == "typeof" for node in self.nodes[t.CallEngine]):
            self._narrow()

    def own_member(self, owner: t.Expr, name: str) -> t.Member | None:
        if type(owner) is not t.Self:
            return None
        return self.members.get((self._module.variables.classes[owner], name))

    def own_field(self, node: t.GetField | t.SetField) -> tuple[t.Class, t.Field] | None:
        if type(node.owner) is not t.Self:
            return None
        body = self._module.variables.classes[node.owner]
        member = self.members.get((body, node.name))
        return (body, member) if type(member) is t.Field else None

    def text_of(self, node: t.Expr) -> t.Literal | None:
        """The string that an expression is, itself or as a constant of this module."""
        if type(node) is t.Global:
            node = self.constants.get(node.name, node)
        elif type(node) is t.GetField and type(own := self.own_member(node.owner, node.name)) is t.ClassConstant:
            node = own.value
        if type(node) is t.CallEngine and node.name in _WRAPPERS and len(node.arguments) == 1:
            node = node.arguments[0]
        return node if type(node) is t.Literal and type(node.value) is str else None

    def _add_definition(self, definition: d.Definition) -> None:
        name = t.GlobalName(self._module.path, definition.name)
        if isinstance(definition, d.FunctionDefinition):
            self.functions[name] = definition.function
            self._roots.append(definition.function)
        elif isinstance(definition, d.LazyDefinition):
            self._roots.append(definition.compute)
        elif isinstance(definition, d.ConstantDefinition):
            self.constants[name] = definition.value
            self._roots.append(definition.value)
        elif isinstance(definition, d.ClassDefinition):
            for body in self._add_class(definition.body, "" if definition.main else normalize(definition.name)):
                self._roots += functions_of(body)
                self._roots += (each.value for each in body.members if isinstance(each, t.ClassConstant))

    def _add_class(self, body: t.Class, name: str) -> list[t.Class]:
        """Gives it and its inner classes."""
        self.class_names[body], found = name, [body]
        for member in body.members:
            self.members.setdefault((body, member.name), member)
            if isinstance(member, t.InnerClass):
                found += self._add_class(member.body, inner_name(name, member.name))
            elif isinstance(member, t.Method) and member.name != "_init":
                for index, parameter in enumerate(member.function.required):
                    self.parameters[parameter] = body, member.name, index
        return found

    def _walk(self) -> None:
        nodes, pending = self.nodes, self._roots
        for node in pending:
            if (kind := type(node)) not in _LEAVES:
                nodes[kind].append(node)
                if kind is not t.Literal:
                    pending += parts(node)

    def _narrow(self) -> None:
        """The outer tests come first, so an inner one wins."""
        for node in self._roots:
            if type(node) is t.Cond:
                for clause in node.clauses:
                    self._guard(clause.test, [clause.body] if clause.body else [])
            elif type(node) is t.Logic and node.operator == "and":
                for index, operand in enumerate(node.operands):
                    self._guard(operand, node.operands[index + 1 :])
            elif type(node) is t.While:
                self._guard(node.test, [node.body])
        # `match` shares its subject among its clauses, so no one type holds for that node.
        subjects = (node.arguments[0] for node in self.nodes[t.CallEngine] if node.name == "typeof" and node.arguments)
        self.narrowed |= dict.fromkeys(node for node in subjects if node in self.narrowed)

    def _guard(self, test: t.Expr, guarded: Sequence[t.Expr]) -> None:
        types = dict(self._type_tests(test, True))
        self.tested.update(types)
        for part in guarded if types else ():
            inside = list(walk(part))
            changed = {_place(each) for each in inside if type(each) in (t.SetLocal, t.SetField)}
            for each in inside:
                if type(each) in (t.Local, t.GetField) and (place := _place(each)) in types:
                    self.narrowed[each] = None if place in changed else types[place]

    def _type_tests(self, test: t.Expr, holds: bool) -> Iterator[tuple[object, t.Expr | str | None]]:
        """`holds` is false under an `or` or a `not`, where a test shows only that the type is in doubt."""
        if type(test) is t.Logic:
            for operand in test.operands:
                yield from self._type_tests(operand, holds and test.operator == "and")
        elif type(test) is t.Unary:
            yield from self._type_tests(test.operand, False)
        elif type(test) is t.IsInstance and (place := _place(test.value)):
            yield place, test.type if holds else None
        elif type(test) is t.Call and test.function == _IS_INSTANCE and (place := _place(test.arguments[0])):
            yield place, test.arguments[1] if holds and type(test.arguments[1]) is t.Resource else None
        elif type(test) is t.Operation and type(call := test.operands[0]) is t.CallEngine and call.name == "typeof":
            constant = getattr(test.operands[1], "name", None) if holds and test.operator == "==" else None
            types = self._module.expander.api.types.values()
            if place := _place(call.arguments[0]):
                yield place, next((each.name for each in types if each.constant == constant), None)


def literal_text(node: t.Expr) -> str | None:
    if type(node) is t.CallEngine and node.name in _WRAPPERS and len(node.arguments) == 1:
        node = node.arguments[0]
    return node.value if type(node) is t.Literal and type(node.value) is str else None


def _place(node: t.Expr) -> object:
    """The same for each use of a variable, or of a chain of fields that starts at one. None for anything else."""
    if isinstance(node, (t.Local, t.SetLocal)):
        return node.variable
    if isinstance(node, (t.GetField, t.SetField)):
        owner = _place(node.owner)
        return owner and (owner, node.name)
    return "self" if isinstance(node, t.Self) else None
