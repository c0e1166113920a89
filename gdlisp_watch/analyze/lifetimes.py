"""Which variables could keep an object alive after their `let` has ended."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.types import Collection, StaticType, plain
from gdlisp_watch.core import tree as t

_BORROWED = (t.Self, t.Global, t.GetField, t.GetIndex, t.RawName, t.Resource, t.EngineValue, t.QuotedSymbol)


def may_own_object(types: Inference, variable: t.Variable) -> bool:
    """One that only borrows what another place holds does not."""
    use = types.variables.uses[variable]
    if use.first_value is None or not _may_hold_object(types, types.variable(variable)):
        return False
    if variable.span is None and isinstance(use.first_value, (t.MakeArray, t.MakeDict)):
        return False
    return any(_may_be_new(types, each) for each in results_among([use.first_value, *use.assignments]))


def surely_counts_references(types: Inference, variable: t.Variable) -> bool:
    return types.rules.api.inherits(types.rules.hierarchy.base(plain(types.variable(variable))) or "", "RefCounted")


def _may_be_new(types: Inference, node: t.Expr) -> bool:
    if isinstance(node, (t.MakeArray, t.MakeDict)) and node.items:
        return any(_may_be_new(types, item) for item in node.items)
    if isinstance(node, t.Local):
        return not types.variables.uses[node.variable].assigned and may_own_object(types, node.variable)
    return not isinstance(node, _BORROWED) and _may_hold_object(types, types.type_of(node))


def _may_hold_object(types: Inference, type_: StaticType | None) -> bool:
    """A node lives until it is freed, whoever holds it."""
    if isinstance(type_, Collection):
        return _may_hold_object(types, types.rules.element(type_))
    held = plain(type_)
    if types.rules.is_primitive(held):
        return held in ("Array", "Dictionary", "Callable")
    if isinstance(held, ScriptClass) and held.address[:1] == (types.expander.options.runtime_path,):
        return False
    return not types.rules.api.inherits(types.rules.hierarchy.base(held) or "", "Node")
