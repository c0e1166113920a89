"""Functions and lambdas: their parameters, their results, and what they capture."""

from __future__ import annotations

from gdlisp_watch.convert.meaning.game import BuiltIn
from gdlisp_watch.convert.meaning.types import VOID
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.convert.translating.references import is_modifier, spelled
from gdlisp_watch.convert.translating.statements import Ending, Statements, let
from gdlisp_watch.convert.writing.forms import Form, Group, Word, at, block, call, is_call, listed

_WIDEST_LAMBDA = 70


class Functions(Statements):
    def parameters(self, parameters: list[g.Variable], rest: g.Variable | None = None) -> Form:
        forms: list[Form] = []
        has_optional = False
        for each in parameters:
            form: Form = Word(spelled(each.name))
            if type_ := self.declared_type(each):
                form = listed("fill", form, type_)
            if each.value:
                forms += [] if has_optional else [Word("&opt")]
                form, has_optional = Group([form, self.value(each.value)], "pair"), True
            forms.append(at(each.line, form))
        if rest:
            forms.append(at(rest.line, Word(f"&arr {spelled(rest.name)}")))
        return listed("fill", *forms)

    def declared_type(self, declaration: g.Variable | g.Field) -> Form | str | None:
        """That of a field or a parameter, which other scripts can see."""
        if declaration.type:
            return self.references.of_written_type(declaration.type, self.site)
        if not declaration.is_inferred:
            return None
        if type_ := self.types.of(declaration, self.site):
            return self.references.of_type(type_)
        message = f"the type that `:=` gives `{declaration.name}` is not known here, so the Lisp declares none"
        hint = "add the type in the Lisp"
        self.module.warnings.append(Refusal(declaration.line, message, hint, code="type-not-inferred"))
        return None

    def result(self, function: g.Function) -> list[Form]:
        written = function.returns
        return [call("returns", self.references.of_written_type(written, self.site))] if written else []

    def body(self, function: g.Function, is_result_used: bool = True) -> list[Form]:
        nodes = g.walk(*(each.node for each in function.body))
        ending: Ending = "ends"
        if function.returns:
            ending = "ends" if function.returns.parts == ("void",) else "must give"
        elif any(isinstance(node, g.Return) and node.value for node in nodes):
            ending = "gives"
        forms = self.block(function.body, ending)
        if ending == "ends" and is_result_used and not function.returns and not self.gives_nothing(function.body):
            _innermost(forms).append(Word(self.references.nil))
        if forms and isinstance(first := forms[0], Word) and is_modifier(first.text):
            forms[0] = call("progn", first)
        return forms

    def overrides_void(self, function: g.Function) -> bool:
        """Whether it is a callback such as `_ready`, whose value the compiler drops."""
        *_, base = self.game.lineage(self.site)
        found = self.game.member(base, function.name)
        return isinstance(found, BuiltIn) and bool(found.method and found.method.virtual) and found.result == VOID

    def lambda_(self, node: g.Lambda, is_result_used: bool = True) -> Form:
        """GDScript copies what a lambda captures when it makes the lambda, and again for each call."""
        function, captures = node.function, node.captures
        frozen = [each for each in captures.variables if self._changes_later(each, captures)]
        changes = self.module.effects.changes
        own = [v for v in captures.variables if any(changes(each, v, self.site) for each in captures.assignments)]
        self.lambdas.append(node)
        parameters = self.parameters(function.parameters, function.rest)
        body = self.body(function, is_result_used)
        self.lambdas.pop()
        body = [self._copying(own, body)] if own else body
        form = block(["lambda", parameters, *self.result(function)], body, _WIDEST_LAMBDA)
        return self._copying(frozen, [form]) if frozen else form

    def _copying(self, variables: list[g.Variable], body: list[Form]) -> Form:
        return let([at(0, self.binding(each, Word(spelled(each.name)))) for each in variables], body)

    def _changes_later(self, variable: g.Variable, captures: g.Captures) -> bool:
        depth = len(self.lambdas)
        assignments = variable.assignments if variable.depth == depth else self.lambdas[-1].captures.assignments
        repeats = captures.loops > variable.loops
        return any(
            each.depth == depth
            and (repeats or each.order >= captures.order)
            and self.module.effects.changes(each, variable, self.site)
            for each in assignments
        )


def _innermost(forms: list[Form]) -> list[Form]:
    """The body of the `let`s that these forms end with."""
    while forms and isinstance(last := forms[-1], Group) and (is_call(last, "let") or is_call(last, "let*")):
        forms = last.items
    return forms
