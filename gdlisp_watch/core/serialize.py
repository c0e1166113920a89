"""Definitions to text and back, so that a macro in another module can run them.

The tree is written flat, in prefix order. Its places go into a second text, so that moving code changes no fact.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Any

from gdlisp_watch.core import definitions, tree
from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.json_text import to_json
from gdlisp_watch.core.packing import pack_numbers, unpack_numbers
from gdlisp_watch.core.tree import GlobalName, Variable
from gdlisp_watch.syntax.spans import Span

_LIST, _INTEGER, _GLOBAL_NAME, _NEW_VARIABLE, _VARIABLE, _FIRST_NODE = range(6)
_CLASSES = {item for module in (tree, definitions) for item in vars(module).values() if isinstance(item, type)}
_NODES: list[type] = sorted(filter(is_dataclass, _CLASSES), key=attrgetter("__name__"))
_FIELDS = {node: [field.name for field in fields(node) if field.init and not field.kw_only] for node in _NODES}
_PLAIN = frozenset((str, bool, float, type(None)))


def _getter(names: list[str]) -> Callable[[Any], Sequence[object]]:
    if len(names) == 1:
        return lambda node: (getattr(node, names[0]),)
    return attrgetter(*names) if names else lambda _: ()


# A node's tag, whether its first field is its span, and how to get the other fields.
_LAYOUTS = {
    node: (tag, "span" in _FIELDS[node], _getter([name for name in reversed(_FIELDS[node]) if name != "span"]))
    for tag, node in enumerate(_NODES, _FIRST_NODE)
    if node is not Variable
}


def serialize(definition: Definition) -> tuple[str, str]:
    """The tree, and its places."""
    items: list[object] = []
    places: list[int] = []
    variables: dict[Variable, int] = {}
    pending: list[Any] = [definition]
    while pending:
        kind = type(value := pending.pop())
        if kind in _PLAIN:
            items.append(value)
        elif layout := _LAYOUTS.get(kind):
            tag, has_span, last_field_first = layout
            items.append(tag)
            if has_span:
                places += value.span[1:5]
            pending += last_field_first(value)
        elif kind is list:
            items += (_LIST, len(value))
            pending += reversed(value)
        elif kind is GlobalName:
            items += (_GLOBAL_NAME, *value)
        elif kind is int:
            items += (_INTEGER, value)
        elif kind is not Variable:
            items.append(value)
        elif value in variables:
            items += (_VARIABLE, variables[value])
        else:
            variables[value] = len(variables)
            items += (_NEW_VARIABLE, value.name)
            pending.append(value.type)
    return to_json(items), pack_numbers(places)


@lru_cache(maxsize=1024)
def deserialize(text: str, positions: str, file: str) -> Definition:
    """Cached, so that a shared macro is decoded and compiled once for all its users."""
    take = iter(json.loads(text)).__next__
    places = iter(unpack_numbers(positions, 4))
    variables: list[Variable] = []

    def read() -> Any:
        tag = take()
        if type(tag) is not int:
            return tag
        if tag >= _FIRST_NODE:
            node = _NODES[tag - _FIRST_NODE]
            return node(*[Span(file, *next(places)) if name == "span" else read() for name in _FIELDS[node]])
        if tag == _LIST:
            return [read() for _ in range(take())]
        if tag == _NEW_VARIABLE:
            variables.append(variable := Variable(take()))
            variable.type = read()
            return variable
        if tag == _VARIABLE:
            return variables[take()]
        return GlobalName(take(), take()) if tag == _GLOBAL_NAME else take()

    definition: Definition = read()
    return definition
