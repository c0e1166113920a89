"""What a module's code takes for granted. Whatever the module alone shows to hold is left out.

Each claim is a tuple that JSON can hold: its kind, its place, and then what `run.py` passes to its test.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from gdlisp_watch.analyze.checks.formats import format_claims
from gdlisp_watch.analyze.checks.strings import NAMED_ARGUMENTS
from gdlisp_watch.analyze.likely.code_tags import could_be_callback
from gdlisp_watch.analyze.likely.facts import LIST, NO_TEXT, Term
from gdlisp_watch.analyze.likely.module_facts import LIBRARY_CONNECTORS, ModuleFacts
from gdlisp_watch.analyze.likely.survey import literal_text
from gdlisp_watch.analyze.likely.terms import NUMBERS, Terms, engine_term, operation_results
from gdlisp_watch.core import tree as t
from gdlisp_watch.syntax.spans import Span

Claim = tuple[Any, ...]
_PROBES = frozenset(
    [
        "has_method",
        "has_signal",
        "has_user_signal",
        "has_node",
        "get_node_or_null",
        "has_animation",
        "has_action",
        "exists",
        "file_exists",
        "get",
    ]
)


class Claims:
    def __init__(self, terms: Terms, facts: ModuleFacts) -> None:
        self._terms, self._facts, self._survey, self._api = terms, facts, terms.survey, terms.api
        self._path = terms.module.path

    def all(self) -> list[Claim]:
        nodes = self._survey.nodes
        makers = (
            (t.GetField, self._read),
            (t.SetField, self._write),
            (t.CallMethod, self._call_method),
            (t.Call, self._call),
            (t.CallEngine, self._call_engine),
            (t.Operation, self._operation),
            (t.For, self._loop),
            (t.Let, self._bindings),
            (t.Yield, self._yield),
        )
        # Operands come before what is made of them.
        found = [claim for kind, make in makers for node in reversed(nodes[kind]) for claim in make(node)]
        found += (claim for body in self._survey.class_names for claim in self._class(body))
        return [(kind, span[1:5], *rest) for kind, span, *rest in found if span.file == self._path]

    def probed(self) -> list[str]:
        """The names that the code tests for before it uses them."""
        nodes = self._survey.nodes
        tests = [node.arguments[0] for node in nodes[t.CallMethod] if node.name in _PROBES and node.arguments]
        tests += (node.operands[0] for node in nodes[t.Operation] if node.operator == "in")
        return sorted({str(text.value) for text in map(self._survey.text_of, tests) if text})

    def _argument(self, node: t.Expr) -> tuple[Any, ...]:
        """Its term and its place; for a string, also the text and the place of that."""
        text = self._survey.text_of(node)
        if text and text.span.file == self._path:
            return self._terms.of(node), node.span[1:5], text.value, _inside(text)[1:5]
        return self._terms.of(node), node.span[1:5]

    def _arguments(self, nodes: Sequence[t.Expr]) -> list[tuple[Any, ...]]:
        return [self._argument(each) for each in nodes]

    def _all_fit(self, types: Sequence[Term], nodes: Sequence[t.Expr]) -> bool:
        return all(_fits(self._terms.of(node), type_) for type_, node in zip(types, nodes, strict=False) if type_)

    # Members

    def _read(self, node: t.GetField) -> Iterator[Claim]:
        if self._survey.own_member(node.owner, node.name) or self._terms.module.expander.kind_of(node.owner) == "enum":
            return
        owner = self._terms.of(node.owner)
        if owner in (None, LIST, "Dictionary"):
            return
        if not (self._terms.is_primitive(owner) and self._api.property_type(owner, node.name)):
            yield "read", node.name_span or node.span, owner, node.name

    def _write(self, node: t.SetField) -> Iterator[Claim]:
        if own := self._survey.own_field(node):
            body, field = own
            takes = self._terms.declared(field.type) or (
                NO_TEXT if (body, node.name) in self._facts.in_arithmetic else None
            )
            if self._all_fit([takes], [node.value]):
                return
        if (owner := self._terms.of(node.owner)) not in (None, LIST, "Dictionary"):
            yield "write", node.name_span or node.span, owner, node.name, self._argument(node.value)

    def _call_method(self, node: t.CallMethod) -> Iterator[Claim]:
        name, count = node.name, len(node.arguments)
        if type(own := self._survey.own_member(node.owner, name)) is t.Method:
            function = own.function
            if count == len(function.required) and self._all_fit(self._facts.takes(function), node.arguments):
                return
        owner = self._terms.of(node.owner)
        if owner is None and name not in NAMED_ARGUMENTS and name in self._api.type_methods:
            return
        if self._terms.is_primitive(owner) and (method := self._api.method(owner, name)):
            types = list(map(engine_term, method.parameters))
            if method.required <= count <= len(types) and self._all_fit(types, node.arguments):
                return
        yield "call", node.name_span or node.span, owner, name, self._arguments(node.arguments), node.span[1:5]

    def _class(self, body: t.Class) -> Iterator[Claim]:
        own = self._terms.class_term(body)
        for member in body.members:
            if isinstance(member, t.Method) and not member.static and could_be_callback(member.name):
                is_right = isinstance(body.parent, t.EngineValue) and self._api.method(body.parent.name, member.name)
                if not is_right and member.name != "_init":
                    yield "callback", member.name_span or member.span, own, member.name
            elif isinstance(member, t.Field) and member.type and member.initializer:
                yield from self._value(member.initializer.body, self._terms.declared(member.type), member.name)

    # Functions

    def _call(self, node: t.Call) -> Iterator[Claim]:
        target, arguments = node.function, node.arguments
        if isinstance(target, t.Variable):
            types = self._facts.takes(self._terms.module.variables.local_functions[target])
        elif target.module == t.LIBRARY:
            if target.name in LIBRARY_CONNECTORS and (owner := self._terms.of(arguments[0])):
                yield "connect", node.span, owner, *self._arguments(arguments[1 : LIBRARY_CONNECTORS[target.name]])
            return
        elif own := self._survey.functions.get(target):
            types = self._facts.takes(own)
        else:
            signature = self._terms.module.expander.recorder.signature("function", target)
            is_typed = bool(signature and any(signature.parameter_types))
            if not self._all_fit(["?" if is_typed else NO_TEXT] * len(arguments), arguments):
                _, owner, name = self._terms.global_name(target)
                yield "call", node.span, owner, name, self._arguments(arguments), node.span[1:5]
            return
        yield from self._values(target.name, types, arguments)

    def _call_engine(self, node: t.CallEngine) -> Iterator[Claim]:
        name, arguments = node.name, node.arguments
        if name == "load" and arguments and len(path := self._argument(arguments[0])) > 2:
            yield "load", node.span, path
        elif name in ("Callable", "funcref") and len(arguments) == 2 and (owner := self._terms.of(arguments[0])):
            yield "method", node.span, owner, self._argument(arguments[1])
        elif function := self._api.functions.get(name):
            yield from self._values(name, list(map(engine_term, function.parameters)), arguments)
        elif name in self._api.type_names:
            overloads = [each for each in self._api.types[name].constructors if len(each) == len(arguments)]
            if len(overloads) == 1 and len(arguments) > 1:
                yield from self._values(name, list(map(engine_term, overloads[0])), arguments)

    def _yield(self, node: t.Yield) -> Iterator[Claim]:
        if (
            node.operands
            and literal_text(node.operands[1]) != "completed"
            and (owner := self._terms.of(node.operands[0]))
        ):
            yield "connect", node.span, owner, self._argument(node.operands[1])

    # Values

    def _values(self, callee: str, types: Sequence[Term], nodes: Sequence[t.Expr]) -> Iterator[Claim]:
        for number, (type_, node) in enumerate(zip(types, nodes, strict=False), 1):
            yield from self._value(node, type_, callee, number)

    def _value(self, node: t.Expr, type_: Term, name: str, number: int = 0) -> Iterator[Claim]:
        if type_ and not _fits(term := self._terms.of(node), type_):
            yield "value", node.span, term, type_, name, number

    def _bindings(self, node: t.Let) -> Iterator[Claim]:
        for binding in node.bindings:
            if (variable := binding.variable).type:
                yield from self._value(binding.value, self._terms.declared(variable.type), variable.name)

    def _operation(self, node: t.Operation) -> Iterator[Claim]:
        terms, operator = self._terms, node.operator
        if operator == "%" and (template := self._survey.text_of(node.operands[0])):
            yield from format_claims(str(template.value), node, terms)
            return
        left = terms.of(node.operands[0]) if operator != "in" else None
        for operand in node.operands[1:]:
            right = terms.of(operand) if left else None
            if left is None or right is None or "null" in (left, right):
                return
            are_known = terms.is_primitive(left) and terms.is_primitive(right)
            if not (are_known and operation_results(self._api, operator, left, right)):
                yield "operation", node.span, operator, left, right
            left = terms.combined(operator, left, right)

    def _loop(self, node: t.For) -> Iterator[Claim]:
        if (term := self._terms.of(node.sequence)) not in (None, "Array", "int"):
            yield "loop", node.sequence.span, term


def _fits(term: Term, type_: Term) -> bool:
    """True only where that is plain."""
    return term in (None, "null", type_) or (term in NUMBERS and (type_ in NUMBERS or type_ == NO_TEXT))


def _inside(literal: t.Literal) -> Span:
    """The place of a string's own characters, without quotes, or the `$` of a path."""
    span = literal.span
    extra = span.end_column - span.column - len(str(literal.value))
    if span.line != span.end_line or extra not in (1, 2, 3) or span.expansion:
        return span
    return span._replace(column=span.column + (extra + 1) // 2, end_column=span.end_column - extra // 2)
