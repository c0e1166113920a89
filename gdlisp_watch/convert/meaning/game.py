"""The classes of a project: their parents, their members, and what a name in one of them stands for."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from gdlisp_watch.convert.meaning.types import (
    CALLABLE,
    INT,
    SIGNAL,
    EnumType,
    Meta,
    Native,
    ScriptClass,
    Type,
)
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.reading.parser import parse
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.engine.api import ENUM_PREFIX, EngineApi, EngineFunction

_COLLECTIONS = ("Array", "Dictionary")
_RESOURCE_TYPES = {"tscn": "PackedScene", "scn": "PackedScene", "gdshader": "Shader", "json": "JSON"}
_TYPE_IN_HEADER = re.compile(r'\btype="(\w+)"(?: script_class="(\w+)")?')


class Files(Protocol):
    """The project. Paths start with `res://`."""

    def text(self, path: str) -> str | None: ...

    def path_of_uid(self, uid: str) -> str | None: ...

    def global_class(self, name: str) -> str | None:
        """The path of its script."""

    def autoload(self, name: str) -> str | None:
        """The path of its script, or else of its scene."""


class Declared(NamedTuple):
    owner: ScriptClass
    member: g.Member


class BuiltIn(NamedTuple):
    """A member of one of the engine's classes or types."""

    owner: Native
    type: Type | None
    is_constant: bool = False
    method: EngineFunction | None = None
    result: Type | None = None


class Game:
    def __init__(self, files: Files, api: EngineApi) -> None:
        self.files, self.api = files, api
        self._scripts: dict[str, g.Script | Refusal] = {}
        self._classes: dict[str, ScriptClass] = {}
        self._parents: dict[ScriptClass, Native | ScriptClass | None] = {}
        self._built_in: dict[tuple[str, str], BuiltIn | None] = {}

    def read(self, path: str, text: str | None = None) -> tuple[g.Script, ScriptClass]:
        """Raises Refusal."""
        if path not in self._scripts:
            try:
                text = self.files.text(path) if text is None else text
                if text is None:
                    raise Refusal(1, "this file cannot be read as UTF-8 text", code="bad-gdscript")
                self._scripts[path] = script = parse(text)
                self._classes[path] = ScriptClass(script.main, path)
            except Refusal as refusal:
                self._scripts[path] = refusal
        found = self._scripts[path]
        if isinstance(found, Refusal):
            raise found
        return found, self._classes[path]

    def script(self, path: str | None) -> ScriptClass | None:
        try:
            return self.read(path)[1] if path and path.endswith(".gd") else None
        except Refusal:
            return None

    def resolve(self, written: str, site: ScriptClass) -> str | None:
        if written.startswith("uid://"):
            return self.files.path_of_uid(written)
        folder = "" if written.startswith("res://") else posixpath.dirname(site.path.removeprefix("res://"))
        return "res://" + posixpath.normpath(posixpath.join(folder, written.removeprefix("res://")))

    def is_global(self, name: str) -> bool:
        return bool(self.files.global_class(name) or self.files.autoload(name))

    def resource_type(self, path: str) -> Type | None:
        """That of what `preload` gives."""
        extension = path.rpartition(".")[2]
        if extension == "gd":
            script = self.script(path)
            return script and Meta(script)
        if extension in _RESOURCE_TYPES:
            return Native(_RESOURCE_TYPES[extension])
        header = _TYPE_IN_HEADER.search(self.files.text(path if extension == "tres" else path + ".import") or "")
        return header and ((header[2] and self.script(self.files.global_class(header[2]))) or Native(header[1]))

    # Classes

    def parent(self, script_class: ScriptClass) -> Native | ScriptClass | None:
        if script_class not in self._parents:
            self._parents[script_class] = None  # A class may be made to extend itself.
            parent = self._find_parent(script_class)
            if not (isinstance(parent, ScriptClass) and script_class in self.lineage(parent)):
                self._parents[script_class] = parent
        return self._parents[script_class]

    def _find_parent(self, script_class: ScriptClass) -> Native | ScriptClass | None:
        written = script_class.node.extends
        if written is None:
            return Native("RefCounted")
        first, *inner = written.parts
        found: Native | ScriptClass | None
        if first.startswith('"'):
            found = self.script(self.resolve(first[1:], script_class))
        elif first in self.api.class_names:
            found = Native(first)
        else:
            found = self._class_named(script_class, first)
        for name in inner:
            found = self._as_class(self.member(found, name))
        return found

    def _class_named(self, site: ScriptClass, name: str) -> ScriptClass | None:
        path = self.files.global_class(name) or self.files.autoload(name)
        return self.script(path) if path else self._as_class(self.visible(site.outer or site, name))

    def _as_class(self, found: Declared | BuiltIn | None) -> ScriptClass | None:
        match found:
            case Declared(owner, g.Class(name=name)):
                return owner.classes[name]
            case Declared(owner, g.Field(value=g.Call(name="preload", arguments=[g.Literal(text=path)]))):
                return self.script(self.resolve(path, owner))
            case Declared(owner, g.Field(value=g.Name(name=name))) if name != found.member.name:
                return self.script(self.files.global_class(name)) or owner.classes.get(name)
        return None

    def lineage(self, start: Native | ScriptClass | None) -> Iterator[Native | ScriptClass | None]:
        """The class and its ancestors, up to the first that is the engine's, or that we do not know."""
        while isinstance(start, ScriptClass):
            yield start
            start = self.parent(start)
        yield start

    def is_known(self, script_class: ScriptClass) -> bool:
        """Whether we know all that it inherits."""
        return None not in self.lineage(script_class)

    def member(self, owner: Native | ScriptClass | None, name: str) -> Declared | BuiltIn | None:
        while isinstance(owner, ScriptClass):
            if member := owner.members.get(name):
                return Declared(owner, member)
            owner = self.parent(owner)
        if owner is None:
            return None
        if (owner.name, name) not in self._built_in:
            self._built_in[owner.name, name] = self._find_built_in(owner.name, name)
        return self._built_in[owner.name, name]

    def visible(self, site: ScriptClass, name: str) -> Declared | BuiltIn | None:
        """What a bare name in the class stands for, unless it is global."""
        found = self.member(site, name)
        while found is None and site.outer:
            site = site.outer
            found = self.member(site, name)
            if isinstance(found, BuiltIn) and not found.is_constant:
                found = None
        return found

    # The engine

    def engine_type(self, text: str) -> Type | None:
        """From the way that the engine's tables write it."""
        if text.startswith(ENUM_PREFIX):
            owner, _, name = text.removeprefix(ENUM_PREFIX).rpartition(".")
            return EnumType(Native(owner) if owner else None, name) if name.isidentifier() else INT
        name, _, elements = text.rstrip("]").partition("[")
        if name == "Variant":
            return None
        return Native(name, tuple(self.engine_type(each.strip()) for each in elements.split(",") if each))

    def _find_built_in(self, owner_name: str, name: str) -> BuiltIn | None:
        for each in self.api.owners(owner_name):
            owner = Native(each.name)
            if name in each.methods:
                result = each.methods[name].returns
                if result in _COLLECTIONS and (signature := self.api.signature(each.name, name)):
                    result = signature.returns
                return BuiltIn(owner, CALLABLE, method=each.methods[name], result=self.engine_type(result))
            if name in each.properties:
                written = each.properties[name]
                if written in _COLLECTIONS:
                    written = self.api.declared_property_type(each.name, name) or written
                return BuiltIn(owner, self.engine_type(written))
            if name in each.enums:
                return BuiltIn(owner, Meta(EnumType(owner, name)), True)
            if name in getattr(each, "signals", ()):
                return BuiltIn(owner, SIGNAL)
            if name in each.constants:
                return BuiltIn(owner, self._constant_type(owner, name), True)
        return None

    def _constant_type(self, owner: Native, name: str) -> Type:
        if engine_class := self.api.engine_class(owner.name):
            return next((EnumType(owner, enum) for enum, names in engine_class.enums.items() if name in names), INT)
        primitive = self.api.types[owner.name]
        return owner if "(" in primitive.constants[name] else EnumType(owner, min(primitive.enums))
