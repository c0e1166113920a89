"""The strings that name a node, an input action, an animation or a member, by the call that they stand in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.analyze.checks.strings import NAMED_ARGUMENTS, Named
from gdlisp_watch.analyze.likely.kinds import Kind as LikelyKind
from gdlisp_watch.analyze.likely.kinds import title
from gdlisp_watch.analyze.likely.module_facts import LIBRARY_CONNECTORS
from gdlisp_watch.analyze.types import StaticType
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import member_name
from gdlisp_watch.engine.game.scenes import read_scene
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity, Kind
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import on_line
from gdlisp_watch.syntax.spans import Span, start_of

# The checks leave these alone, since it is no mistake to ask for what is not there.
_PROBES = {
    "get_node_or_null": "node", "has_node": "node", "has_method": "method", "has_signal": "signal", "get": "property",
    "has_animation": "animation", "has_action": "action",
}  # fmt: skip
_NAMING = NAMED_ARGUMENTS | {method: Named(what, ()) for method, what in _PROBES.items()}
_ALSO_OF_PLAIN_VALUES = ("call", "call_deferred", "callv", "rpc", "rpc_id", "get", "set")
_ANIMATION_FIELDS = ("animation", "current_animation", "assigned_animation", "autoplay")
_MEMBER_KINDS: dict[str, Kind] = {"signal": "signal", "method": "method", "property": "field"}


class NamingString(NamedTuple):
    what: str
    """An action, animation, signal, method, property, node or file."""
    literal: t.Literal
    owner: t.Expr
    """The object that has what it names."""
    may_be_data: bool = False
    """It is, if the owner turns out to be a dictionary or a function."""

    @property
    def name(self) -> str:
        """A path to a property goes on after a colon."""
        text = str(self.literal.value)
        return text.partition(":")[0] if self.what in ("property", "node") else text


def naming_strings(meaning: Meaning) -> Iterator[NamingString]:
    for node in meaning.nodes:
        for what, argument, owner in _named_operands(node, meaning.api.major):
            if isinstance(argument, t.CallEngine) and argument.name in ("StringName", "NodePath"):
                argument = argument.arguments[0] if argument.arguments else argument
            if isinstance(argument, t.Literal) and isinstance(argument.value, str):
                is_doubtful = isinstance(node, t.CallMethod) and node.name in _ALSO_OF_PLAIN_VALUES
                if not (is_doubtful and meaning.is_plain_value(owner)):
                    yield NamingString(what, argument, owner, is_doubtful)


def _named_operands(node: t.Expr, major: int) -> Iterator[tuple[str, t.Expr, t.Expr]]:
    match node:
        case t.CallMethod(name=name, arguments=arguments) if name in _NAMING:
            what, _, indexes = _NAMING[name]
            owner = arguments[0] if what == "property" and indexes == (1,) and arguments else node.owner
            yield from ((what, each, owner) for index, each in enumerate(arguments) if index in indexes)
            if major == 3 and what == "signal" and name != "emit_signal" and arguments[2:]:
                yield "method", arguments[2], arguments[1]
        case t.SetField(name=name) if name in _ANIMATION_FIELDS:
            yield "animation", node.value, node.owner
        case t.Call(function=t.GlobalName(module=t.LIBRARY, name=name), arguments=[owner, signal, *_]):
            yield from [("signal", signal, owner)] if name in LIBRARY_CONNECTORS else []
        case t.Yield(operands=[owner, signal]):
            yield "signal", signal, owner
        case t.CallEngine(name="Callable" | "funcref", arguments=[owner, method]):
            yield "method", method, owner
        case t.CallEngine(name="load", arguments=[path, *_]):
            yield "file", path, node


def named_by(catalog: Catalog, meaning: Meaning, string: NamingString) -> Entity | None:
    name = string.name
    if string.what in _MEMBER_KINDS:
        kind = _MEMBER_KINDS[string.what]
        found = catalog.shared_member(meaning, meaning.likely_types(string.owner), name, kind)
        return found if found and found.kind == kind and member_name(found.name, catalog.major) == name else None
    if string.what == "node":
        nodes = meaning.nodes_at(string.owner, name)
        return node_entity(meaning, name, nodes[0])._replace(place=_place(meaning, nodes[0])) if nodes else None
    found = next((each for _, each in candidates(catalog, meaning, string) if each.name == name), None)
    return found and found._replace(place=_place_of_name(meaning, found))


def candidates(catalog: Catalog, meaning: Meaning, string: NamingString) -> Iterator[tuple[int, Entity]]:
    """What the string may name, other than a node or a file, each with its distance."""
    if string.what in _MEMBER_KINDS:
        yield from _members(catalog, meaning, meaning.likely_types(string.owner), _MEMBER_KINDS[string.what])
    elif string.what == "action" and meaning.likely:
        own = catalog.view.game.actions()
        for name in meaning.likely.actions():
            yield name not in own, Entity("action", name, owner="res://project.godot" if name in own else "")
    elif string.what == "animation" and meaning.likely:
        for kind in meaning.kinds_of(string.owner):
            scene = (meaning.likely.definition(kind) or ("",))[0]
            yield from ((0, Entity("animation", name, owner=scene)) for name in meaning.likely.animations((kind,)))


def _members(catalog: Catalog, meaning: Meaning, types: list[StaticType], kind: Kind) -> Iterator[tuple[int, Entity]]:
    for type_ in types:
        yield from ((distance, each) for distance, each in catalog.members(meaning, type_) if each.kind == kind)


def node_entity(meaning: Meaning, path: str, node: LikelyKind) -> Entity:
    place = meaning.likely and meaning.likely.definition(node)
    return Entity("node", path, title(node), owner=place[0] if place else "")


def _place(meaning: Meaning, node: LikelyKind) -> Span | None:
    """The header of the node, in the scene that makes it."""
    if not (place := meaning.likely and meaning.likely.definition(node)):
        return None
    scene, path = place
    lines = (each.line for each in read_scene(meaning.view.read(scene) or b"").nodes if each.path == path)
    return on_line(scene, next(lines, 1), 1)


def _place_of_name(meaning: Meaning, entity: Entity) -> Span | None:
    if not entity.owner:
        return None
    starts = (f"{entity.name}=", f'"{entity.name}"=') if entity.kind == "action" else ()
    for number, line in enumerate(meaning.view.lines(entity.owner), 1):
        if line.startswith(starts) or (entity.kind == "animation" and f'"{entity.name}"' in line):
            return on_line(entity.owner, number, 1)
    return start_of(entity.owner)
