"""Blocks and statements. A `var` opens a `let`, and a `return` at the end gives way to its value."""

from __future__ import annotations

from abc import ABC
from typing import Literal

from gdlisp_watch.convert.meaning.effects import fields_in
from gdlisp_watch.convert.meaning.game import BuiltIn
from gdlisp_watch.convert.meaning.types import VOID, EnumType, Native, ScriptClass, native_name
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.translating.expressions import Expressions
from gdlisp_watch.convert.translating.patterns import clause_head, names_subject
from gdlisp_watch.convert.translating.references import spelled
from gdlisp_watch.convert.writing.forms import Form, Group, Word, at, block, call, listed

Ending = Literal["goes on", "ends", "gives", "must give"]
"""What follows a block: more code; the end of a function without a value; or that of one with, untyped or typed."""

_WIDEST_BRANCH = 60
_WIDEST_CLAUSE = 70
_MOST_NESTED_LETS = 8
_HOLD_OBJECTS = ("Array", "Dictionary", "Callable", "null")


class Statements(Expressions, ABC):
    def block(self, statements: g.Block, ending: Ending = "goes on") -> list[Form]:
        if ending in ("gives", "must give"):
            statements = _with_guards_joined(statements)
        return self._sequence(statements, ending, 0)

    def gives_nothing(self, statements: g.Block) -> bool:
        """Whether the Lisp of a block that returns no value surely has none either."""
        match statements[-1].node if statements else None:
            case g.If(branches=branches):
                return all(self.gives_nothing(each.body) for each in branches)
            case g.Match(cases=cases):
                return all(self.gives_nothing(each.body) for each in cases)
            case g.Return(value=None):
                return self.gives_nothing(statements[:-1])
            case g.Call() as node:
                is_global = node.owner is None and (node.name == "assert" or node.name in self.game.api.functions)
                is_built_in = is_global or isinstance(self.types.callee(node, self.site), BuiltIn)
                return is_built_in and self.type_of(node) == VOID
            case None | g.For() | g.While() | g.Jump() | g.Declare():
                return True
        return False

    def binding(self, variable: g.Variable, value: Form | None) -> Form:
        """Call it after translating the variable's uses."""
        name: Form | str = spelled(variable.name)
        if variable.type:
            name = call(name, self.references.of_written_type(variable.type, self.site))
        elif variable.is_inferred and self._needs_type(variable):
            name = call(name, self.references.of_type(self.type_of(variable)))
        elif value is None:
            value = Word(self.references.nil)
        if isinstance(name, Group):
            name.style = "fill"
        return at(variable.line, Group([Word(name) if isinstance(name, str) else name, *filter(None, [value])], "pair"))

    def _needs_type(self, variable: g.Variable) -> bool:
        """Whether the type that `:=` gave it converts a value."""
        type_ = self.type_of(variable)
        if not isinstance(type_, (Native, ScriptClass)) or variable in self.module.typed_receivers:
            return variable in self.module.typed_receivers and type_ is not None
        if native_name(type_) not in self.game.api.type_names:
            return False
        for each in variable.assignments:
            if isinstance(each.target, g.Name):
                given = self.type_of(each.value)
                given = self.types.operation(each.operator, type_, given) if each.operator else given
                if given != type_ and not (isinstance(given, EnumType) and native_name(type_) == "int"):
                    return True
        return False

    # Blocks

    def _sequence(self, statements: g.Block, ending: Ending, depth: int) -> list[Form]:
        forms: list[Form] = []
        index = 0
        while index < len(statements):
            node = statements[index].node
            if not isinstance(node, g.Declare):
                index += 1
                forms += self._statement(node, ending if index == len(statements) else "goes on")
            elif depth >= _MOST_NESTED_LETS:
                return [*forms, self._declared_first(statements[index:], ending)]
            else:
                end = self._end_of_let(statements, index)
                forms.append(self._let(statements[index:end], ending if end == len(statements) else "goes on", depth))
                index = end
        return forms

    def _end_of_let(self, statements: g.Block, start: int) -> int:
        """After the last use of its variables, unless one of them may keep an object alive."""
        reach = 0
        for index in range(start, len(statements)):
            node, order = statements[index]
            if index > start and order > reach and not isinstance(statements[index - 1].node, g.Declare):
                return index
            if isinstance(node, g.Declare):
                if self._may_own(node.variable):
                    break
                reach = max(reach, node.variable.last_use)
        return len(statements)

    def _may_own(self, variable: g.Variable) -> bool:
        type_ = self.type_of(variable)
        if type_ is None and variable.value and not variable.assignments:
            type_ = self.type_of(variable.value)
        if not isinstance(type_, (Native, ScriptClass)):
            return type_ is None
        *_, base = self.game.lineage(type_)
        name = native_name(base)
        return name in _HOLD_OBJECTS or not (name in self.game.api.type_names or self.game.api.inherits(name, "Node"))

    def _let(self, statements: g.Block, ending: Ending, depth: int) -> Form:
        variables: list[g.Variable] = []
        for node, _ in statements:
            if not isinstance(node, g.Declare):
                break
            variables.append(node.variable)
        values = [self.value(each.value) if each.value else None for each in variables]
        body = self._sequence(statements[len(variables) :], ending, depth + 1)
        return let(list(map(self.binding, variables, values)), body)

    def _declared_first(self, statements: g.Block, ending: Ending) -> Form:
        """A long block would drift off the page, if each of its variables had a `let`."""
        variables, body = [], []
        for index, (node, _) in enumerate(statements, 1):
            if not isinstance(node, g.Declare):
                body += self._statement(node, ending if index == len(statements) else "goes on")
                continue
            variables.append(node.variable)
            if node.variable.value:
                body.append(at(node.line, call("set", spelled(node.variable.name), self.value(node.variable.value))))
            if index == len(statements) and ending != "goes on":
                body.append(Word(self.references.nil))
        bindings = [at(0 if each.value else each.line, self.binding(each, None)) for each in variables]
        return block(["let", listed("fill", *bindings)], body)

    # Statements

    def _statement(self, node: g.Node, ending: Ending) -> list[Form]:
        form: Form
        match node:
            case g.If():
                return [at(node.line, self._if(node, ending))]
            case g.Match():
                return [at(node.line, self._match(node, ending))]
            case g.Return(value=None):
                return [at(node.line, call("return"))] if ending == "goes on" else self._nothing(node, ending)
            case g.Return(value=g.Expr() as value):
                return [at(node.line, call("return", self.value(value)) if ending == "goes on" else self.value(value))]
            case g.Assign():
                form = self._assignment(node)
            case g.For():
                form = self._for(node)
            case g.While():
                form = block(["while", self.test(node.test)], self.block(node.body))
            case g.Jump():
                form = call(node.word)
            case _:
                assert isinstance(node, g.Expr)
                form = self.test(node)
        has_value = ending == "gives" and not self.gives_nothing([g.Statement(node, 0)])
        return [at(node.line, form), *[Word(self.references.nil)] * has_value]

    def _nothing(self, node: g.Node, ending: Ending) -> list[Form]:
        return [] if ending == "ends" else [at(node.line, Word(self.references.nil))]

    def _if(self, node: g.If, ending: Ending) -> Form:
        first, last = node.branches[0], node.branches[-1]
        assert first.test is not None
        if len(node.branches) == 1:
            is_negated = isinstance(first.test, g.Unary) and first.test.operator == "not"
            test = self.test(first.test.operand if isinstance(first.test, g.Unary) and is_negated else first.test)
            return block(["unless" if is_negated else "when", test], self.block(first.body, ending), _WIDEST_BRANCH)
        tests = [self.test(each.test) if each.test else Word("#t") for each in node.branches]
        bodies = [self.block(each.body, ending) or [Word(self.references.nil)] for each in node.branches]
        if len(bodies) == 2 and last.test is None and len(bodies[0]) == len(bodies[1]) == 1:
            form = call("if", tests[0], *bodies[0], *bodies[1])
            form.most = _WIDEST_BRANCH
            return form
        return block(["cond"], list(map(_clause, (each.line for each in node.branches), tests, bodies)))

    def _match(self, node: g.Match, ending: Ending) -> Form:
        def subject() -> Form:
            return self.value(node.subject)

        def build() -> Form:
            clauses = [_clause(c.line, clause_head(self, c, subject), self.block(c.body, ending)) for c in node.cases]
            return block(["match", subject()], clauses)

        is_local = isinstance(node.subject, g.Name) and node.subject.variable is not None
        is_named = any(names_subject(self, pattern) for case in node.cases for pattern in case.patterns)
        return self.binding_first([node.subject] if is_named and not is_local else [], build, "subject")

    def _for(self, node: g.For) -> Form:
        variable = node.variable
        sequence, body = self.value(node.sequence), self.block(node.body)
        name: Form | str = spelled(variable.name)
        if variable.type:
            name = call(name, self.references.of_written_type(variable.type, self.site))
        elif variable in self.module.typed_receivers and (type_ := self.type_of(variable)):
            name = call(name, self.references.of_type(type_))
        return block(["for", name, sequence], body)

    def _assignment(self, node: g.Assign) -> Form:
        target, operator, value = node.target, node.operator, node.value
        match target, value:
            case g.Name(), g.Binary(operator="+" | "-" | "*" | "/", left=g.Name() as left) if not operator:
                if left.name == target.name:
                    operator, value = value.operator, value.right
        if not isinstance(target, g.Name):
            self.type_literal(value, self.type_of(target), target)

        def build() -> Form:
            if not operator:
                new = self.value(value)
            else:
                new = self.step(operator, self.type_of(target), value)
                if not any(self.needs_accessor(target, role) for role in ("get", "set")):
                    return call("update", self.place(target), new)
                new.items.insert(1, self.value(target))
            return (
                self.through_accessor("set", new)
                if self.needs_accessor(target, "set")
                else call("set", self.place(target), new)
            )

        return self.binding_first(self._computed_first(target, operator, value), build)

    def _computed_first(self, target: g.Expr, operator: str, value: g.Expr) -> list[g.Expr]:
        """GDScript computes the place's owner once, then the value and the last key, and then reads the place."""
        effects = self.module.effects
        last = [target.key] if isinstance(target, g.Index) and effects.runs_code(target.key) else []
        owners: list[g.Expr] = []
        place = target.owner if isinstance(target, (g.Attribute, g.Index)) else target
        while isinstance(place, (g.Attribute, g.Index)):
            owners[:0] = [place.key] if isinstance(place, g.Index) and effects.runs_code(place.key) else []
            place = place.owner
        owners[:0] = [place] if effects.runs_code(place) else []
        if not operator:
            return owners if isinstance(target, g.Index) and effects.runs_code(value) else []
        is_first = (last and effects.runs_code(value)) or effects.may_assign(value, fields_in(target), self.site)
        is_local = isinstance(target, g.Name) and target.variable is not None
        return [*owners, *([value] if is_first and not is_local else []), *last]


def let(bindings: list[Form], body: list[Form]) -> Group:
    clauses = listed("column", *bindings)
    clauses.most = 0 if len(bindings) > 1 else clauses.most
    form = block(["let*" if len(bindings) > 1 else "let", clauses], body)
    return at(bindings[0].line, form)


def _clause(line: int, head: Form, body: list[Form]) -> Form:
    clause = listed("column", head, *body)
    clause.most = _WIDEST_CLAUSE if len(body) < 2 else 0
    return at(line, clause)


def _with_guards_joined(statements: g.Block) -> g.Block:
    """A run of `if`s that return, and the `return` after them, are one choice."""
    start = len(statements) - 1
    if start < 1 or not _returns(statements[start:]):
        return statements
    while start and isinstance(node := statements[start - 1].node, g.If):
        if not all(branch.test and _returns(branch.body) for branch in node.branches):
            break
        start -= 1
    *guards, last = (each.node for each in statements[start:])
    if not guards:
        return statements
    branches = [branch for each in guards if isinstance(each, g.If) for branch in each.branches]
    branches += last.branches if isinstance(last, g.If) else [g.Branch(last.line, None, statements[-1:])]
    return [*statements[:start], g.Statement(g.If(guards[0].line, branches), statements[start].order)]


def _returns(statements: g.Block) -> bool:
    last = statements[-1].node if statements else None
    if isinstance(last, g.If):
        return last.branches[-1].test is None and all(_returns(each.body) for each in last.branches)
    return isinstance(last, g.Return)
