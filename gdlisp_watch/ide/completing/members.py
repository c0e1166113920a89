"""Completions after `@` and `:`, and the methods that a class can override."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.types import Named, StaticType
from gdlisp_watch.core import tree as t
from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.meaning.catalog import CALLABLE, Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.mentions import constructor
from gdlisp_watch.ide.meaning.module import Meaning, MemberNode, forms_around
from gdlisp_watch.ide.places import start
from gdlisp_watch.ide.repair import HOLE, Word
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol

_OF_A_CLASS = ("constant", "enum", "entry", "class")
_CLASSES = ("defclass", "defobject", "new")
_UNLIKELY = 100


def member_choices(catalog: Catalog, meaning: Meaning, word: Word) -> Iterator[Choice] | None:
    """None where no member's name belongs."""
    position = start(word.span)
    match forms_around(meaning.forms, position):
        case [*outer, ListForm(items=[Symbol(name="defn"), Symbol() as name, *rest]), _] if name.name == HOLE:
            is_method = any(head_name(each) in _CLASSES for each in outer)
            has_parameters = bool(rest) and rest[0].span.column > word.span.column
            return _overrides(catalog, meaning, word, has_parameters) if is_method else iter(())
        case [*_, ListForm(items=[Symbol(name="access-slot"), owner, name]), _] if is_symbol(name, HOLE):
            return _members(catalog, meaning, word, owner)
        case [*_, Symbol(name=text)] if text == ":" + HOLE:
            return _members(catalog, meaning, word, None)
    return None


def _members(catalog: Catalog, meaning: Meaning, word: Word, owner: Form | None) -> Iterator[Choice]:
    nodes = [node for node in meaning.nodes if isinstance(node, MemberNode) and node.name == HOLE]
    nodes = [node for node in nodes if node.name_span and node.name_span[3:5] == word.span[3:5]]
    types: list[StaticType] = next(filter(None, map(meaning.owners_of, nodes)), [])
    inside = meaning.class_at(start(word.span))
    if not types and inside and owner and is_symbol(owner, "self"):
        types = [inside]
    is_call = any(isinstance(node, (t.CallMethod, t.CallSuper)) for node in nodes)
    for type_ in types:
        is_class = isinstance(type_, Named)
        if isinstance(type_, Named) and is_call and not meaning.typed.rules.is_primitive(type_.type):
            yield Choice("new", constructor(catalog, meaning, type_))
        for distance, member in catalog.members(meaning, type_):
            if not is_class or member.is_static or member.kind in _OF_A_CLASS:
                # At the head of a list, a field may still lead to a method, as in `(@timer:start)`.
                is_unlikely = (member.kind in _OF_A_CLASS and not is_class) or member.is_virtual
                is_unlikely |= member.kind in CALLABLE and not is_call and bool(member.help)
                yield Choice(member.name, member, distance + _UNLIKELY * is_unlikely)


def _overrides(catalog: Catalog, meaning: Meaning, word: Word, has_parameters: bool) -> Iterator[Choice]:
    inside = meaning.class_at(start(word.span))
    members = list(catalog.members(meaning, inside))
    defined = {member.name for distance, member in members if distance == 0}
    if "_init" not in defined:
        members.insert(0, (1, Entity("method", "_init", parameters=(), is_virtual=True)))
    for distance, member in members:
        can_be = member.is_virtual if member.help else not member.is_static
        if member.kind == "method" and can_be and member.name not in defined:
            header = "" if has_parameters else f"{member.name} ({' '.join(member.parameters or ())})"
            yield Choice(member.name, member, distance, header)
