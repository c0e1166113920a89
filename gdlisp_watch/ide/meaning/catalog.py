"""Finds the entities of a whole project. It keeps what it has worked out, so it lasts no longer than its view."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.types import Enum, Named, StaticType, Type, plain
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import member_name, normalize
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.engine.game.declarations import Declaration as ScriptDeclaration
from gdlisp_watch.engine.game.scripts import outline_script
from gdlisp_watch.ide.meaning import script_entities as scripts
from gdlisp_watch.ide.meaning.engine_entities import built_ins, engine_entries, engine_members
from gdlisp_watch.ide.meaning.entity import Entity, Kind
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import on_line
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.repair import tokens_of
from gdlisp_watch.syntax.spans import start_of

CALLABLE: tuple[Kind, ...] = ("method", "function")
_MOST_MEANINGS = 32
_MOST_ANCESTORS = 50


class Catalog:
    def __init__(self, view: EditorView) -> None:
        self.view = view
        self.major = view.world.options.target.major
        self.meaning = lru_cache(_MOST_MEANINGS)(self._meaning)
        self._own_members = lru_cache(4 * _MOST_MEANINGS)(self._list_own_members)

    def forget(self) -> None:
        self.meaning.cache_clear()
        self._own_members.cache_clear()

    def _meaning(self, path: str) -> Meaning:
        text = self.view.text(path) or ""
        return Meaning(self.view, path, text, tokens_of(text, path))

    def _meaning_from(self, asker: Meaning, path: str) -> Meaning:
        return asker if path == asker.path else self.meaning(path)

    # Global names

    def definition(self, asker: Meaning, namespace: Namespace, name: t.GlobalName) -> Entity | None:
        if name.module == t.LIBRARY:
            return built_ins(self.major).get(name.name)
        meaning = self._meaning_from(asker, name.module)
        own = meaning.expander.names.own.get((namespace, name.name))
        return scripts.definition_entity(meaning, own) if own else None

    def file(self, path: str) -> Entity:
        """A module stands for its script."""
        path = source_of(path) if path.endswith(".gd") and self.view.is_module(source_of(path)) else path
        doc = self.meaning(path).expander.script_doc if self.view.is_module(path) else ""
        return Entity("file", path, doc=doc, place=start_of(path))

    def project_global(self, asker: Meaning, name: str) -> Entity | None:
        found = self.view.project_global(name)
        if found is None:
            return None
        if found.kind == "autoload":
            return self.file(found.path)._replace(kind="autoload", name=name, owner=found.path)
        if self.view.is_module(found.path):
            main = self._meaning_from(asker, found.path).typed.layout.main
            return self.definition(asker, "value", t.GlobalName(found.path, main.name)) if main else None
        lines = enumerate((self.view.text(found.path) or "").split("\n"), 1)
        named = (on_line(found.path, n, line.find(name) + 1, len(name)) for n, line in lines if "class_name" in line)
        place = next((span for span in named if span.column), start_of(found.path))
        return Entity("class", name, owner=found.path, place=place)

    # Members

    def members(self, asker: Meaning, type_: StaticType | None) -> Iterator[tuple[int, Entity]]:
        """Each with the distance of the class that has it. The overridden ones come too."""
        if isinstance(type_, Named) and isinstance(type_.type, Enum):
            yield from ((0, entry) for entry in self._entries(asker, type_.type))
            return
        holder = plain(type_.type if isinstance(type_, Named) else type_)
        for distance, (meaning, owner) in enumerate(self._lineage(asker, holder)):
            own = engine_members(asker.api, owner) if isinstance(owner, str) else self._own_members(meaning, owner)
            yield from ((distance, member) for member in own)

    def member(self, asker: Meaning, type_: StaticType | None, name: str, *likely: Kind) -> Entity | None:
        """By its name in GDScript. On Godot 3 several kinds may share one, and then the `likely` ones win."""
        found = [each for _, each in self.members(asker, type_) if name in self._spellings(each.name)]
        found = [each for each in found if each.kind in likely] or found[:1]
        member = None
        for each in reversed(found):
            member = each._replace(overrides=member) if each.kind == "method" and name != "_init" else each
        return member

    def shared_member(self, asker: Meaning, types: list[StaticType], name: str, *likely: Kind) -> Entity | None:
        """None if the name means one member in one of the types, and an unrelated one in another."""
        found = [member for type_ in types if (member := self.member(asker, type_, name, *likely))]
        is_one = len({each.identity for each in found}) == 1 or all(each.help for each in found)
        return found[0] if found and is_one else None

    def _spellings(self, name: str) -> tuple[str, str]:
        return normalize(name), member_name(name, self.major)

    def _lineage(self, meaning: Meaning, owner: Type | None) -> Iterator[tuple[Meaning, Type]]:
        """Each class as its own module knows it, where it has one."""
        for _ in range(_MOST_ANCESTORS):
            if not isinstance(owner, ScriptClass):
                yield from ((meaning, each.name) for each in meaning.api.owners(owner or ""))
                return
            meaning, owner = self._at_home(meaning, owner)
            yield meaning, owner
            owner = meaning.parent_of(owner)

    def _at_home(self, meaning: Meaning, owner: ScriptClass) -> tuple[Meaning, ScriptClass]:
        if owner.address and self.view.is_module(source := source_of(owner.address[0])):
            home = self._meaning_from(meaning, source)
            classes = (home.typed.layout.script, *home.bodies)
            return next(((home, each) for each in classes if each.address == owner.address), (meaning, owner))
        return meaning, owner

    def _list_own_members(self, meaning: Meaning, owner: ScriptClass) -> list[Entity]:
        body = meaning.bodies.get(owner)
        found = [scripts.member_entity(meaning, owner, member) for member in body.members] if body else []
        if owner is meaning.typed.layout.script:
            main = meaning.typed.layout.main
            offered = (own for own in meaning.expander.defined if not own.signature.is_macro)
            return found + [scripts.definition_entity(meaning, own) for own in offered if own.definition is not main]
        if body or not owner.address:
            return found
        if owner.address[0] == self.view.world.options.runtime_path:
            fields = (name for space, name in owner.members if space == "value" and not name.startswith("_"))
            return [Entity("field", name, owner=owner.title) for name in fields]
        path = owner.address[0]
        return [entity for each in self._hand_written(owner) for entity in scripts.hand_written_entities(path, each)]

    def _hand_written(self, owner: ScriptClass) -> list[ScriptDeclaration]:
        outline = outline_script(self.view.text(owner.address[0]) or "")
        for name in owner.address[1:]:
            if name not in outline.classes:
                return []
            outline = outline.classes[name]
        return outline.declarations

    def _entries(self, asker: Meaning, enum: Enum) -> list[Entity]:
        if not isinstance(enum.owner, ScriptClass):
            return engine_entries(asker.api, enum.owner or "", enum.name)
        meaning, owner = self._at_home(asker, enum.owner)
        candidates: list[object] = [*meaning.bodies[owner].members] if owner in meaning.bodies else []
        if owner is meaning.typed.layout.script:
            candidates += meaning.typed.definitions
        for each in candidates:
            # A name that the engine would refuse has got an underscore.
            if isinstance(each, (t.InnerEnum, d.EnumDefinition)) and normalize(each.name) == enum.name.rstrip("_"):
                return list(scripts.entry_entities(meaning, each))
        declared = (each for each in self._hand_written(owner) if each.name == enum.name) if owner.address else ()
        return [entry for each in declared for entry in scripts.hand_written_entries(owner.address[0], each)]
