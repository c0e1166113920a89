"""What an editor asks about a module whose text may be unsaved and half typed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from gdlisp_watch.analyze.likely.facts import Facts, Game, Member
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds, Place
from gdlisp_watch.analyze.likely.module_facts import ModuleFacts
from gdlisp_watch.analyze.likely.resolver import Resolver
from gdlisp_watch.analyze.likely.terms import Terms
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.game.actions import built_in_actions


class Likely:
    def __init__(self, module: TypedModule, game: Game) -> None:
        """Use it inside `on_deep_stack`, as the module itself."""
        self._terms = Terms(module)
        self._game = game
        own = _WithModule(game, module.script_path, ModuleFacts(self._terms).facts())
        self._resolver = Resolver(cast(Game, own))
        self.classes, self.nodes = self._resolver.classes, self._resolver.nodes

    def kinds_of(self, node: t.Expr) -> Kinds:
        return self._resolver.resolve(self._terms.of(node))

    def members(self, kinds: Kinds) -> dict[str, Member]:
        found = {name: member for kind in kinds for name, member in self.classes.members(kind).items()}
        return found | {name: Member("constant", "int") for kind in kinds if kind.enum for name in kind.enum[1]}

    def find(self, kinds: Kinds, path: str) -> Kinds:
        return self.nodes.find(kinds, path)

    def children(self, kinds: Kinds) -> list[str]:
        return _sorted(self.nodes.children(place) for place in self._places(kinds))

    def unique_names(self, kinds: Kinds) -> list[str]:
        return _sorted(self.nodes.unique_names(place) or () for place in self._places(kinds))

    def animations(self, kinds: Kinds) -> list[str]:
        return _sorted(self.nodes.animations(place) or () for place in self._places(kinds))

    def definition(self, kind: Kind) -> Place | None:
        """The scene that makes a node, and the node's path there."""
        layers = self.nodes.layers(kind.node)[0] if kind.node else []
        made = next((layer for layer in layers if layer.node.type or layer.node.instance), None)
        return made and (made.scene, made.node.path)

    def actions(self) -> list[str]:
        return [*self._game.actions(), *built_in_actions(self._game.api.major)]

    def _places(self, kinds: Kinds) -> list[Place]:
        return self.nodes.places(kinds) or []


class _WithModule:
    """The game, with one script's facts replaced."""

    def __init__(self, game: Game, script: str, facts: Facts) -> None:
        self._game, self._script, self._facts = game, script, facts

    def fact(self, file: str, key: str) -> Any:
        return self._facts.get(key) if file == self._script else self._game.fact(file, key)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._game, name)


def _sorted(groups: Iterable[Iterable[str]]) -> list[str]:
    return sorted({name for group in groups for name in group})
