"""Joins a chain of `map`, `filter`, `fold` and `find` into one loop, with no collection between the steps.

That changes the order in which their functions run, so it is done only where none of them has an effect.
"""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import parts, walk
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.expressions.inlining import loop_of

_MOST_PASSES = 16
_WITHOUT_EFFECT = (
    *(t.Literal, t.QuotedSymbol, t.Local, t.Self, t.EngineValue, t.Resource, t.MakeArray, t.MakeDict, t.MakeList),
    *(t.Unary, t.IsInstance, t.Cast, t.Progn, t.Cond, t.Logic, t.Let, t.Return),
)
_PURE_LIBRARY = (
    "len",
    "min",
    "max",
    "gcd",
    "lcm",
    "**",
    "equal?",
    "instance?",
    "identity",
    "symbol?",
    "cons?",
    "list?",
)
_PURE_ENGINE = ("str", "len", "typeof", "is_same", "is_instance_valid", "range")


def fuse_loops(expander: Context) -> None:
    effects, passes = _Effects(expander), dict(expander.passes)
    while passes:
        loop, last = passes.popitem()
        chain = [last]
        while len(chain) < _MOST_PASSES and (before := passes.get(chain[0].sequence)):
            if before.kind in ("fold", "find") or before.is_list != last.is_list:
                break
            if any(map(effects.has_any, (before.work, last.work, *last.extra))):
                break
            del passes[chain[0].sequence]
            chain.insert(0, before)
        if len(chain) > 1:
            assert isinstance(loop, t.Let)
            fused = loop_of(loop.span, chain)
            loop.bindings, loop.body = fused.bindings, fused.body


class _Effects:
    """A getter of a script that the module does not import is taken to have none, as it is everywhere."""

    def __init__(self, expander: Context) -> None:
        self._expander = expander
        members = [member for body in expander.classes for member in body.members]
        self._methods = {member.name for member in members if isinstance(member, t.Method)}
        self._getters = {member.name for member in members if _has_getter(member)}
        recorder = expander.recorder
        self._getters.update(name for path in recorder.imports for name in recorder.fact(path, "getters:") or ())
        self._of_functions: dict[t.GlobalName, bool] = {}

    def has_any(self, code: t.Expr) -> bool:
        nodes = list(walk(code))
        own = {binding.variable for node in nodes if isinstance(node, t.Let) for binding in node.bindings}
        return not all(node.variable in own if isinstance(node, t.SetLocal) else self._is_pure(node) for node in nodes)

    def _is_pure(self, node: t.Expr) -> bool:
        """Apart from its operands."""
        expander = self._expander
        if isinstance(node, t.GetField):
            return node.name not in self._getters and "_get" not in self._methods
        if isinstance(node, t.GetIndex):
            is_number = isinstance(node.key, t.Literal) and isinstance(node.key.value, int)
            return is_number or not (self._getters or "_get" in self._methods)
        if isinstance(node, t.Operation):
            may_format = node.operator == "%" and not all(isinstance(each, t.Literal) for each in node.operands[1:])
            return not (may_format and "_to_string" in self._methods)
        if isinstance(node, t.Global):
            return expander.kind_of(node) != "lazy" or node.name.module == t.LIBRARY
        if isinstance(node, t.CallEngine):
            if node.name == "str" and "_to_string" in self._methods:
                return False
            function = expander.api.functions.get(node.name)
            return (
                node.name in _PURE_ENGINE
                or node.name in expander.api.type_names
                or bool(
                    function and function.constant and function.returns != "void" and not node.name.startswith("rand")
                )
            )
        if isinstance(node, t.Call):
            return isinstance(node.function, t.GlobalName) and not self._of_function(node.function)
        return isinstance(node, _WITHOUT_EFFECT)

    def _of_function(self, name: t.GlobalName) -> bool:
        """Of another module's functions only the inline ones are looked into, as we depend on their bodies anyway."""
        expander = self._expander
        if name.module == t.LIBRARY:
            return name.name not in _PURE_LIBRARY
        if name not in self._of_functions:
            self._of_functions[name] = True
            if name.module == expander.path or expander.signature("function", name).inline:
                function = expander.macros.function(name).function
                self._of_functions[name] = any(map(self.has_any, parts(function)))
        return self._of_functions[name]


def _has_getter(member: t.Member) -> bool:
    if isinstance(member, t.Field):
        return bool(member.getter or member.getter_name)
    return isinstance(member, t.Property) and member.getter is not None
