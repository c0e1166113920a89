"""The classes of a hand-written script, with the names in their declarations resolved as GDScript would."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gdlisp_watch.analyze.classes.defaults import stored_default
from gdlisp_watch.analyze.classes.script_class import ScriptClass, space_of
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Type
from gdlisp_watch.core.paths import resolve, script_of
from gdlisp_watch.core.signatures import MemberKind, MemberSignature
from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM
from gdlisp_watch.engine.game.declarations import Declaration, ScriptOutline
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.analyze.classes.hierarchy import Hierarchy

_KINDS: dict[str, MemberKind] = {
    "func": "method", "var": "field", "const": "constant", "signal": "signal", "enum": "enum", "class": "class"
}  # fmt: skip


def is_script(path: str) -> bool:
    return path.lower().endswith(".gd")


class HandWrittenClass(ScriptClass):
    """`outer` is the class around it. `settled` and `needed_by` are those of `Hierarchy.at`, for its parent."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        address: Sequence[str],
        outline: ScriptOutline,
        outer: HandWrittenClass | None,
        settled: bool,
        needed_by: Span | None,
    ) -> None:
        def parent() -> Type | None:
            text = self._extended()
            return hierarchy.at(text.split("::"), settled, needed_by) if text else None

        super().__init__(outline.class_name or address[-1], address, parent)
        self.outline = outline
        self.abstract, self.is_whole = outline.abstract, outline.whole
        self._hierarchy = hierarchy
        self._outer = outer
        self._declared: dict[tuple[str, str], Declaration] = {}
        for each in outline.declarations:
            names = [each.name] if each.name else [name for name, _ in each.entries]
            self._declared.update(((space_of(_KINDS[each.keyword]), name), each) for name in names)

    def own_member(self, space: str, name: str) -> MemberSignature | None:
        key = space, name
        if key not in self.members and (declaration := self._declared.get(key)):
            self.members[key] = MemberSignature(_KINDS[declaration.keyword])  # What its own type sees.
            self.members[key] = self._signature(declaration)
        return self.members.get(key)

    def own_names(self, space: str) -> Sequence[str]:
        return [name for member_space, name in self._declared if member_space == space]

    def _signature(self, declared: Declaration) -> MemberSignature:
        kind = _KINDS[declared.keyword]
        if kind == "enum" and not declared.name:
            return MemberSignature("constant", type=ENUM_PREFIX + SOME_ENUM)
        if kind == "constant" and (named := self._named_by(declared)):
            return MemberSignature(kind, type="class " + named)
        names = [each.name for each in declared.parameters]
        known = tuple(value for _, value in declared.entries if value is not None)
        return MemberSignature(
            kind,
            declared.static,
            declared.least,
            declared.most,
            declared.waits,
            self._type(declared.type),
            tuple(self._type(each.type) for each in declared.parameters),
            defaults=tuple(
                stored_default(each.default, names[:index], self.address[0])
                for index, each in enumerate(declared.parameters)
                if each.default
            ),
            has_getter=declared.has_getter,
            has_setter=declared.has_setter,
            abstract=declared.abstract,
            entries=tuple(name for name, _ in declared.entries),
            values=known if len(known) == len(declared.entries) else (),
        )

    def _named_by(self, constant: Declaration) -> str:
        """The class or the enum that a constant is another name of."""
        if constant.preload:
            path = self._path(constant.preload)
            return path if is_script(path) else ""
        return self._resolved(constant.alias.split(".")) if constant.alias else ""

    def _type(self, written: str) -> str:
        """A signature's text for it. A name that we cannot resolve stays as it is written."""
        name, _, elements = "".join(written.split()).removesuffix("]").partition("[")
        if elements:
            return f"{name}[{'|'.join(map(self._type, elements.split(',')))}]"
        return name if name in ("", VOID, DYNAMIC) else self._resolved(name.split(".")) or name

    def _extended(self) -> str:
        first, *inner = self.outline.extends or ("Reference" if self._hierarchy.api.major == 3 else "RefCounted",)
        return "::".join([self._path(first[1:]) if first[0] == '"' else self._first_type(first), *inner])

    def _resolved(self, names: list[str]) -> str:
        text = self._first_type(names[0])
        for name in names[1:]:
            text = text and self._hierarchy.inner_type(text, name)
        return text

    def _first_type(self, name: str) -> str:
        hierarchy, api = self._hierarchy, self._hierarchy.api
        if name in api.type_names or name in api.class_names or name == DYNAMIC:
            return name
        if name in api.global_enum_names:
            return ENUM_PREFIX + name
        scope: HandWrittenClass | None = self
        while scope:
            if text := hierarchy.member_type(scope, name):
                return text
            scope = scope._outer
        found = hierarchy.recorder.project_global(name)
        return script_of(found.path) if found and is_script(script_of(found.path)) else ""

    def _path(self, written: str) -> str:
        if written.startswith("uid://"):
            return self._hierarchy.recorder.uid_path(written) or ""
        return resolve(written if "://" in written else f"{self.address[0].rpartition('/')[0]}/{written}") or ""
