"""The names that a whole module sees: its own, those it imports, and the library's."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.core.tree import GlobalName, Resource
from gdlisp_watch.expand.scope import LocalMacro, Scope
from gdlisp_watch.syntax.diagnostics import CompileError, Note
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span

Key = tuple[Namespace, str]
_MOST_DOUBTED_PARTS = 100


class Found(NamedTuple):
    name: GlobalName
    signature: Signature


class Macro(NamedTuple):
    name: str
    binding: LocalMacro | Found
    scope: Scope
    """That of its use."""


@dataclass(eq=False)
class Declaration:
    """One of the module's own names. It is known before it is `defined`, so that code above it can use it."""

    symbol: Symbol
    signature: Signature
    usage: str = ""
    defined: bool = False
    definition: Definition | None = None
    failed: bool = False
    is_inline: bool = False
    needs: dict[Key, Span] = field(default_factory=dict)
    """The module's own names that it uses, and where it first does."""

    @property
    def key(self) -> Key:
        return self.signature.namespace, self.symbol.name


class ModuleNames:
    def __init__(self, path: str, recorder: Recorder) -> None:
        self.path = path
        self.own: dict[Key, Declaration] = {}
        self.asked: set[Key] = set()
        self._recorder = recorder
        self._named: dict[Key, list[tuple[Found | Resource, Span]]] = {}
        self._prefixed: dict[str, dict[str, Span]] = {}
        self._imported: dict[Key, Found | Resource | None] = {}
        self._doubted_names: set[str] = set()
        self.doubted_locals: set[str] = set()
        """Emptied after each function and member."""
        self._doubted_parts: set[str] = set()
        self._doubted_prefixes: tuple[str, ...] = ()

    def find(self, namespace: Namespace, symbol: Symbol) -> Found | Resource | None:
        key = (namespace, symbol.name)
        self.asked.add(key)
        own = self.own.get(key)
        if own and (own.defined or not own.signature.is_macro):
            return Found(GlobalName(self.path, symbol.name), own.signature)
        if key not in self._imported:
            self._imported[key] = self._find_import(namespace, symbol)
        return self._imported[key]

    def import_name(self, namespace: Namespace, name: Symbol, target: Found | Resource) -> None:
        self._named.setdefault((namespace, name.name), []).append((target, name.span))
        self._imported.clear()

    def import_all(self, prefix: str, path: str, span: Span) -> None:
        """The prefix ends with a slash, or is empty."""
        self._prefixed.setdefault(prefix, {}).setdefault(path, span)
        self._imported.clear()

    def doubt(self, name: str) -> None:
        """Something that failed may have been meant to define this name, so its absence is no news."""
        self._doubted_names.add(name)

    def doubt_all(self, forms: list[Form], locally: bool = False) -> None:
        for form in forms:
            if isinstance(form, Symbol):
                (self.doubted_locals if locally else self._doubted_names).add(form.name)
            elif isinstance(form, ListForm):
                self.doubt_all(form.items, locally)

    def doubt_prefix(self, prefix: str) -> None:
        self._doubted_prefixes += (prefix,)

    def doubt_derived(self, name: str) -> None:
        """A macro that is given `Hit` may define `make-hit` too."""
        if len(self._doubted_parts) < _MOST_DOUBTED_PARTS:
            self._doubted_parts.add(f"-{normalize(name).lower().replace('_', '-')}-")

    def is_doubted(self, name: str) -> bool:
        words = f"-{normalize(name).lower().replace('_', '-')}-"
        return (
            name in self._doubted_names
            or name in self.doubted_locals
            or name.startswith(self._doubted_prefixes)
            or any(part in words for part in self._doubted_parts)
        )

    def import_candidates(self, name: str) -> list[tuple[GlobalName, Span]]:
        """Each definition that a prefixed or `open` import could give under this name."""
        candidates = []
        for prefix, modules in self._prefixed.items() if "/" in name else (("", self._prefixed.get("", {})),):
            if name.startswith(prefix):
                for path, span in modules.items():
                    candidates.append((GlobalName(path, name[len(prefix) :]), span))
        return candidates

    def has_prefix(self, prefix: str) -> bool:
        return prefix in self._prefixed

    def prefix_of(self, path: str) -> str | None:
        return next((prefix for prefix, modules in self._prefixed.items() if path in modules), None)

    def visible(self, namespace: Namespace) -> list[str]:
        """For hints."""
        names = [name for space, name in (*self.own, *self._named) if space == namespace]
        for prefix, modules in self._prefixed.items():
            for path in modules:
                names += [prefix + name for name in self._recorder.fact(path, f"{namespace}-names:") or ()]
        return names

    def _find_import(self, namespace: Namespace, symbol: Symbol) -> Found | Resource | None:
        found = [*self._named.get((namespace, symbol.name), ())]
        for name, span in () if found else self.import_candidates(symbol.name):
            if (signature := self._recorder.signature(namespace, name)) and not signature.private:
                found.append((Found(name, signature), span))
        if (
            len(found) > 1
            and len({target.name if isinstance(target, Found) else target.path for target, _ in found}) > 1
        ):
            notes = [Note("this import gives it", span._replace(expansion=None)) for _, span in found]
            hint = "give the imports different names with `as`"
            raise CompileError("ambiguous-name", f"two imports give `{symbol.name}`", symbol.span, hint, notes)
        return found[0][0] if found else None
