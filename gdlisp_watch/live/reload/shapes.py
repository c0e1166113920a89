"""What a reload depends on in a script's text: its classes' members, and the shapes of its lambdas."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

import tree_sitter_gdscript
from tree_sitter import Language, Node, Parser

_FUNCTIONS = ("function_definition", "constructor_definition")
_BINDERS = {"variable_statement": "name", "const_statement": "name", "for_statement": "left"}
_CALL_AND_DROP = ("map", "filter", "reduce", "any", "all", "sort_custom", "bsearch_custom", "find_custom")
_VALUE_NAMES = {
    *("Vector2", "Vector2i", "Vector3", "Vector3i", "Vector4", "Vector4i", "Rect2", "Rect2i", "Color", "Quaternion"),
    *("PI", "TAU", "INF"),
}


class Field(NamedTuple):
    type: str
    value: str
    is_static: bool
    is_onready: bool
    is_literal: bool
    """Whether its value names nothing of the project's, so that it means the same in any version."""
    makes_lambda: bool


class Lambda(NamedTuple):
    """The engine gives a living lambda new code only if this is unchanged, and its place among its siblings."""

    captures: tuple[str, ...]
    uses_self: bool
    parameters: int
    inner: tuple[Lambda, ...]


class Function(NamedTuple):
    own_words: tuple[bytes, ...]
    """Its tokens, without those of its lambdas."""
    lambdas: tuple[Lambda, ...]
    keeps_lambdas: bool
    """Whether any of them may outlive the call."""


class ClassShape(NamedTuple):
    parent: str
    fields: dict[str, Field]
    constants: dict[str, str]
    functions: dict[str, Function]
    """Under "" are the fields' values."""
    signals: dict[str, str]
    end: int
    """The number of lines up to its end."""
    indent: str


def shapes_of(text: str, global_names: Container[str]) -> dict[tuple[str, ...], ClassShape]:
    """By the names of inner classes that lead to each."""
    return dict(_Reader(text, global_names).classes())


@cache
def _language() -> Language:
    return Language(tree_sitter_gdscript.language())


def _text(node: Node | None) -> str:
    return (node.text or b"").decode() if node else ""


def _part(node: Node, name: str) -> str:
    return _text(node.child_by_field_name(name))


def _walk(node: Node, into_lambdas: bool = True) -> Iterator[Node]:
    pending = node.children[::-1]
    while pending:
        yield (node := pending.pop())
        if into_lambdas or node.type != "lambda":
            pending += node.children[::-1]


class _Reader:
    def __init__(self, text: str, global_names: Container[str]) -> None:
        self._lines = text.split("\n")
        self._root = Parser(_language()).parse(text.encode()).root_node
        self._global_names = global_names
        self._statics: set[str] = set()

    def classes(self) -> Iterator[tuple[tuple[str, ...], ClassShape]]:
        pending: list[tuple[tuple[str, ...], Node, str]] = [((), self._root, "")]
        for names, body, parent in pending:
            members = [each for each in body.named_children if each.type != "comment"]
            self._statics = {_part(each, "name") for each in members if _needs_no_self(each)}
            yield names, self._class(members, parent)
            for each in members:
                if each.type == "class_definition" and (inner := each.child_by_field_name("body")):
                    pending.append(((*names, _part(each, "name")), inner, _part(each, "extends")))

    def _class(self, members: list[Node], parent: str) -> ClassShape:
        def of(*kinds: str) -> dict[str, Node]:
            return {_part(each, "name") or "_init": each for each in members if each.type in kinds}

        parents = [_text(each) for each in members if each.type == "extends_statement"]
        parents += [_part(each, "extends") for each in members if each.type == "class_name_statement"]
        constants = {name: _text(each) for name, each in of("const_statement").items()}
        for enum in (each for each in members if each.type == "enum_definition"):
            entries = [_part(each, "left") for each in _walk(enum) if each.type == "enumerator"]
            constants |= dict.fromkeys([_part(enum, "name")] if _part(enum, "name") else entries, _text(enum))
        fields = of("variable_statement")
        functions = {name: self._function([each]) for name, each in of(*_FUNCTIONS).items()}
        last = members[-1] if members else self._root
        line = self._lines[last.start_point.row]
        return ClassShape(
            parent or "".join(parents),
            {name: _field(each) for name, each in fields.items()},
            constants,
            functions | {"": self._function(list(fields.values()))},
            {name: _text(each) for name, each in of("signal_statement").items()},
            last.end_point.row + (last.end_point.column > 0),
            line[: len(line) - len(line.lstrip())],
        )

    def _function(self, nodes: list[Node]) -> Function:
        parts = [part for node in nodes for part in _walk(node, into_lambdas=False)]
        words = tuple(part.text or b"" for part in parts if part.type != "comment" and _is_token(part))
        lambdas = [part for part in parts if part.type == "lambda"]
        known = {name for node in nodes for name in _bound_in(node)}
        shapes = tuple(self._lambda(each, known) for each in lambdas)
        return Function(words, shapes, not all(map(_is_called_and_dropped, lambdas)))

    def _lambda(self, node: Node, outer: set[str]) -> Lambda:
        parts = list(_walk(node))
        own = {name for each in (node, *parts) if each.type == "lambda" for name in _bound_in(each)}
        used = [name for name in dict.fromkeys(_text(each) for each in parts if _is_variable(each)) if name not in own]
        is_member = [
            name not in outer and name not in self._statics and name not in self._global_names for name in used
        ]
        uses_self = any(each.type == "get_node" for each in parts) or any(
            member and not name.lstrip("_")[:1].isupper() for name, member in zip(used, is_member, strict=True)
        )
        inner = (each for each in _walk(node, into_lambdas=False) if each.type == "lambda")
        return Lambda(
            tuple(name for name in used if name in outer),
            uses_self,
            len(_parameters(node)),
            tuple(self._lambda(each, outer | _bound_in(node)) for each in inner),
        )


def _field(node: Node) -> Field:
    value = node.child_by_field_name("value")
    kinds = {each.type for each in (value, *_walk(value))} if value else set()
    names = {_text(each) for each in (value, *_walk(value)) if _is_variable(each)} if value else set()
    annotations = [_text(each) for each in node.children if each.type == "annotations"]
    return Field(
        _part(node, "type").removeprefix(":="),
        _text(value),
        _needs_no_self(node),
        "@onready" in "".join(annotations),
        bool(value) and kinds.isdisjoint(("attribute_call", "get_node", "lambda")) and names <= _VALUE_NAMES,
        "lambda" in kinds,
    )


def _needs_no_self(member: Node) -> bool:
    return member.type == "const_statement" or any(each.type == "static_keyword" for each in member.children)


def _is_token(node: Node) -> bool:
    return node.type == "string" or node.child_count == 0


def _is_variable(node: Node) -> bool:
    """As opposed to a member's name after a dot, or a type."""
    if node.type != "identifier" or node.parent is None or node.parent.type == "type":
        return False
    before = (node.parent if node.parent.type in ("attribute_call", "attribute_subscript") else node).prev_sibling
    return before is None or before.type != "."


def _parameters(function: Node) -> list[str]:
    found = function.child_by_field_name("parameters")
    written = [each for each in found.named_children if each.type != "comment"] if found else []
    return [_text(each.named_children[0] if each.named_children else each) for each in written]


def _bound_in(function: Node) -> set[str]:
    parts = list(_walk(function, into_lambdas=False))
    names = {_part(each, _BINDERS[each.type]) for each in parts if each.type in _BINDERS}
    names |= {_text(each.named_children[0]) for each in parts if each.type == "pattern_binding"}
    return names.union(_parameters(function))


def _is_called_and_dropped(function: Node) -> bool:
    call = function.parent and function.parent.parent
    return call is not None and call.type == "attribute_call" and _text(call.named_children[0]) in _CALL_AND_DROP
