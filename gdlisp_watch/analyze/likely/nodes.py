"""The nodes that the scenes put around a script, through instances and inherited scenes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.analyze.likely.classes import Classes
from gdlisp_watch.analyze.likely.facts import Game, Tag, name_of
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds, Place
from gdlisp_watch.analyze.likely.scene_facts import SceneTree
from gdlisp_watch.engine.game.scenes import ROOT, FileUse, SceneNode

_MOST_PLACES = 64
_DEEPEST_INSTANCE = 32
_MOST_SCENES_ABOVE = 500


class Layer(NamedTuple):
    """What one scene says of a node."""

    scene: str
    node: SceneNode


class Missing(NamedTuple):
    """The step of a path that leads nowhere."""

    parent: Place
    name: str


class Nodes:
    def __init__(self, game: Game, classes: Classes) -> None:
        self._game, self._classes = game, classes
        self._layers: dict[Place, tuple[list[Layer], bool]] = {}
        self._attached: dict[str, list[Place] | None] = {}

    def tree(self, scene: str) -> SceneTree | None:
        tree: SceneTree | None = self._game.fact(scene, "scene")
        return tree

    def layers(self, place: Place, depth: int = 0) -> tuple[list[Layer], bool]:
        """From the outermost scene inwards, and whether those are all."""
        if place not in self._layers:
            self._layers[place] = [], False  # What a scene that instances itself sees.
            tree = self.tree(place[0])
            if tree and depth < _DEEPEST_INSTANCE:
                self._layers[place] = self._find_layers(place, tree, depth)
        return self._layers[place]

    def _find_layers(self, place: Place, tree: SceneTree, depth: int) -> tuple[list[Layer], bool]:
        scene, path = place
        own = tree.nodes.get(path)
        layers = [Layer(scene, own)] if own else []
        if own and own.type:
            return layers, tree.is_whole
        for above, rest in _splits(path):
            if (node := tree.nodes.get(above)) and node.instance:
                inner, is_whole = self.layers((self._file(node.instance), rest), depth + 1)
                if inner or not is_whole:
                    return layers + inner, is_whole and tree.is_whole
        return layers, tree.is_whole and not own

    def kind_at(self, place: Place) -> Kind | None:
        """None if there surely is no such node."""
        layers, is_whole = self.layers(place)
        if not layers:
            return None if is_whole else Kind("", node=place)
        base = layers[-1].node.type
        base = base if is_whole and self._game.api.engine_class(base) else ""
        use = next((layer.node.script for layer in layers if layer.node.script), None)
        if use is None:
            return Kind(base, is_exact=True, node=place)
        script = self._file(use), ""
        is_known = self._classes.lineage(script).base
        return Kind(base if is_known else "", script if script[0] else None, is_exact=True, node=place)

    def places(self, kinds: Kinds) -> list[Place] | None:
        """Where these objects stand in scenes. None if we cannot tell."""
        found: list[Place] = []
        for kind in kinds:
            if kind.node:
                found.append(kind.node)
            elif kind.script and not kind.is_exact and (attached := self._attaching(kind)):
                found += attached
            else:
                return None
        return found if 0 < len(found) <= _MOST_PLACES else None

    def _attaching(self, kind: Kind) -> list[Place] | None:
        assert kind.script
        found: list[Place] = []
        for address in (kind.script, *self._classes.descendants(kind.script)):
            places = address and (self.users(address[0]) if not address[1] else [])
            if places is None:
                return None
            found += places
        return found

    def users(self, file: str) -> list[Place] | None:
        """The nodes that attach a script or instance a scene. None if a damaged scene may hold more."""
        if file not in self._attached:
            game = self._game
            # By its name too, for a scene that knows a moved file by its uid.
            namesakes = game.tagged(Tag.USES + name_of(file))
            scenes = sorted(namesakes if len(namesakes) <= _MOST_PLACES else game.tagged(Tag.USES + file))
            found: list[Place] | None = [] if len(scenes) <= _MOST_SCENES_ABOVE else None
            for scene in scenes:
                tree = self.tree(scene) if found is not None and scene.endswith(".tscn") else None
                if tree and found is not None:
                    uses = [use for use in tree.users if name_of(use.path) == name_of(file) and self._file(use) == file]
                    found += ((scene, path) for use in uses for path in tree.users[use])
                    found = found if tree.is_whole else None
            self._attached[file] = found
        return self._attached[file]

    def follow(self, place: Place, path: str) -> Place | Missing | None:
        """None if the path leaves what we know."""
        scene, at = place
        if path.startswith("/"):
            return None
        for name in path.partition(":")[0].split("/"):
            if name == "..":
                if at == ROOT:
                    return None
                at = at.rpartition("/")[0] or ROOT
            elif name.startswith("%"):
                unique = self.unique_names((scene, at))
                if unique is None or name[1:] not in unique:
                    return None if unique is None else Missing((scene, at), name)
                at = unique[name[1:]]
            elif name not in ("", "."):
                if self.kind_at((scene, _join(at, name))) is None:
                    return Missing((scene, at), name)
                at = _join(at, name)
        return scene, at

    def find(self, kinds: Kinds, path: str) -> Kinds:
        """The nodes at a path from these objects, in the scenes that have one there."""
        found = [self.follow(place, path) for place in self.places(kinds) or ()]
        if None in found:
            return ()
        nodes = (self.kind_at(each) for each in found if each and not isinstance(each, Missing))
        return tuple(node for node in nodes if node)

    def unique_names(self, place: Place) -> dict[str, str] | None:
        """The path of each node that `%name` finds from here. None if there may be more."""
        layers, is_whole = self.layers(place)
        names: dict[str, str] = {}
        for scene, node in layers:
            root = place[1] if node.path == ROOT else place[1].removesuffix(node.path).rstrip("/") or ROOT
            if tree := self.tree(scene):
                names |= {name: _join(root, path) for name, path in tree.unique.items()}
        # A node that an inherited scene adds also finds those of the scene that it inherits.
        for scene, _ in self.layers((place[0], ROOT))[0]:
            if tree := self.tree(scene):
                names = tree.unique | names
        return names if is_whole else None

    def below(self, place: Place, depth: int = 0) -> Iterator[str]:
        """The paths from a node to those below it, perhaps more than once."""
        scene, path = place
        tree = self.tree(scene)
        if tree is None or depth > _DEEPEST_INSTANCE:
            return
        prefix = "" if path == ROOT else path + "/"
        yield from (each.removeprefix(prefix) for each in tree.nodes if each != ROOT and each.startswith(prefix))
        for above, rest in _splits(path):
            if (node := tree.nodes.get(above)) and node.instance and self._file(node.instance) != scene:
                yield from self.below((self._file(node.instance), rest), depth + _DEEPEST_INSTANCE // 8)

    def children(self, place: Place) -> list[str]:
        return sorted({path for path in self.below(place) if "/" not in path})

    def animations(self, place: Place) -> list[str] | None:
        """Those of an `AnimationPlayer`, or of an animated sprite. None if it may have more."""
        layers, is_whole = self.layers(place)
        names: list[str] = []
        for _, node in layers:
            names += node.animations
            for prefix, use in node.libraries:
                library = self.tree(self._file(use))
                if library is None or not library.is_whole:
                    return None
                names += [prefix + name for name in library.nodes[ROOT].animations]
        return names if is_whole else None

    def is_changed_elsewhere(self, place: Place) -> bool:
        """Whether another scene may give this node a script or animations, or code may put another in its place."""
        name = place[1].rpartition("/")[2]
        return self.is_grafted(place, name) or bool(self._game.tagged(Tag.NAMES + name))

    def is_grafted(self, place: Place, name: str) -> bool:
        """Whether a scene that instances or inherits this one adds or changes a node of that name."""
        grafters = set(self._game.tagged(Tag.GRAFTS + name))
        scenes = [place[0]] if grafters - {place[0]} else []
        for scene in scenes:
            above = set(self._game.tagged(Tag.USES + scene))
            if above & grafters or len(scenes) > _MOST_SCENES_ABOVE:
                return True
            scenes += sorted(above.difference(scenes))
        return False

    def _file(self, use: FileUse) -> str:
        return (use.path and self._game.locate(use.path, use.uid)) or ""


def _join(path: str, rest: str) -> str:
    return rest if path == ROOT else path if rest == ROOT else f"{path}/{rest}"


def _splits(path: str) -> Iterator[tuple[str, str]]:
    """The node and each one above it, with the way from there back down."""
    names = [] if path == ROOT else path.split("/")
    for count in range(len(names), -1, -1):
        yield "/".join(names[:count]) or ROOT, "/".join(names[count:]) or ROOT
