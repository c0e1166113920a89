"""What a text scene or resource says, on either engine. A file that cannot be read whole says less, and no more."""

import re
from typing import NamedTuple

from gdlisp_watch.engine.game.sections import Section, entries_of, items_of, read_sections, text_in
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, detect_encoding

ROOT = "."
_HEAD_BYTES = 200_000
"""So much is read of a file that is too large. It names the files that it uses first."""
_MOST_SECTIONS = 30_000
_REFERENCE = re.compile(r'(Ext|Sub)Resource\(\s*"?([^"\s)]*)')
_APPENDS_SOURCE = 16
_FRAMES = ("sprite_frames", "frames")


class FileUse(NamedTuple):
    """The path is as written. It is empty for a script or a resource that lies inside the scene."""

    path: str
    uid: str = ""
    type: str = ""
    line: int = 0


class SceneNode(NamedTuple):
    """A node with no type and no instance changes one that an instanced or inherited scene has."""

    path: str
    name: str
    type: str
    script: FileUse | None
    instance: FileUse | None
    unique: bool
    groups: list[str]
    animations: list[str]
    libraries: list[tuple[str, FileUse]]
    """The files that hold more of its animations, each with the prefix of their names."""
    line: int


class Connection(NamedTuple):
    signal: str
    source: str
    target: str
    method: str
    extra: int
    """How many more arguments the method gets than the signal has. It may be negative."""
    line: int


class Scene(NamedTuple):
    """A resource is a scene of one node."""

    uid: str
    whole: bool
    files: list[FileUse]
    nodes: list[SceneNode]
    connections: list[Connection]
    inner_scripts: list[str]
    """The text of each built-in script."""


def read_scene(data: bytes) -> Scene:
    is_cut = len(data) > MAX_SOURCE_BYTES
    mark, encoding = detect_encoding(data)
    text = data[len(mark) : _HEAD_BYTES if is_cut else None].decode(encoding, "replace").replace("\r\n", "\n")
    sections, is_whole = read_sections(text, _MOST_SECTIONS)
    if not sections or sections[0].tag not in ("gd_scene", "gd_resource"):
        return Scene("", False, [], [], [], [])
    return _Reader(sections).scene(is_whole and not is_cut and "\0" not in text)


def root_of(data: bytes) -> SceneNode | None:
    """Reads no further than it must. What the root's properties name stands before it."""
    second = data.find(b"\n[node ", data.find(b"\n[node ") + 1)
    nodes = read_scene(data[:second] if second > 0 else data).nodes or read_scene(data).nodes
    return nodes[0] if nodes else None


class _Reader:
    def __init__(self, sections: list[Section]) -> None:
        self._sections = sections
        self._is_whole = True
        self._files = {_id(each): _file_use(each) for each in sections if each.tag == "ext_resource"}
        self._inner = {_id(each): each for each in sections if each.tag == "sub_resource"}
        self._animations: dict[str, list[str]] = {}

    def scene(self, is_whole: bool) -> Scene:
        head = self._sections[0].attributes
        nodes = [self._node(each) for each in self._sections if each.tag in ("node", "resource")]
        connections = [_connection(each) for each in self._sections if each.tag == "connection"]
        sources = [each.properties["script/source"] for each in self._sections if "script/source" in each.properties]
        has_one_root = [index for index, node in enumerate(nodes) if node.path == ROOT] == [0]
        is_whole = is_whole and self._is_whole and has_one_root
        files, scripts = list(self._files.values()), list(map(text_in, sources))
        return Scene(text_in(head.get("uid", "")), is_whole, files, nodes, connections, scripts)

    def _node(self, section: Section) -> SceneNode:
        attributes, properties = section.attributes, section.properties
        name, parent = text_in(attributes.get("name", "")), text_in(attributes.get("parent", ""))
        is_resource = section.tag == "resource"
        instance = self._file(attributes.get("instance"))
        if "instance_placeholder" in attributes:
            instance = FileUse("")
        animations, libraries = (_animation_names(section), []) if is_resource else self._node_animations(properties)
        return SceneNode(
            ROOT if not parent else name if parent == ROOT else f"{parent}/{name}",
            name,
            text_in((self._sections[0].attributes if is_resource else attributes).get("type", "")),
            self._file(properties.get("script")),
            instance,
            properties.get("unique_name_in_owner") == "true",
            [text_in(group) for group in items_of(attributes.get("groups", ""))],
            animations,
            libraries,
            section.line,
        )

    def _file(self, value: str | None) -> FileUse | None:
        if value is None:
            return None
        reference = _REFERENCE.match(value)
        if reference and reference[1] == "Ext":
            self._is_whole &= reference[2] in self._files
            return self._files.get(reference[2], FileUse(""))
        return FileUse("")

    def _node_animations(self, properties: dict[str, str]) -> tuple[list[str], list[tuple[str, FileUse]]]:
        names: list[str] = []
        holders: list[tuple[str, str]] = []
        for key, value in properties.items():
            group, _, name = key.partition("/")
            if group == "anims":
                names.append(name)
            elif key == "libraries":
                holders += entries_of(value).items()
            elif group == "libraries" or (key in _FRAMES and _REFERENCE.match(value)):
                holders.append((name, value))
        libraries = []
        for library, value in holders:
            prefix, reference = library and library + "/", _REFERENCE.match(value)
            if reference and reference[1] == "Sub" and reference[2] in self._inner:
                if reference[2] not in self._animations:
                    self._animations[reference[2]] = _animation_names(self._inner[reference[2]])
                names += [prefix + name for name in self._animations[reference[2]]]
            else:
                libraries.append((prefix, self._file(value) or FileUse("")))
        return names, libraries


def _id(section: Section) -> str:
    return section.attributes.get("id", "").strip('"')


def _file_use(section: Section) -> FileUse:
    path, uid, type_ = (text_in(section.attributes.get(name, "")) for name in ("path", "uid", "type"))
    return FileUse(path, uid, type_, section.line)


def _animation_names(resource: Section) -> list[str]:
    """Those of an `AnimationLibrary`, or of `SpriteFrames`."""
    if "animations" in resource.properties:
        return [text_in(entries_of(each).get("name", "")) for each in items_of(resource.properties["animations"])]
    data = resource.properties.get("_data", "")
    return list(entries_of(data)) if data.startswith("{") else []


def _connection(section: Section) -> Connection:
    attributes = section.attributes
    signal, source, target, method = (text_in(attributes.get(name, "")) for name in ("signal", "from", "to", "method"))
    unbinds, flags = (_number(attributes.get(name, "")) for name in ("unbinds", "flags"))
    extra = len(items_of(attributes.get("binds", ""))) - unbinds + bool(flags & _APPENDS_SOURCE)
    return Connection(signal, source, target, method, extra, section.line)


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0
