"""What a name means in one module: a local, its own, an imported one, the library's or the engine's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeAlias

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.names import member_name
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Arity, Namespace, Signature
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand import engine_names
from gdlisp_watch.expand.names import Declaration, Found, Key, Macro, ModuleNames
from gdlisp_watch.expand.reports import Reports
from gdlisp_watch.expand.scope import EnclosingClass, LocalFunctionName, LocalMacro, Scope, no_self
from gdlisp_watch.expand.shapes import Shape, symbol, wrong_count
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

Callee: TypeAlias = Found | LocalFunctionName | engine_names.EngineCallee


class LibraryNames(Protocol):
    def find(self, namespace: Namespace, name: str) -> Found | None: ...

    def signature(self, namespace: Namespace, name: str) -> Signature: ...

    def usage(self, name: str) -> str: ...

    def visible(self, namespace: Namespace) -> list[str]: ...

    def definition(self, namespace: Namespace, name: str) -> Definition: ...


class Environment(Reports):
    def __init__(self, path: str, options: Options, recorder: Recorder, library: LibraryNames) -> None:
        super().__init__()
        self.path = path
        self.options = options
        self.recorder = recorder
        self.library = library
        self.api = api_for(options.target.major, options.target.differences)
        self.names = ModuleNames(path, recorder)
        self.built_in_macros: dict[str, tuple[Shape, Callable[..., t.Expr]]] = {}
        self.needs: dict[Key, Span] = {}
        self.defined: list[Declaration] = []
        """In the order written."""
        self.local_arities: dict[t.Variable, Arity] = {}
        self.classes: list[t.Class] = []
        """All of the module's, the inner and the anonymous ones too."""
        self.enclosing_class: EnclosingClass | None = None
        self.global_classes: dict[str, str] = {}
        """The name of each one that the module uses, by the path of its script."""
        self.dotted_members: dict[str, Span | None] = {}
        """Where each member with a dot in its name is first used; None if this module defines it."""

    @contextmanager
    def collecting(self, needs: dict[Key, Span]) -> Iterator[None]:
        """Notes in `needs` which of the module's own names are used meanwhile."""
        outer, self.needs = self.needs, needs
        try:
            yield
        finally:
            self.needs = outer

    def member_name(self, form: Form) -> str:
        name = (form if type(form) is Symbol else symbol(form, "the name of a member")).name
        if "." in name:
            self.dotted_members.setdefault(name, form.span)
        return member_name(name, self.api.major)

    def find_value(self, name: Symbol, scope: Scope) -> t.Expr | Macro | None:
        local = scope.find_value(name.name)
        if local is not None:
            return t.Local(name.span, local) if isinstance(local, t.Variable) else Macro(name.name, local, scope)
        if name.name == "self":
            if not scope.has_self:
                raise no_self("self", name.span)
            return t.Self(name.span)
        found = self._find_global("value", name)
        if isinstance(found, t.Resource):
            return t.Resource(name.span, found.path)
        if found is not None:
            return Macro(name.name, found, scope) if found.signature.is_macro else t.Global(name.span, found.name)
        return engine_names.find_value(self, name)

    def find_function(self, name: Symbol, scope: Scope) -> Callee | Macro | None:
        """None for a built-in macro too."""
        local = scope.find_function(name.name)
        if local is not None:
            return Macro(name.name, local, scope) if isinstance(local, LocalMacro) else local
        found = self._find_global("function", name)
        if isinstance(found, Found):
            return Macro(name.name, found, scope) if found.signature.is_macro else found
        return None if name.name in self.built_in_macros else engine_names.find_function(self.api, name.name)

    def _find_global(self, namespace: Namespace, name: Symbol) -> Found | t.Resource | None:
        found = self.names.find(namespace, name)
        if found is None:
            return self.library.find(namespace, name.name)
        if type(found) is Found and found.name.module == self.path and not found.signature.is_macro:
            self.needs.setdefault((namespace, name.name), name.span)
        return found

    def signature_of(self, value: t.Expr) -> Signature | None:
        """That of a module's or the library's value."""
        return self.signature("value", value.name) if isinstance(value, t.Global) else None

    def signature(self, namespace: Namespace, name: t.GlobalName) -> Signature:
        if name.module == t.LIBRARY:
            return self.library.signature(namespace, name.name)
        if name.module == self.path:
            return self.names.own[namespace, name.name].signature
        signature = self.recorder.signature(namespace, name)
        assert signature is not None, "a resolved name has a signature"
        return signature

    def arity_of(self, function: t.GlobalName | t.Variable) -> Arity:
        if isinstance(function, t.Variable):
            return self.local_arities[function]
        return self.signature("function", function).arity

    def kind_of(self, value: t.Expr) -> str:
        """`constant`, `enum`, `class` and so on for a name of a module or of the engine; else empty."""
        if type(value) is t.Global:
            return self.signature("value", value.name).kind
        return value.kind if type(value) is t.EngineValue else ""

    def check_count(self, callee: Found | LocalFunctionName | LocalMacro, form: ListForm) -> None:
        if type(callee) is Found:
            signature, count = callee.signature, len(form.items) - 1
            if signature.required == count or (signature.rest and signature.required < count):
                return
        arity: Arity = callee.signature.arity if isinstance(callee, Found) else callee.arity
        if not arity.accepts(len(form.items) - 1):
            usage = self.usage_of(callee.name) if isinstance(callee, Found) else callee.usage
            raise wrong_count(brief(form.items[0]), arity, form, f"it is defined as `{usage}`")

    def usage_of(self, name: t.GlobalName) -> str:
        if name.module == self.path:
            return self.names.own["function", name.name].usage
        if name.module == t.LIBRARY:
            return self.library.usage(name.name)
        return str(self.recorder.fact(name.module, f"usage:{name.name}"))
