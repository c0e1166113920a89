"""The term of each expression of one module: its likely type, as far as that module alone can say it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

from gdlisp_watch.analyze import primitives
from gdlisp_watch.analyze.likely.facts import LIST, NUMBER, Term
from gdlisp_watch.analyze.likely.survey import Survey, literal_text
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.analyze.results import results_of
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.engine.api import ENUM_PREFIX, EngineApi

NUMBERS = ("int", "float", NUMBER)
NODE_GETTERS = ("get_node", "get_node_or_null")
_DEEPEST = 24
_LONGEST_TEXT = 800
"""A term that is used twice is written twice, so a chain of variables could double its size at each step."""
_MOST_CHOICES = 8
_GIVE_LISTS = {"list/map", "list/filter", "list/reverse", "list/copy", "array->list", "append", "snoc", "cons"}


class Terms:
    def __init__(self, module: TypedModule) -> None:
        self.module, self.api = module, module.expander.api
        self.survey = Survey(module)
        self._known: dict[object, Term] = {}
        """In the order found, so that what rests on a wrong assumption can be taken back."""
        self._assumed: dict[object, bool] = {}
        """The places that are being worked out, and whether the assumption about each was used."""
        self._depth = 0
        self._primitives = {NUMBER, *self.api.type_names} - {"null"}

    def of(self, node: t.Expr) -> Term:
        if node in self._known:
            return self._known[node]
        rule = _RULES.get(type(node))
        if rule is None:
            return self._guaranteed(node)
        if self._depth > _DEEPEST:
            return None
        self._depth += 1
        narrowed = self.survey.narrowed
        term = self._known[node] = self._narrowed(narrowed[node]) if node in narrowed else rule(self, node)
        self._depth -= 1
        return term

    def declared(self, hint: t.Expr | None) -> Term:
        """That of a value of the type which a hint names."""
        if hint is None:
            return None
        if isinstance(hint, t.EngineValue):
            return "int" if hint.kind == "enum" else hint.name
        if isinstance(hint, t.CollectionType):
            return (hint.name.lower(), *map(self.declared, hint.elements))
        named = self.of(hint) if isinstance(hint, (t.Global, t.GetField, t.Resource)) else None
        return named and ("of", named)

    def class_term(self, body: t.Class, tag: str = "self") -> Term:
        return (tag, self.module.script_path, self.survey.class_names[body])

    def result(self, function: t.Lambda) -> Term:
        declared = self.declared(function.returns)
        if self.is_primitive(declared) or isinstance(function.returns, t.VoidType):
            return declared
        has_returns = function in self.module.variables.returning
        return _declared(declared, self._settle((function,), None, results_of(function.body, has_returns)))

    def stored(self, body: t.Class, field: t.Field) -> Term:
        """What a field holds."""
        declared = self.declared(field.type)
        if self.is_primitive(declared) or field.getter or field.setter:
            return declared
        first = field.initializer.body if field.initializer else None
        values = self.survey.assignments.get((body, field.name), [])
        likely = self._settle(field, first, [first, *values] if first else values)
        if self.is_primitive(likely) and first:
            return declared or likely
        if field.annotations:  # A scene can give it any value.
            return declared or self._exported(field)
        return ("stored", field.name, declared, likely) if likely not in (None, "null") else declared

    def is_primitive(self, term: Term) -> bool:
        return type(term) is str and term in self._primitives

    def _exported(self, field: t.Field) -> Term:
        hints = next((each.arguments for each in field.annotations if each.name == t.EXPORT_HINTS), [])
        is_class = hints and isinstance(hints[0], t.EngineValue) and hints[0].kind == "class"
        return self.declared(hints[0]) if is_class else None

    def _guaranteed(self, node: t.Expr) -> Term:
        type_ = self.module.types.type_of(node)
        return type_ if isinstance(type_, str) else None

    def _narrowed(self, test: t.Expr | str | None) -> Term:
        return self.declared(test) if isinstance(test, t.Expr) else test

    def _settle(self, key: object, first: t.Expr | None, values: Iterable[t.Expr]) -> Term:
        """The join of a place's values. Where they use the place itself, it must keep its first, primitive type."""
        if key in self._known:
            if key in self._assumed:
                self._assumed[key] = True
            return self._known[key]
        self._known[key] = None
        start = self.of(first) if first else None
        assumption = NUMBER if start in NUMBERS else start if self.is_primitive(start) else None
        self._known[key], self._assumed[key], mark = assumption, False, len(self._known)
        term = self._join(values)
        if self._assumed.pop(key) and assumption and _either((term, assumption)) != assumption:
            for later in list(self._known)[mark:]:
                if self._known[later] is not None:
                    del self._known[later]
            term = None
        self._known[key] = term = None if type(term) is tuple and len(repr(term)) > _LONGEST_TEXT else term
        return term

    def _join(self, values: Iterable[t.Expr]) -> Term:
        terms = []
        for value in values:
            if (term := self.of(value)) is None:
                return None
            terms.append(term)
        return terms[0] if len(terms) == 1 else _either(terms)

    # Names

    def _variable(self, variable: t.Variable) -> Term:
        declared = self.declared(variable.type) if variable.type else None
        use = self.module.variables.uses.get(variable)
        if use is None or self.is_primitive(declared):
            return declared
        if use.first_value:
            return _declared(declared, self._settle(variable, use.first_value, [use.first_value, *use.assignments]))
        if use.assignments:
            return declared
        if isinstance(use.sequence, t.MakeArray):
            return _declared(declared, self._join(use.sequence.items))
        if use.sequence:
            return _declared(declared, self._item(use.sequence))
        return declared or self._parameter(variable)

    def _item(self, sequence: t.Expr) -> Term:
        if isinstance(sequence, t.CallEngine) and sequence.name == "range":
            return "int"
        term = self.of(sequence)
        return primitives.item_type(term) if isinstance(term, str) else term and ("item", term)

    def _parameter(self, variable: t.Variable) -> Term:
        if variable in self.survey.rests:
            return "Array" if self.module.variables.uses[variable].gathers_array else LIST
        if variable not in self.survey.parameters:
            return None
        body, method, index = self.survey.parameters[variable]
        if isinstance(body.parent, t.EngineValue) and not method.startswith("_on_"):
            overridden = self.api.method(body.parent.name, method)
            types = overridden.parameters if overridden and overridden.virtual else ()
            return engine_term(types[index]) if index < len(types) else None
        return ("parameter", self.class_term(body), method, index)

    def global_name(self, name: t.GlobalName, step: str = "field") -> Term:
        if name.module == t.LIBRARY:
            return None
        return (step, ("class", script_of(name.module), ""), normalize(name.name))

    def _global(self, node: t.Global) -> Term:
        guaranteed = self._guaranteed(node)
        return guaranteed if self.is_primitive(guaranteed) else self.global_name(node.name)

    def _engine_value(self, node: t.EngineValue) -> Term:
        if node.kind == "constant":
            return self._guaranteed(node)
        return None if node.kind == "enum" else ("global", node.name)

    # Members and calls

    def _field(self, node: t.GetField) -> Term:
        if own := self.survey.own_field(node):
            stored = self.stored(*own)
            if stored is None or self.is_primitive(stored):
                return stored
        elif self.module.expander.kind_of(node.owner) == "enum":
            return "int"
        owner = self.of(node.owner)
        if self.is_primitive(owner):
            return self.api.property_type(owner, node.name)
        return owner and ("field", owner, node.name)

    def _method_result(self, node: t.CallMethod) -> Term:
        owner, name, arguments = self.of(node.owner), node.name, node.arguments
        if owner is None:
            return None
        if name in NODE_GETTERS and len(arguments) == 1 and (path := literal_text(arguments[0])) is not None:
            return ("node", owner, path)
        if name == "bind":
            return ("bound", owner, len(arguments))
        if name == "unbind" and arguments and isinstance(count := getattr(arguments[0], "value", None), int):
            return ("bound", owner, -count)
        return ("call", owner, name)

    def _function_result(self, node: t.Call) -> Term:
        target = node.function
        if isinstance(target, t.Variable):
            return self.result(self.module.variables.local_functions[target])
        if target.module == t.LIBRARY:
            return LIST if target.name in _GIVE_LISTS else self._guaranteed(node)
        if own := self.survey.functions.get(target):
            result = self.result(own)
            if result is None or self.is_primitive(result):
                return result
        return self.global_name(target, "call")

    def _engine_result(self, node: t.CallEngine) -> Term:
        if node.name == "load" and node.arguments and (path := self.survey.text_of(node.arguments[0])):
            return ("file", path.value)
        function = self.api.functions.get(node.name)
        if function and function.returns == "Variant":
            types = [self.of(each) for each in node.arguments]
            names = ["float" if each in NUMBERS else None for each in types]
            return NUMBER if primitives.engine_function_type(self.api, node.name, names) else None
        return engine_term(primitives.engine_function_type(self.api, node.name, ()) or "")

    def _function_value(self, node: t.FunctionValue) -> Term:
        target = node.function
        if isinstance(target, t.Variable):
            return _function(self, self.module.variables.local_functions[target])
        return ("function", *self.module.expander.arity_of(target))

    def _super_result(self, node: t.CallSuper) -> Term:
        parent = self.declared(self.module.variables.classes[node].parent)
        return parent and ("call", parent, node.name)

    # Operators

    def _operation(self, node: t.Operation) -> Term:
        if node.operator in primitives.COMPARISONS:
            return "bool"
        left = self.of(node.operands[0])
        for operand in node.operands[1 : _MOST_CHOICES + 1]:
            left = self.combined(node.operator, left, self.of(operand))
        return left if len(node.operands) <= _MOST_CHOICES + 1 else None

    def combined(self, operator: str, left: Term, right: Term) -> Term:
        if self.is_primitive(left) and self.is_primitive(right):
            return _either(operation_results(self.api, operator, left, right)) or None
        known = left if self.is_primitive(left) else right if self.is_primitive(right) else None
        if known in NUMBERS and operator in "+-":
            return NUMBER
        if left == "String" and operator in "+%":
            return left
        if known and known.startswith("Vector") and operator in "+-":
            return known
        return left and right and ("operation", operator, left, right)


def engine_term(text: str) -> Term:
    """That of a type as the engine's tables write it."""
    if text.startswith(ENUM_PREFIX):
        return "int"
    name, bracket, elements = text.partition("[")
    if bracket:
        return (name.lower(), *map(engine_term, elements[:-1].split(", ")))
    return None if text in ("", "Variant", "void") else text


@lru_cache(maxsize=1024)
def operation_results(api: EngineApi, operator: str, left: str, right: str) -> Sequence[str]:
    """Empty if the engine refuses these operands."""
    lefts, rights = (("int", "float") if each == NUMBER else (each,) for each in (left, right))
    results = (primitives.operation_type(api, operator, one, other) for one in lefts for other in rights)
    return [result for result in results if result]


def _either(terms: Iterable[Term]) -> Term:
    """Any place may hold null for a while, which says nothing of what it holds when it is used."""
    choices = list(dict.fromkeys(terms))
    if len(choices) > 1:
        choices = [each for each in choices if each != "null"]
        if all(each in NUMBERS for each in choices) and len(choices) > 1:
            return NUMBER
    if None in choices or not 0 < len(choices) <= _MOST_CHOICES:
        return None
    return choices[0] if len(choices) == 1 else ("any", *choices)


def _declared(declared: Term, likely: Term) -> Term:
    if likely == "null":
        return declared
    return ("declared", declared, likely) if declared and likely and likely != declared else declared or likely


def _function(_: Terms, function: t.Lambda) -> Term:
    return ("function", len(function.required), None if function.rest else len(function.parameters))


def _step(tag: str, owner: Term) -> Term:
    return owner and (tag, owner)


def _unary(terms: Terms, node: t.Unary) -> Term:
    return "bool" if node.operator == "not" else terms.of(node.operand)


def _element(terms: Terms, node: t.GetIndex) -> Term:
    owner = terms.of(node.owner)
    return primitives.element_type(owner) if isinstance(owner, str) else _step("element", owner)


_RULES: dict[type, Callable[[Terms, Any], Term]] = {
    **dict.fromkeys((t.Progn, t.Let, t.Labels, t.Cond, t.Logic), lambda terms, node: terms._join(results_of(node))),
    **dict.fromkeys((t.SetLocal, t.SetField, t.SetIndex), lambda terms, node: terms.of(node.value)),
    t.Local: lambda terms, node: terms._variable(node.variable),
    t.Self: lambda terms, node: terms.class_term(terms.module.variables.classes[node]),
    t.New: lambda terms, node: ("call", terms.class_term(node.definition, "class"), "new"),
    t.Global: Terms._global,
    t.EngineValue: Terms._engine_value,
    t.RawName: lambda _, node: ("global", node.name),
    t.Resource: lambda _, node: ("file", node.path),
    t.MakeList: lambda _, node: None if node.tail else LIST,
    t.Cast: lambda terms, node: (type_ := terms.declared(node.type)) and _declared(type_, terms.of(node.value)),
    t.Unary: _unary,
    t.Operation: Terms._operation,
    t.GetField: Terms._field,
    t.GetIndex: _element,
    t.Await: lambda terms, node: _step("await", terms.of(node.call)),
    t.Lambda: _function,
    t.FunctionValue: Terms._function_value,
    t.Call: Terms._function_result,
    t.CallEngine: Terms._engine_result,
    t.CallMethod: Terms._method_result,
    t.CallSuper: Terms._super_result,
}
