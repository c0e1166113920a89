"""The facts and the tags of a text scene or resource."""

from __future__ import annotations

from gdlisp_watch.analyze.likely.code_tags import beside, could_be_callback, word_tags
from gdlisp_watch.analyze.likely.facts import Facts, Tag, name_of
from gdlisp_watch.engine.game.scenes import ROOT, FileUse, Scene, SceneNode, read_scene

_CODE = (".gd", ".cs", ".tscn")


class SceneTree:
    """A scene's own nodes by their paths, without lines, so that most edits leave it equal to what it was."""

    def __init__(self, path: str, scene: Scene) -> None:
        def placed(use: FileUse | None) -> FileUse | None:
            return use and FileUse((use.path and beside(path, use.path)) or "", use.uid)

        self.is_whole = scene.whole
        self.nodes: dict[str, SceneNode] = {}
        self.users: dict[FileUse, list[str]] = {}
        """The nodes that attach each script, or instance each scene."""
        for node in scene.nodes:
            libraries = [(prefix, placed(use) or use) for prefix, use in node.libraries]
            node = node._replace(
                script=placed(node.script), instance=placed(node.instance), libraries=libraries, line=0
            )
            self.nodes[node.path] = node
            for use in (node.script, node.instance):
                if use:
                    self.users.setdefault(use, []).append(node.path)
        self.unique = {node.name: node.path for node in scene.nodes if node.unique}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SceneTree) and (self.is_whole, self.nodes) == (other.is_whole, other.nodes)


def scene_facts(path: str, data: bytes) -> tuple[Facts, set[str]]:
    scene = read_scene(data)
    tree = SceneTree(path, scene)
    scripts = [use for use in scene.files if use.type in ("Script", "GDScript") or use.path.lower().endswith(".gd")]
    facts: Facts = {"scene": tree, "connections": scene.connections, "scripts": scripts}
    instanced = {use.path for use in tree.users}
    tags: set[str] = set()
    for use in scene.files:
        if use.path.lower().endswith(_CODE) and (found := beside(path, use.path)):
            tags.update((Tag.USES + found, Tag.USES + name_of(found)))
            if found not in instanced and found.endswith(".tscn"):  # The value of an exported field.
                tags.add(Tag.LOADS + found)
    if path.endswith(".tscn"):
        tags.update(_node_tags(tree))
        if scene.uid:
            facts["uid"] = scene.uid
    tags.update(Tag.CALLS + each.method for each in scene.connections if could_be_callback(each.method))
    tags.update(Tag.HANDLES + each.signal for each in scene.connections)
    return facts, tags | word_tags("\n".join(scene.inner_scripts))


def _node_tags(tree: SceneTree) -> set[str]:
    tags = {Tag.GRAFTS + "%" + name for name in tree.unique}
    for path, node in tree.nodes.items():
        if path == ROOT:
            tags.add(Tag.ROOT + node.name)
        parent = tree.nodes.get(path.rpartition("/")[0] or ROOT)
        if not node.type and (node.script or node.animations or node.libraries or not node.instance):
            tags.add(Tag.GRAFTS + (ROOT if node.instance else node.name))
        if path != ROOT and (parent is None or not parent.type):
            tags.add(Tag.GRAFTS + node.name)
    return tags
