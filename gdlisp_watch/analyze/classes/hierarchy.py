"""Classes and their members: this module's, those of imported modules, and those of hand-written scripts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gdlisp_watch.analyze.types import DYNAMIC, VOID, Type
from gdlisp_watch.core.paths import resolve, script_of, source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import MemberKind, MemberSignature
from gdlisp_watch.engine.api import ENUM_PREFIX, EngineApi, EngineFunction
from gdlisp_watch.engine.game.scenes import root_script
from gdlisp_watch.engine.game.scripts import ScriptOutline, outline_script
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.text import decode

_SPACES = {"method": "function", "signal": "signal"}
_FREE = EngineFunction((), required=0, variadic=False, returns=VOID, virtual=False, static=False, constant=False)
_KINDS: dict[str, MemberKind] = {"func": "method", "var": "field", "signal": "signal", "class": "class"}


def space_of(kind: MemberKind) -> str:
    """Where `find` looks for a member of this kind."""
    return _SPACES.get(kind, "value")


class ScriptClass:
    """`parent` is None where we cannot tell. `address` is the script's `res://` path, then any inner classes."""

    def __init__(self, title: str, address: Sequence[str], parent: Callable[[], Type | None]) -> None:
        self.title = title
        self.address = tuple(address)
        self.members: dict[tuple[str, str], MemberSignature] = {}
        self.first_types: dict[str, Type | None] = {}
        """The types of the untyped fields' first values."""
        self._find_parent = parent
        self._parent: list[Type | None] = []

    @property
    def parent(self) -> Type | None:
        if not self._parent:
            self._parent.append(None)  # What a class that extends itself sees.
            self._parent[0] = self._find_parent()
        return self._parent[0]

    def own_member(self, space: str, name: str) -> MemberSignature | None:
        return self.members.get((space, name))


class _ImportedClass(ScriptClass):
    """Asks for one member at a time, so that a module depends only on those that matter to it."""

    def __init__(self, hierarchy: Hierarchy, module: str, name: str) -> None:
        def parent() -> Type | None:
            address = hierarchy.recorder.fact(module, f"parent:{name}")
            return address and hierarchy.at(address, settled=True)

        script = script_of(module)
        super().__init__(name or script, [script, name] if name else [script], parent)
        self._recorder = hierarchy.recorder
        self._module = module
        self._name = name

    def own_member(self, space: str, name: str) -> MemberSignature | None:
        fact = self._recorder.fact(self._module, f"member:{self._name}:{space}:{name}")
        return MemberSignature(*fact) if fact else None


class Member(NamedTuple):
    signature: MemberSignature
    owner: Type
    engine: EngineFunction | None = None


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
        path, *inner = key = tuple(address)
        if not path.startswith("res://"):
            return path
        if key in self.known:
            return self.known[key]
        source = source_of(path)
        if path == self._runtime_path:
            return None
        if self.recorder.is_module(source):
            if needed_by:
                self.recorder.require(source, needed_by)
            if len(inner) > 1 or not (settled or source in self.recorder.imports):
                return None
            self.known[key] = _ImportedClass(self, source, inner[0] if inner else "")
        else:
            self.known[key] = self._hand_written(key, settled, needed_by)
        return self.known[key]

    def type_named(self, text: str) -> Type | None:
        """The type that a signature gives, where it is one that we know."""
        if text.startswith("res://"):
            return self.at(text.split("::"))
        api = self.api
        if text.startswith(ENUM_PREFIX):
            return "int"
        return text if text in api.type_names or text in (VOID, DYNAMIC) or api.engine_class(text) else None

    def is_generated(self, script_class: ScriptClass) -> bool:
        path = script_class.address[0] if script_class.address else self._runtime_path
        return path == self._runtime_path or self.recorder.is_module(source_of(path))

    def autoload(self, name: str) -> Type | None:
        found = self.recorder.project_global(name)
        path = found.path if found else ""
        if path.endswith(".tscn") and (text := self._text(path)):
            path = root_script(text)
        return self.at([script_of(path)]) if path.endswith((".gd", ".lisp")) else None

    def _text(self, path: str) -> str | None:
        data = self.recorder.read(path)
        try:
            return None if data is None else decode(data, path)
        except CompileError:
            return None

    def _hand_written(self, address: tuple[str, ...], settled: bool, needed_by: Span | None) -> ScriptClass | None:
        text = self._text(address[0])
        if text is None:
            return None
        outlines = [outline_script(text)]
        for name in address[1:]:
            if name not in outlines[-1].classes:
                return None
            outlines.append(outlines[-1].classes[name])

        def parent() -> Type | None:
            found = self._extended(address, outlines)
            return self.at(found, settled, needed_by) if found else None

        found = ScriptClass(address[-1], address, parent)
        for name, member in outlines[-1].members:
            kind = _KINDS.get(member.keyword, "constant")
            found.members[space_of(kind), name] = MemberSignature(kind, *member[1:])
        return found

    def _extended(self, address: tuple[str, ...], outlines: list[ScriptOutline]) -> list[str] | None:
        first, *inner = outlines[-1].extends or ("Reference" if self.api.major == 3 else "RefCounted",)
        if first in self.api.class_names:
            return [first]
        path = first[1:] if first[0] == '"' else None
        for depth, outer in enumerate(outlines, 1):
            if first in outer.classes:
                return [*address[:depth], first, *inner]
            path = outer.preloads.get(first, path)
        if path is None:
            found = self.recorder.project_global(first)
            path = script_of(found.path) if found else ""
        elif "://" not in path:
            path = f"{address[0].rpartition('/')[0]}/{path}"
        resolved = resolve(path)
        return [resolved, *inner] if resolved else None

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
        *_, root = self.lineage(type_)
        return root if isinstance(root, str) else None

    def find(self, type_: Type | None, space: str, name: str) -> Member | None:
        if isinstance(type_, str):
            return _engine_member(self.api, type_, space, name)
        for owner in self.lineage(type_):
            if isinstance(owner, str):
                return _engine_member(self.api, owner, space, name)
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

    def member_names(self, type_: Type | None, space: str) -> list[str]:
        """For hints. Those of imported classes are left out."""
        names: list[str] = []
        for owner in self.lineage(type_):
            if isinstance(owner, ScriptClass):
                names += [name for member_space, name in owner.members if member_space == space]
            elif owner:
                for each in self.api.owners(owner):
                    names += each.methods if space == "function" else [*each.properties, *each.constants]
        return names

    def is_related(self, one: Type, other: Type) -> bool:
        """Whether an object of one class could be of the other."""
        return self.may_extend(one, other) or self.may_extend(other, one)

    def may_extend(self, child: Type, parent: Type) -> bool:
        *scripts, root = self.lineage(child)
        if root is None or parent in scripts:
            return True
        return isinstance(root, str) and isinstance(parent, str) and self.api.inherits(root, parent)


@lru_cache(maxsize=4096)
def _engine_member(api: EngineApi, owner: str, space: str, name: str) -> Member | None:
    if space == "function":
        return _engine_method(api, owner, name)
    signature = _engine_signal(api, owner, name) if space == "signal" else _engine_value(api, owner, name)
    return Member(signature, owner) if signature else None


def _engine_method(api: EngineApi, owner: str, name: str) -> Member | None:
    method = _FREE if name == "free" and api.engine_class(owner) else api.method(owner, name)
    if method is None or name == "_init":
        return None
    most = None if method.variadic else len(method.parameters)
    signature = MemberSignature(
        "method", method.static, method.required, most, False, method.returns, method.parameters
    )
    return Member(signature, owner, method)


def _engine_signal(api: EngineApi, owner: str, name: str) -> MemberSignature | None:
    return MemberSignature("signal") if any(name in each.signals for each in api.ancestry(owner)) else None


def _engine_value(api: EngineApi, owner: str, name: str) -> MemberSignature | None:
    if type_ := api.property_type(owner, name):
        return MemberSignature("field", type=type_)
    classes = api.ancestry(owner)
    if classes and name == "script":
        return MemberSignature("field", type=DYNAMIC)
    if any(name in each.constants for each in classes):
        return MemberSignature("constant", type="int")
    if any(name in each.constants or name in each.enums for each in api.owners(owner)):
        return MemberSignature("constant")
    return None
