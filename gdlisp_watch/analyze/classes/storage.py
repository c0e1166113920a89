"""When fields get their first values, and how their accessors reach what they store."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import own_constructor, parts, walk

GROUPS = ("export_group", "export_subgroup", "export_category")
Access = t.GetField | t.SetField


def is_onready(field: t.Field) -> bool:
    return field.onready or any(annotation.name == "onready" for annotation in field.annotations)


def is_export(annotation: t.Annotation) -> bool:
    return annotation.name == t.EXPORT_HINTS or (annotation.name.startswith("export") and annotation.name not in GROUPS)


def computes_parent_arguments(body: t.Class) -> bool:
    start = _start_of_constructor(body)
    return start is not None and not all(isinstance(e, (t.Literal, t.Local, t.QuotedSymbol)) for e in start.arguments)


def may_skip_parent(body: t.Class) -> bool:
    """Whether its constructor calls the parent's only where it says so."""
    start = _start_of_constructor(body)
    return start is not None and not start.runs_parent


def _start_of_constructor(body: t.Class) -> t.InitParent | None:
    constructor = own_constructor(body)
    start = constructor.body.body[0] if constructor and isinstance(constructor.body, t.Progn) else None
    return start if isinstance(start, t.InitParent) else None


def storage_accesses(field: t.Field, body: t.Class) -> Iterator[Access]:
    """The nodes that run no accessor. A method that is named as one skips only itself, as in GDScript."""
    for function in filter(None, (field.getter, field.setter)):
        yield from (node for node in _accesses(field, function.body, True) if node.is_storage)
    for method in body.members:
        if isinstance(method, t.Method) and method.name in (field.getter_name, field.setter_name):
            kind = t.GetField if method.name == field.getter_name else t.SetField
            accesses = _accesses(field, method.function.body, False)
            is_only_accessor = not ((field.getter or field.getter_name) and (field.setter or field.setter_name))
            yield from (
                node
                for node in accesses
                if (isinstance(node, kind) or is_only_accessor) and (field.static or isinstance(node.owner, t.Self))
            )


def needs_second_variable(field: t.Field, major: int) -> bool:
    """A bare name skips only the accessor that it stands in, and none in a closure. On Godot 3 it skips both."""
    for function in filter(None, (field.getter, field.setter)):
        direct = [node for node in _accesses(field, function.body, False) if node.is_storage]
        if len(direct) < sum(node.is_storage for node in _accesses(field, function.body, True)):
            return True
        if major == 4 and function is field.setter and field.getter and not _only_reads(field.getter):
            if any(isinstance(node, t.GetField) for node in direct):
                return True
        elif major == 4 and function is field.getter and field.setter and _writes(function.body, field):
            return True
    return False


def _accesses(field: t.Field, node: t.Expr, into_functions: bool) -> list[Access]:
    return [each for each in walk(node, into_functions) if isinstance(each, Access) and each.name == field.name]


def _only_reads(getter: t.Lambda) -> bool:
    node = getter.body
    while isinstance(node, (t.Progn, t.Return)) and len(parts(node)) == 1:
        node = parts(node)[0]
    return isinstance(node, t.GetField) and node.is_storage


def _writes(body: t.Expr, field: t.Field) -> bool:
    """Assigning a part of it, such as a vector's `x`, assigns the whole too."""
    for node in walk(body):
        place: t.Expr | None = node if isinstance(node, (t.SetField, t.SetIndex)) else None
        while isinstance(place, (t.SetField, t.GetField, t.SetIndex, t.GetIndex)):
            if isinstance(place, Access) and place.is_storage and place.name == field.name:
                return True
            place = place.owner
    return False
