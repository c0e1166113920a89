"""The type that the language guarantees for each expression and variable.

A type is worked out when it is first asked for, and kept. A place that holds objects of a class may also hold null.
A subclass that knows more overrides the public methods, and the same rules carry its answers upward.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from gdlisp_watch.analyze.classes.hand_written import is_script
from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.forwarding import IsOmitted, PackedCall
from gdlisp_watch.analyze.primitives import COMPARISONS
from gdlisp_watch.analyze.results import last_of, results_among
from gdlisp_watch.analyze.rules import Rules
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Enum, Named, StaticType, plain
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.expand.expander import Expander

_Key = t.Expr | t.Variable | tuple[t.Lambda] | d.Definition | t.Member
"""A lambda alone stands for the function value, and in a tuple for its result."""
_LIBRARY_RESULTS = {"len": "int", "equal?": "bool", "instance?": "bool", "array/map": "Array", "array/filter": "Array"}
_LITERAL_TYPES = {bool: "bool", int: "int", float: "float", str: "String", type(None): "null"}
_LIBRARY_CLASSES = {"cons": "Cons", "intern": "Symbol", "gensym": "Symbol"}


class Inference:
    def __init__(self, expander: Expander, variables: Variables, layout: Layout, rules: Rules) -> None:
        self.expander = expander
        self.variables = variables
        self.layout = layout
        self.rules = rules
        self._known: dict[_Key, StaticType | None] = {}
        """In the order found, so that what rests on a wrong assumption can be taken back."""
        self._declared: dict[t.Expr, StaticType | None] = {}
        self._unsteady: set[t.Variable] = set()

    def type_of(self, node: t.Expr) -> StaticType | None:
        known = self._known
        if node in known:
            return known[node]
        type_ = known[node] = self.infer(node)
        return type_

    def infer(self, node: t.Expr) -> StaticType | None:
        """One step: the node's type from those of its parts."""
        rule = _RULES.get(type(node))
        return rule(self, node) if rule else None

    def member_of(self, node: t.Expr) -> Member | None:
        """The member that a node reads, assigns or calls, where its owner's type shows it."""
        if isinstance(node, (t.GetField, t.SetField)):
            return self.layout.storage_of(node) or self.rules.value_member(self.type_of(node.owner), node.name)
        if isinstance(node, t.CallMethod):
            return self.rules.method(self.type_of(node.owner), node.name)
        if isinstance(node, t.CallSuper):
            return self.rules.method(self.class_of(node).parent, node.name)
        return None

    def class_of(self, node: t.Self | t.CallSuper) -> ScriptClass:
        return self.layout.classes[self.variables.classes[node]]

    def declared(self, hint: t.Expr | None) -> StaticType | None:
        """The type that a hint names. `Any` is `DYNAMIC`, and `Void` is `VOID`."""
        if hint is None:
            return None
        if hint not in self._declared:
            self._declared[hint] = self.layout.declared(hint)
        return self._declared[hint]

    def _value_of_type(self, hint: t.Expr) -> StaticType | None:
        type_ = self.declared(hint)
        return None if type_ == DYNAMIC else "null" if type_ == VOID else type_

    # Variables and functions

    def variable(self, variable: t.Variable) -> StaticType | None:
        """Its declared type, or else the one that its first value and all its later ones have."""
        if variable.type:
            return self._value_of_type(variable.type)
        if variable in self._unsteady or variable in self._known:
            return self._known.get(variable)
        use = self.variables.uses.get(variable)
        first = _as_value(self.first_type(variable)) if use else None
        mark = len(self._known)
        if use and use.assignments and first is not None:
            # We assume that it keeps its type, and check that. Each variable can let us down only once.
            self._known[variable] = first = plain(first)
            if any(self.rules.join((first, self.type_of(value))) != first for value in use.assignments):
                while len(self._known) > mark:
                    self._known.popitem()
                self._unsteady.add(variable)
                return None
        self._known[variable] = first
        return first

    def first_type(self, variable: t.Variable) -> StaticType | None:
        """That of the value which an untyped variable starts with."""
        use = self.variables.uses[variable]
        if use.first_value:
            return self.type_of(use.first_value)
        if isinstance(use.sequence, t.CallEngine) and use.sequence.name == "range":
            return "int"
        if use.sequence:
            return self.rules.item(self.type_of(use.sequence))
        return "Array" if use.gathers_array else None

    def result(self, function: t.Lambda) -> StaticType | None:
        """What a call of it gives. We do not follow a function that calls itself, or one that waits."""
        if function.returns:
            return self._value_of_type(function.returns)
        if (function,) not in self._known:
            self._known[function,] = None
            if function not in self.variables.waiting:
                self._known[function,] = self.one_of(self.variables.outcomes(function))
        return self._known[function,]

    def one_of(self, nodes: Sequence[t.Expr]) -> StaticType | None:
        """The type of a value that any of their branches may give."""
        return _as_value(self.rules.join(map(self.type_of, results_among(nodes))))

    def field(self, node: t.GetField | t.SetField) -> StaticType | None:
        owner = self.type_of(node.owner)
        type_ = self.rules.field(owner, node.name)
        member = self.rules.value_member(owner, node.name) if type_ is None and owner else None
        own = self.own_member(member, node.name) if member and member.signature.kind == "constant" else None
        return self._constant(own) if isinstance(own, (t.ClassConstant, d.ConstantDefinition)) else type_

    def own_member(self, member: Member, name: str) -> t.Member | d.Definition | None:
        """The declaration of a field or a constant, if this module has it."""
        if member.owner is self.layout.script and member.signature.source:
            return self.layout.by_key.get(("value", member.signature.source))
        nodes = self.layout.member_nodes.get(member.owner) if isinstance(member.owner, ScriptClass) else None
        return nodes.get(("value", name)) if nodes else None

    def method_result(self, node: t.CallMethod) -> StaticType | None:
        return self.rules.method_result(self.type_of(node.owner), node.name)

    def own_function(self, target: t.GlobalName | t.Variable) -> t.Lambda | None:
        """The code of a local function, or of one of this module."""
        if isinstance(target, t.Variable):
            return self.variables.local_functions[target]
        definition = self.layout.by_key.get(("function", target.name)) if target.module == self.expander.path else None
        return definition.function if isinstance(definition, d.FunctionDefinition) else None

    def function_result(self, node: t.Call) -> StaticType | None:
        target = node.function
        if isinstance(target, t.GlobalName) and target.module == t.LIBRARY:
            named = _LIBRARY_CLASSES.get(target.name)
            return self._library_class(node, named) if named else _LIBRARY_RESULTS.get(target.name)
        if isinstance(target, t.Variable) or target.module == self.expander.path:
            return self.result(own) if (own := self.own_function(target)) else None
        signature = self.expander.recorder.signature("function", target)
        return self.rules.declared(signature.type) if signature and signature.kind == "function" else None

    # Names

    def global_value(self, node: t.Global) -> StaticType | None:
        signature, module = self.expander.signature_of(node), node.name.module
        assert signature is not None
        is_own = module == self.expander.path
        if signature.kind == "class":
            return Named(found) if (found := self.layout.type_of(node)) else None
        if signature.kind == "enum":
            owner = self.layout.script if is_own else self.rules.hierarchy.at([script_of(module)], settled=True)
            named = self.layout.signatures.get(("value", node.name.name), signature) if is_own else signature
            return Named(Enum(owner, named.identifier))
        definition = self.layout.by_key.get(("value", node.name.name)) if is_own else None
        if isinstance(definition, d.ConstantDefinition):
            return self._constant(definition)
        return self.rules.declared(signature.type)

    def _constant(self, definition: d.ConstantDefinition | t.ClassConstant) -> StaticType | None:
        if definition not in self._known:
            self._known[definition] = None  # What a constant that is defined by itself sees.
            hint = definition.type
            self._known[definition] = self._value_of_type(hint) if hint else self.type_of(definition.value)
        return self._known[definition]

    def raw_name(self, node: t.RawName) -> StaticType | None:
        return self.rules.hierarchy.autoload(node.name)

    def resource(self, node: t.Resource) -> StaticType | None:
        if not is_script(node.path):
            return self.rules.resource(node.path)
        return Named(found) if (found := self.rules.hierarchy.at([node.path])) else None

    def engine_constant(self, name: str) -> StaticType:
        return "float" if isinstance(self.rules.api.constants.get(name), float) else "int"

    def engine_result(self, node: t.CallEngine) -> StaticType | None:
        return self.rules.engine_result(node.name, [self.type_of(each) for each in node.arguments])

    def _engine_value(self, node: t.EngineValue) -> StaticType | None:
        api = self.rules.api
        if node.kind == "constant":
            return self.engine_constant(node.name)
        if node.kind == "singleton":
            return api.singletons[node.name]
        return Named(Enum(None, node.name) if node.kind == "enum" else node.name)

    def _library_class(self, node: t.Expr, name: str) -> StaticType | None:
        return self.layout.type_of(t.Global(node.span, t.GlobalName(t.LIBRARY, name)))

    # Operators

    def _operation(self, node: t.Operation) -> StaticType | None:
        if node.operator in COMPARISONS:
            return "bool"
        left = plain(self.type_of(node.operands[0]))
        for operand in node.operands[1:]:
            right = plain(self.type_of(operand))
            left = self.rules.operation(node.operator, left, right) if left and right else None
        return left

    def _unary(self, node: t.Unary) -> StaticType | None:
        if node.operator == "not":
            return "bool"
        operand = plain(self.type_of(node.operand))
        return self.rules.unary(node.operator, operand) if operand else None

    def _list(self, node: t.MakeList) -> StaticType | None:
        has_pair = any(not isinstance(item, t.Splice) for item in node.items)
        return self._library_class(node, "Cons") if has_pair else None

    def _super_result(self, node: t.CallSuper) -> StaticType | None:
        return self.rules.method_result(self.class_of(node).parent, node.name)


def _as_value(type_: StaticType | None) -> StaticType | None:
    """A class that has passed through a variable or a function is an object like any other."""
    return plain(type_) if isinstance(type_, Named) else type_


def _always(type_: str) -> Callable[[Inference, Any], str]:
    return lambda _, __: type_


_RULES: dict[type, Callable[[Inference, Any], StaticType | None]] = {
    **dict.fromkeys((t.While, t.For, t.Assert, t.Breakpoint), _always("null")),
    **dict.fromkeys((t.Progn, t.Let, t.Labels), lambda i, node: i.type_of(last_of(node))),
    **dict.fromkeys((t.Cond, t.Logic), lambda i, node: i.one_of((node,))),
    **dict.fromkeys((t.Call, PackedCall), lambda i, node: i.function_result(node)),
    **dict.fromkeys((t.SetField, t.SetIndex), lambda i, node: _as_value(i.type_of(node.value))),
    **dict.fromkeys((t.Lambda, t.FunctionValue), lambda i, _: "Callable" if i.rules.api.major == 4 else None),
    **dict.fromkeys((t.Local, t.SetLocal), lambda i, node: i.variable(node.variable)),
    t.Literal: lambda _, node: _LITERAL_TYPES[type(node.value)],
    t.QuotedSymbol: lambda i, node: i._library_class(node, "Symbol"),
    t.MakeList: Inference._list,
    t.MakeArray: _always("Array"),
    t.MakeDict: _always("Dictionary"),
    **dict.fromkeys((t.IsInstance, IsOmitted), _always("bool")),
    t.Self: Inference.class_of,
    t.Global: lambda i, node: i.global_value(node),
    t.EngineValue: Inference._engine_value,
    t.RawName: lambda i, node: i.raw_name(node),
    t.Resource: lambda i, node: i.resource(node),
    t.Cast: lambda i, node: i._value_of_type(node.type),
    t.Unary: Inference._unary,
    t.Operation: Inference._operation,
    t.GetField: lambda i, node: i.field(node),
    t.GetIndex: lambda i, node: i.rules.element(i.type_of(node.owner)),
    t.Await: lambda i, node: None if (found := i.type_of(node.call)) == "Signal" else found,
    t.CallEngine: lambda i, node: i.engine_result(node),
    t.CallMethod: lambda i, node: i.method_result(node),
    t.CallSuper: Inference._super_result,
    t.New: lambda i, node: i.layout.classes[node.definition],
}
