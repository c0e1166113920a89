"""The parts of each node of the core tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition, FunctionDefinition, LazyDefinition


def functions_of(definition: t.Class) -> list[t.Lambda]:
    """Not those of its inner classes."""
    found: list[t.Lambda | None] = []
    for member in definition.members:
        if isinstance(member, t.Method):
            found.append(member.function)
        elif isinstance(member, t.Field):
            found += (member.initializer, member.getter, member.setter)
        elif isinstance(member, t.Property):
            found += (member.getter, member.setter)
    return [function for function in found if function]


def classes_in(definition: t.Class) -> Iterator[t.Class]:
    """The class and its inner classes, at any depth."""
    yield definition
    for member in definition.members:
        if isinstance(member, t.InnerClass):
            yield from classes_in(member.body)


def functions_in(definition: Definition | None) -> list[t.Lambda]:
    """Those that no other function holds."""
    if isinstance(definition, ClassDefinition):
        return [function for body in classes_in(definition.body) for function in functions_of(body)]
    if isinstance(definition, LazyDefinition):
        return [definition.compute]
    return [definition.function] if isinstance(definition, FunctionDefinition) else []


def own_constructor(definition: t.Class) -> t.Lambda | None:
    for member in definition.members:
        if member.name == "_init" and isinstance(member, t.Method):
            return member.function
    return None


def _cond_parts(node: t.Cond) -> list[t.Expr]:
    found: list[t.Expr] = []
    for clause in node.clauses:
        found += (clause.test, clause.body) if clause.body else (clause.test,)
    return [*found, node.otherwise]


_value = attrgetter("value")
_PARTS: dict[type, Callable[[Any], Sequence[t.Expr]]] = {
    **dict.fromkeys((t.Splice, t.SetLocal, t.Return, t.Cast), lambda node: (node.value,)),
    **dict.fromkeys((t.MakeArray, t.MakeDict), attrgetter("items")),
    **dict.fromkeys((t.Operation, t.Logic, t.Yield), attrgetter("operands")),
    **dict.fromkeys((t.Call, t.CallEngine, t.CallSuper, t.InitParent), attrgetter("arguments")),
    t.MakeList: lambda node: (*node.items, node.tail) if node.tail else node.items,
    t.Unary: lambda node: (node.operand,),
    t.IsInstance: attrgetter("value", "type"),
    t.GetField: lambda node: (node.owner,),
    t.GetIndex: attrgetter("owner", "key"),
    t.SetField: attrgetter("owner", "value"),
    t.SetIndex: attrgetter("value", "owner", "key"),
    t.Progn: attrgetter("body"),
    t.Cond: _cond_parts,
    t.While: attrgetter("test", "body"),
    t.For: attrgetter("sequence", "body"),
    t.Assert: lambda node: (node.test, node.message) if node.message else (node.test,),
    t.Await: lambda node: (node.call,),
    t.Let: lambda node: (*map(_value, node.bindings), node.body),
    t.Lambda: lambda node: (*map(_value, node.defaults), node.body),
    t.Labels: lambda node: (*(local.function for local in node.functions), node.body),
    t.CallValue: lambda node: (node.function, *node.arguments),
    t.CallMethod: lambda node: (node.owner, *node.arguments),
    t.New: lambda node: (*node.arguments, node.definition.parent, *functions_of(node.definition)),
}


def parts(node: t.Expr) -> Sequence[t.Expr]:
    """The expressions directly inside a node, in the order written."""
    find = _PARTS.get(type(node))
    return find(node) if find else ()


def walk(node: t.Expr, into_functions: bool = True) -> Iterator[t.Expr]:
    """The node and all that is inside it, in the order written."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        if (find := _PARTS.get(kind := type(node))) and (into_functions or kind is not t.Lambda):
            pending += find(node)[::-1]
