"""Whose word a type rests on."""

from __future__ import annotations

from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.results import last_of, results_of
from gdlisp_watch.analyze.types import DYNAMIC, Collection, Enum, Named
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t

_EVIDENT = (t.Literal, t.MakeArray, t.MakeDict, t.Self, t.EngineValue, t.RawName, t.Resource, t.IsInstance, t.Cast)
_EVIDENT_TOO = (t.Lambda, t.FunctionValue, t.New, t.CallSuper, t.While, t.For, t.Assert, t.Breakpoint)
_OWNED = (t.GetField, t.GetIndex, t.CallMethod)


def is_declared(types: Inference, node: t.Expr) -> bool:
    """Whether literals and declarations alone give its type. Only then is a misfit an error.

    What we infer beyond that must not refuse a program, since the line may never run.
    """
    node = last_of(node)
    type_ = types.type_of(node)
    if type_ is None or isinstance(node, (*_EVIDENT, *_EVIDENT_TOO)):
        return type_ is not None
    if isinstance(node, (t.Local, t.SetLocal)):
        use = types.variables.uses[node.variable]
        return node.variable.type is not None and not (use.captured and use.is_parameter)
    if isinstance(node, t.Global):
        return not (isinstance(type_, Named) and isinstance(type_.type, Enum))
    if isinstance(node, _OWNED):
        return is_declared(types, node.owner) or isinstance(types.type_of(node.owner), Named)
    if isinstance(node, t.Operation):
        return all(is_declared(types, operand) for operand in node.operands)
    if isinstance(node, t.Unary):
        return node.operator == "not" or is_declared(types, node.operand)
    if isinstance(node, t.CallEngine):
        function = types.rules.api.functions.get(node.name)
        return function is None or function.returns != DYNAMIC
    return isinstance(node, t.Call) and _declares_result(types, node.function)


def _declares_result(types: Inference, target: t.GlobalName | t.Variable) -> bool:
    if isinstance(target, t.Variable):
        return types.variables.local_functions[target].returns is not None
    if target.module != types.expander.path:
        return target.module != t.LIBRARY
    definition = types.layout.by_key.get(("function", target.name))
    return isinstance(definition, d.FunctionDefinition) and definition.function.returns is not None


def parser_sees(types: Inference, node: t.Expr) -> bool:
    """Whether the parser surely knows its type as we do, so that it gives a literal the type of a member."""
    if isinstance(node, t.Local):
        return node.variable.type is not None and not types.variables.uses[node.variable].captured
    return isinstance(node, t.Self) or isinstance(types.type_of(node), Named)


def is_out_of_sight(types: Inference, node: t.Expr) -> bool:
    """Whether the parser may know its class though we do not: that of a module which this one does not import."""
    node = last_of(node)
    if types.type_of(node) is not None:
        return False
    if isinstance(node, t.Local):
        use, hint = types.variables.uses[node.variable], node.variable.type
        if hint:
            return not isinstance(hint, t.AnyType)
        return _holds_unseen(types, use.sequence) if use.sequence else _gives_unseen(types, use.first_value)
    if isinstance(node, (t.GetField, t.CallMethod)) and (member := types.member_of(node)):
        own = types.own_member(member, node.name) if not member.signature.type else None
        if isinstance(own, t.Field) and own.initializer:
            return isinstance(own.initializer.body, (t.CallMethod, t.Cast, t.RawName))
        return member.signature.type not in ("", DYNAMIC)
    if isinstance(node, t.GetIndex):
        return _holds_unseen(types, node.owner)
    if isinstance(node, _OWNED):
        return is_out_of_sight(types, node.owner)
    return isinstance(node, (t.RawName, t.Resource, t.Cast, t.Global)) or (
        isinstance(node, t.Call) and _declares_result(types, node.function)
    )


def _holds_unseen(types: Inference, collection: t.Expr) -> bool:
    return isinstance(types.type_of(collection), Collection) or is_out_of_sight(types, collection)


def _gives_unseen(types: Inference, value: t.Expr | None) -> bool:
    return value is not None and any(is_out_of_sight(types, each) for each in results_of(value))
