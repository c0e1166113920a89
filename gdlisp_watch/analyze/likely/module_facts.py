"""The facts and the tags of a module. They hold no position, so that an edit changes only those that it is about."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.classes.naming import accessor_name
from gdlisp_watch.analyze.likely.code_tags import ADDERS, CHANGERS, could_be_callback, tags_of_names
from gdlisp_watch.analyze.likely.facts import NO_TEXT, Facts, Member, Tag, Term, class_facts, inner_name
from gdlisp_watch.analyze.likely.survey import literal_text
from gdlisp_watch.analyze.likely.terms import NUMBERS, Terms
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier, normalize
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.walk import walk

LIBRARY_CONNECTORS = {"connect>>": 3, "connect1>>": 3, "disconnect>>": 2}
"""How many of each one's arguments say something: the object, the signal and the handler."""
_CONNECTS, _EMITS = ("connect", "connect"), ("emit", "emit_signal")
_SETTERS = ("set", "set_deferred")


class ModuleFacts:
    def __init__(self, terms: Terms) -> None:
        self._terms, self._module, self._survey = terms, terms.module, terms.survey
        self.in_arithmetic = self._used_in_arithmetic()
        """The parameters, and the fields with their classes, that no string would do for."""

    def facts(self) -> Facts:
        module, names = self._module, self._survey.class_names
        facts: Facts = {"classes": sorted({"", *names.values()})}
        shared = [each for definition in module.definitions for each in self._definition(definition)]
        if "" not in names.values():
            facts |= class_facts("", "Node", shared)
        for body, name in names.items():
            members = [each for member in body.members for each in self._member(body, member)]
            facts |= class_facts(name, self._terms.declared(body.parent), members + ([] if name else shared))
        for signal, handler in self._signal_uses(_CONNECTS):
            facts.setdefault(f"handlers:{signal}", []).append(self._terms.of(handler[0]) if handler else None)
        main = next((each for each in module.definitions if isinstance(each, d.ClassDefinition) and each.main), None)
        if main:
            facts |= {"title": main.name, "global": normalize(main.name) if main.is_global else None}
        return facts

    def _signal_uses(self, methods: tuple[str, str]) -> Iterator[tuple[str, list[t.Expr]]]:
        """Each signal's name, with the other arguments. `methods` are that of a signal, and that of its owner."""
        nodes = self._survey.nodes
        for node in nodes[t.CallMethod]:
            if node.name == methods[1] and node.arguments and (name := literal_text(node.arguments[0])):
                yield name, node.arguments[1:]
            elif node.name == methods[0] and isinstance(node.owner, t.GetField):
                yield node.owner.name, node.arguments
        if methods == _CONNECTS:
            yield from ((node.call.name, []) for node in nodes[t.Await] if isinstance(node.call, t.GetField))
            yield from (
                (name, []) for node in nodes[t.Yield] if node.operands and (name := literal_text(node.operands[1]))
            )
            for node in nodes[t.Call]:
                is_connector = node.function.name in LIBRARY_CONNECTORS and len(node.arguments) == 3
                if is_connector and (name := literal_text(node.arguments[1])):
                    yield name, node.arguments[2:]

    def _definition(self, definition: d.Definition) -> Iterator[tuple[str, Member]]:
        terms, name = self._terms, normalize(definition.name)
        if isinstance(definition, d.FunctionDefinition):
            members = [self._method(definition.function)]
        elif isinstance(definition, d.LazyDefinition):
            members = [Member("constant", terms.result(definition.compute)), self._method(definition.compute)]
        elif isinstance(definition, d.ClassDefinition):
            members = [Member("class", terms.class_term(definition.body, "class"))]
        elif isinstance(definition, d.EnumDefinition):
            members = [Member("constant", ("enum", name, tuple(entry.name for entry in definition.entries)))]
        else:
            assert isinstance(definition, d.ConstantDefinition)
            members = [Member("constant", terms.declared(definition.type) or terms.of(definition.value))]
        space = "function" if isinstance(definition, d.FunctionDefinition) else "value"
        signature = self._module.layout.signatures.get((space, definition.name))  # type: ignore[arg-type]
        written = signature.identifier.removesuffix("()") if signature else identifier(name, terms.api.major)
        return ((each, member) for each in sorted({name, written} - {""}) for member in members)

    def _member(self, body: t.Class, member: t.Member) -> Iterator[tuple[str, Member]]:
        terms, name = self._terms, member.name
        if isinstance(member, t.Method):
            yield name, self._method(member.function)
        elif isinstance(member, t.Field):
            takes = terms.declared(member.type) or (NO_TEXT if (body, name) in self.in_arithmetic else None)
            yield name, Member("field", terms.stored(body, member), parameters=(takes,))
        elif isinstance(member, t.Property):
            takes = terms.declared(member.setter.required[0].type) if member.setter else None
            gives = terms.result(member.getter) if member.getter else None
            yield name, Member("field", gives, parameters=(takes,), is_read_only=not member.setter)
            for role, function in (("get", member.getter), ("set", member.setter)):
                if function:
                    yield accessor_name(role, name), self._method(function)
        elif isinstance(member, t.Signal):
            count, types = len(member.parameters), tuple(map(terms.declared, member.types))
            yield name, Member("signal", None, count, count, types, names=member.parameters)
        elif isinstance(member, t.InnerClass):
            inner = inner_name(self._survey.class_names[body], name)
            yield name, Member("class", ("class", self._module.script_path, inner))
        elif isinstance(member, t.InnerEnum):
            yield name, Member("constant", ("enum", name, tuple(entry.name for entry in member.entries)))
        elif isinstance(member, t.ClassConstant):
            yield name, Member("constant", terms.declared(member.type) or terms.of(member.value))

    def _method(self, function: t.Lambda) -> Member:
        most = None if function.rest else len(function.required) + len(function.optional)
        return Member("method", self._terms.result(function), len(function.required), most, self.takes(function))

    def takes(self, function: t.Lambda) -> tuple[Term, ...]:
        """What each parameter can be given; empty if each takes anything."""
        declared, numeric = self._terms.declared, self.in_arithmetic
        parameters = (*function.required, *function.optional)
        types = tuple(declared(each.type) if each.type else NO_TEXT if each in numeric else None for each in parameters)
        return types if any(types) else ()

    def _used_in_arithmetic(self) -> set[object]:
        terms, survey, uses = self._terms, self._survey, self._module.variables.uses
        found: set[object] = set()
        for node in survey.nodes[t.Operation]:
            is_numeric = node.operator in ("-", "*", "/")
            if is_numeric or (node.operator in ("+", "<", ">", "<=", ">=") and self._has_number(node)):
                for operand in node.operands:
                    if type(operand) is t.Local and operand.variable not in survey.tested:
                        if (use := uses.get(operand.variable)) and not use.assignments:
                            found.add(operand.variable)
                    elif type(operand) is t.GetField and (own := survey.own_field(operand)):
                        first = own[1].initializer
                        if first and terms.of(first.body) in NUMBERS and ("self", operand.name) not in survey.tested:
                            found.add((own[0], operand.name))
        return found

    def _has_number(self, node: t.Operation) -> bool:
        return any(self._terms.of(operand) in NUMBERS for operand in node.operands)

    def tags(self, facts: Facts) -> set[str]:
        nodes, survey = self._survey.nodes, self._survey
        tags = {Tag.HAS + name for each in facts["classes"] for name in facts[f"names:{each}"]}
        for body in survey.class_names:
            parent = body.parent
            while isinstance(parent, t.GetField):
                parent = parent.owner
            if isinstance(parent, (t.Global, t.Resource)):
                path = parent.path if isinstance(parent, t.Resource) else script_of(parent.name.module)
                tags.add(Tag.EXTENDS + path)
        for node in nodes[t.SetField]:
            if not survey.own_field(node):
                tags.add(Tag.SETS + node.name)
                if node.name == "name":
                    tags.update(self._added(Tag.NAMES, node.value))
                elif node.name in CHANGERS:
                    tags.add(CHANGERS[node.name])
        for node in nodes[t.CallMethod]:
            if node.name in ADDERS and node.arguments:
                tags.update(self._added(ADDERS[node.name], node.arguments[0]))
            elif node.name in CHANGERS:
                tags.add(CHANGERS[node.name])
            elif node.name == "new" and isinstance(node.owner, t.EngineValue):
                tags.add(Tag.MAKES + node.owner.name)
            elif node.name in _SETTERS and node.arguments and (name := literal_text(node.arguments[0])):
                tags.add(Tag.SETS + name)
        tags.update(Tag.EMITS + signal for signal, arguments in self._signal_uses(_EMITS) if arguments)
        tags.update(Tag.HANDLES + key.partition(":")[2] for key in facts if key.startswith("handlers:"))
        tags.update(Tag.LOADS + node.path for node in nodes[t.Resource] if node.path.endswith(".tscn"))
        named = (node.name for kind in (t.CallMethod, t.GetField, t.CallSuper) for node in nodes[kind])
        tags.update(Tag.CALLS + name for name in named if could_be_callback(name))
        return tags | tags_of_names(survey.strings)

    def _added(self, tag: str, name: t.Expr) -> list[str]:
        if literal := self._survey.text_of(name):
            return [tag + str(literal.value)]
        # A computed name may well be one of the strings nearby.
        strings = self._survey.strings if tag == Tag.ACTION else filter(None, map(literal_text, walk(name)))
        return [tag + Tag.ANY, *(tag + text for text in strings)]
