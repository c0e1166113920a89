"""A module's classes as facts of its interface: how they are written down, and how an importer reads them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from gdlisp_watch.analyze.classes.script_class import SPACES, ScriptClass
from gdlisp_watch.analyze.types import Type
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import MemberSignature


def facts_of(script_class: ScriptClass) -> Iterator[tuple[str, object]]:
    name, parent = _key(script_class.address), script_class.parent
    if parent:
        yield f"parent:{name}", parent.address if isinstance(parent, ScriptClass) else [parent]
    if script_class.abstract:
        yield f"abstract:{name}", script_class.abstract_methods()
    for space in SPACES:
        if names := script_class.own_names(space):
            yield f"members:{name}:{space}", sorted(names)
    for (space, member), signature in script_class.members.items():
        yield f"member:{name}:{space}:{member}", signature.as_fact()


class ImportedClass(ScriptClass):
    """Asks for one member at a time, so that a module depends only on those that matter to it."""

    def __init__(self, recorder: Recorder, address: Sequence[str], at: Callable[[Sequence[str]], Type | None]) -> None:
        def parent() -> Type | None:
            found = recorder.fact(self._module, f"parent:{self._name}")
            return found and at(found)

        super().__init__(address[-1], address, parent)
        self._recorder = recorder
        self._module = source_of(address[0])
        self._name = _key(address)

    def own_member(self, space: str, name: str) -> MemberSignature | None:
        fact = self._recorder.fact(self._module, f"member:{self._name}:{space}:{name}")
        return MemberSignature(*fact) if fact else None

    def own_names(self, space: str) -> Sequence[str]:
        return self._recorder.fact(self._module, f"members:{self._name}:{space}") or ()

    def abstract_methods(self) -> Sequence[str] | None:
        names: list[str] | None = self._recorder.fact(self._module, f"abstract:{self._name}")
        return names


def _key(address: Sequence[str]) -> str:
    return ".".join(address[1:])
