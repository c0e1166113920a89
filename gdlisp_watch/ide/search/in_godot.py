"""The uses of an entity in Godot's own files: scenes, resources and hand-written scripts."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator

from gdlisp_watch.core.names import member_name
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.engine.game.scenes import ROOT, read_scene
from gdlisp_watch.engine.game.sections import Section, read_sections, text_in
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.paths import file_named
from gdlisp_watch.ide.places import on_line
from gdlisp_watch.ide.search.uses import Use
from gdlisp_watch.sync.paths import name_of
from gdlisp_watch.syntax.spans import Span

_MOST_SECTIONS = 1_000_000
_MOST_NESTED_SCENES = 30
_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(#.*)""")
# What comes before the name on its line.
_CONNECTED = {"method": ('method="', "to"), "signal": ('signal="', "from")}
_NODE_PATHS = re.compile(r'^\[node .*\bnode_paths=\w+\([^)]*"$')
_TRACK = {"field": re.compile(r'NodePath\("[^"]*:$'), "method": re.compile(r'"method": &?"$')}


class GodotSearch:
    def __init__(self, catalog: Catalog, asker: str, target: Entity) -> None:
        self._catalog, self._view, self._target = catalog, catalog.view, target
        self._asker = catalog.meaning(asker)
        self._word = member_name(target.name, catalog.major)
        self._pattern = re.compile(rf"(?<!\w){re.escape(self._word)}(?!\w)")

    def uses(self) -> Iterator[Use]:
        target = self._target
        if target.is_local or target.kind in ("macro", "form", "file", "node", "action", "animation"):
            return
        for path, text in self._view.hand_written_scripts():
            yield from self._in_script(path, text) if target.origin.place and self._word in text else ()
        for path in self._view.scenes():
            text = self._view.raw_text(path) or ""
            yield from self._in_scene(path, re.sub(r"\r\n?", "\n", text)) if self._word in text else ()

    def _occurrences(self, path: str, text: str) -> Iterator[tuple[Span, str, str]]:
        """Each with the rest of its line, before it and after it."""
        for number, line in enumerate(text.split("\n"), 1):
            for found in self._pattern.finditer(line):
                yield (
                    on_line(path, number, found.start() + 1, len(found[0])),
                    line[: found.start()],
                    line[found.end() :],
                )

    # Hand-written scripts

    def _in_script(self, path: str, text: str) -> Iterator[Use]:
        """We do not infer types there, so this goes by the words."""
        target, home = self._target, self._target.origin.place
        assert home is not None
        is_heir = self._is_in(path)
        knows_home = is_heir or any(word in text for word in self._names_of(home.file))
        if not knows_home and (not target.is_member or path.startswith("res://addons/")):
            return
        code = _STRING_OR_COMMENT.sub(lambda found: "" if found[1] else found[0], text)
        for span, before, after in self._occurrences(path, code):
            is_string = before[-1:] in ("'", '"') and after[:1] == before[-1]
            is_global = target.kind == "class" and self._view.project_global(self._word)
            if is_heir or is_global or is_string or before.endswith("."):
                obstacle = "is in a hand-written script: change that one yourself, first"
                yield Use(span, "gdscript", span[:3] == home[:3], obstacle, knows_home)

    def _names_of(self, module: str) -> Iterator[str]:
        names = self._view.world.names
        yield name_of(script_of(module))
        for name in (*names.autoloads, *names.classes.keys()):
            found = self._view.project_global(name)
            if found and module in (found.path, self._script_at(found.path, ROOT)):
                yield name

    def _is_in(self, script: str) -> bool:
        """Whether that script's class has the target, of its own or from a parent."""
        type_ = self._asker.class_of_script([script_of(script)])
        member = self._catalog.member(self._asker, type_, self._word, self._target.kind)
        return member is not None and member.identity == self._target.identity

    # Scenes and resources

    def _in_scene(self, path: str, text: str) -> Iterator[Use]:
        kind = self._target.kind
        sections, is_whole = read_sections(text, _MOST_SECTIONS)
        lines = [section.line for section in sections]
        for span, before, after in self._occurrences(path, text):
            section = sections[bisect_right(lines, span.line) - 1] if sections and is_whole else None
            if section is None:
                yield Use(span, obstacle="is in a file that cannot be read whole", is_sure=False)
            elif kind in _CONNECTED and section.tag == "connection" and before.endswith(_CONNECTED[kind][0]):
                yield from self._if_of(
                    span, self._script_at(path, text_in(section.attributes.get(_CONNECTED[kind][1], "")))
                )
            elif kind == "field" and ((not before and after.lstrip().startswith("=")) or _NODE_PATHS.match(before)):
                yield from self._if_of(span, self._script_in(path, sections, section))
            elif kind in _TRACK and _TRACK[kind].search(before) and self._target.place:
                yield Use(span, obstacle="may be a use in an animation, or in another path to a member", is_sure=False)
            elif kind == "class" and before.endswith('script_class="') and self._view.project_global(self._word):
                yield Use(span, "gdscript")

    def _if_of(self, span: Span, script: str | None) -> Iterator[Use]:
        if script and self._is_in(script):
            yield Use(span, "gdscript")

    def _script_in(self, path: str, sections: list[Section], section: Section) -> str | None:
        if section.tag == "node":
            nodes = read_scene(self._view.read(path) or b"").nodes
            return next((self._script_at(path, node.path) for node in nodes if node.line == section.line), None)
        wanted = re.match(r'ExtResource\(\s*"?([^"\s)]*)', section.properties.get("script", ""))
        for each in sections:
            if wanted and each.tag == "ext_resource" and each.attributes.get("id", "").strip('"') == wanted[1]:
                uid, written = (text_in(each.attributes.get(name, "")) for name in ("uid", "path"))
                return self._file(path, uid, written)
        return None

    def _script_at(self, scene: str, node_path: str, depth: int = 0) -> str | None:
        """A node may get its script from the scene that it, or a node above it, is an instance of."""
        if not scene.endswith(".tscn") or depth > _MOST_NESTED_SCENES:
            return None
        nodes = {node.path: node for node in read_scene(self._view.read(scene) or b"").nodes}
        if (node := nodes.get(node_path)) and node.script:
            return self._file(scene, node.script.uid, node.script.path)
        parts = [] if node_path == ROOT else node_path.split("/")
        for count in reversed(range(len(parts) + 1)):
            holder = nodes.get("/".join(parts[:count]) or ROOT)
            if holder and holder.instance and (inner := self._file(scene, holder.instance.uid, holder.instance.path)):
                return self._script_at(inner, "/".join(parts[count:]) or ROOT, depth + 1)
        return None

    def _file(self, holder: str, uid: str, path: str) -> str | None:
        return next(filter(None, (file_named(self._view, holder, each) for each in (uid, path) if each)), None)
