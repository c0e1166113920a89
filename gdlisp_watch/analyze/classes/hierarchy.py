"""Classes and their members: this module's, those of imported modules, and those of hand-written scripts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from gdlisp_watch.analyze.classes.engine_members import engine_member
from gdlisp_watch.analyze.classes.hand_written import HandWrittenClass, is_script
from gdlisp_watch.analyze.classes.imported import ImportedClass
from gdlisp_watch.analyze.classes.script_class import Member as Member
from gdlisp_watch.analyze.classes.script_class import ScriptClass as ScriptClass
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Type, type_text
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.engine.api import ENUM_PREFIX, EngineApi, EngineClass
from gdlisp_watch.engine.game.scripts import outline_script
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.text import decode


class Hierarchy:
    def __init__(self, api: EngineApi, recorder: Recorder, runtime_path: str) -> None:
        self.api = api
        self.recorder = recorder
        self._runtime_path = runtime_path
        self.known: dict[tuple[str, ...], ScriptClass | None] = {}
        """By address. The module's own classes are put here."""

    def at(self, address: Sequence[str], settled: bool = False, needed_by: Span | None = None) -> Type | None:
        """The class at an address, or the engine class of that one name.

        A module's classes are only known if it is imported, or `settled` by being the parent of something that is.
        With `needed_by` it becomes an import.
        """
        key = tuple(address)
        path, source = key[0], source_of(key[0])
        if not path.startswith("res://"):
            return path or None
        if key in self.known:
            return self.known[key]
        if path == self._runtime_path:
            return None
        if len(key) > 1:
            outer = self.at(key[:-1], settled, needed_by)
            if not isinstance(outer, ScriptClass):
                return None
            self.known[key] = None  # What a constant that names itself sees.
            self.known[key] = self._inner_class(outer, key[-1], settled, needed_by)
        elif self.recorder.is_module(source):
            if needed_by:
                self.recorder.require(source, needed_by)
            if not (settled or source in self.recorder.imports):
                return None
            self.known[key] = self._imported(key)
        else:
            text = self._text(path) if is_script(path) else None
            found = (
                None if text is None else HandWrittenClass(self, key, outline_script(text), None, settled, needed_by)
            )
            self.known[key] = found
        return self.known[key]

    def _imported(self, address: Sequence[str]) -> ImportedClass:
        return ImportedClass(self.recorder, address, partial(self.at, settled=True))

    def _inner_class(self, outer: ScriptClass, name: str, settled: bool, needed_by: Span | None) -> ScriptClass | None:
        """It may be inherited, renamed, or named by a constant, and so have another address."""
        address = (*outer.address, name)
        if isinstance(outer, HandWrittenClass) and name in outer.outline.classes:
            return HandWrittenClass(self, address, outer.outline.classes[name], outer, settled, needed_by)
        own = outer.own_member("value", name) if isinstance(outer, ImportedClass) else None
        if own and own.kind == "class" and own.identifier in ("", name):
            return self._imported(address)
        text = self.member_type(outer, name)
        found = self.at(text.split("::"), settled, needed_by) if text.startswith("res://") else None
        return found if isinstance(found, ScriptClass) else None

    def member_type(self, owner: Type, name: str) -> str:
        """A signature's text for the inner class or the enum of this name, or for the one that a constant names."""
        member = self.find(owner, "value", name)
        if member is None:
            return ""
        if isinstance(member.owner, str):
            owners = self.api.owners(member.owner)
            return next((f"{ENUM_PREFIX}{each.name}.{name}" for each in owners if name in each.enums), "")
        signature, holder = member.signature, type_text(member.owner)
        if signature.kind == "class":
            return f"{holder}::{signature.identifier or name}"
        if signature.kind == "enum":
            return f"{ENUM_PREFIX}{holder}.{signature.identifier or name}"
        return signature.type.removeprefix("class ") if signature.type.startswith("class ") else ""

    def inner_type(self, outer: str, name: str) -> str:
        """As `member_type`, from a text. In a class that is out of sight, any name is taken for an inner class."""
        if outer == DYNAMIC:
            return f"{ENUM_PREFIX}{outer}.{name}"
        if outer.startswith(ENUM_PREFIX):
            return ""
        owner = self.at(outer.split("::"))
        text = self.member_type(owner, name) if owner else ""
        return text or ("" if self.is_known(owner) else f"{outer}::{name}")

    def type_named(self, text: str) -> Type | None:
        """The type that a signature gives, where it is one that we know."""
        if text.startswith("res://"):
            return self.at(text.split("::"))
        api = self.api
        if text.startswith(ENUM_PREFIX):
            return "int"
        if text.endswith("]"):
            return text.partition("[")[0]
        return text if text in api.type_names or text in (VOID, DYNAMIC) or api.engine_class(text) else None

    def is_generated(self, script_class: ScriptClass) -> bool:
        path = script_class.address[0] if script_class.address else self._runtime_path
        return path == self._runtime_path or self.recorder.is_module(source_of(path))

    def autoload(self, name: str) -> Type | None:
        found = self.recorder.project_global(name)
        path = found.path if found else ""
        path = script_of(self.recorder.root_script(path) if path.endswith(".tscn") else path)
        return self.at([path]) if is_script(path) else None

    def _text(self, path: str) -> str | None:
        data = self.recorder.read(path)
        try:
            return None if data is None else decode(data, path)
        except CompileError:
            return None

    def lineage(self, type_: Type | None) -> Iterator[Type | None]:
        """The class and its parents, ending with an engine class, or with None."""
        seen: set[ScriptClass] = set()
        while isinstance(type_, ScriptClass) and type_ not in seen:
            seen.add(type_)
            yield type_
            type_ = type_.parent
        yield type_ if isinstance(type_, str) else None

    def base(self, type_: Type | None) -> str | None:
        """The engine class or primitive type at the root."""
        if isinstance(type_, ScriptClass) and type(type_.parent) is str:
            return type_.parent
        *_, root = self.lineage(type_)
        return root if isinstance(root, str) else None

    def is_known(self, type_: Type | None) -> bool:
        """Whether we see every member that it has."""
        return all(isinstance(each, str) or (each and each.is_whole) for each in self.lineage(type_))

    def is_abstract(self, type_: Type | None) -> bool:
        """Whether a script's class says so."""
        return isinstance(type_, ScriptClass) and type_.abstract_methods() is not None

    def find(self, type_: Type | None, space: str, name: str) -> Member | None:
        if type(type_) is str:
            return engine_member(self.api, type_, space, name)
        if isinstance(type_, ScriptClass):  # Most classes extend one of the engine's, and this is a hot path.
            if signature := type_.own_member(space, name):
                return Member(signature, type_)
            if type(parent := type_.parent) is str:
                return engine_member(self.api, parent, space, name)
        for owner in self.lineage(type_):
            if isinstance(owner, str):
                return engine_member(self.api, owner, space, name)
            if owner and (signature := owner.own_member(space, name)):
                return Member(signature, owner)
        return None

    def find_any(self, type_: Type | None, name: str) -> Member | None:
        return self.find(type_, "value", name) or self.find(type_, "function", name) or self.find(type_, "signal", name)

    def overrides_engine(self, type_: Type, method: str) -> bool:
        found = self.find(self.base(type_), "function", method)
        return bool(found and found.engine and found.engine.virtual)

    def hides_engine_method(self, member: Member, name: str) -> bool:
        """Whether a script's method has the name of one of the engine's that is not meant to be overridden."""
        found = self.find(self.base(member.owner), "function", name) if isinstance(member.owner, ScriptClass) else None
        return bool(found and found.engine and not found.engine.virtual)

    def member_names(self, type_: Type | None, space: str, imported: bool = False) -> list[str]:
        """For hints. Those of `imported` classes make the module depend on their whole lists of members."""
        names: list[str] = []
        for owner in self.lineage(type_):
            if isinstance(owner, str):
                for each in self.api.owners(owner):
                    if space == "signal":
                        names += each.signals if isinstance(each, EngineClass) else ()
                    else:
                        names += each.methods if space == "function" else [*each.properties, *each.constants]
            elif owner and (imported or not isinstance(owner, ImportedClass)):
                names += owner.own_names(space)
        return names

    def is_related(self, one: Type, other: Type) -> bool:
        """Whether an object of one class could be of the other."""
        return self.may_extend(one, other) or self.may_extend(other, one)

    def may_extend(self, child: Type, parent: Type) -> bool:
        *scripts, root = self.lineage(child)
        if root is None or parent in scripts:
            return True
        return isinstance(root, str) and isinstance(parent, str) and self.api.inherits(root, parent)
