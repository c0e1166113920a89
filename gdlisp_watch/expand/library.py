"""The library as the expander sees it: every signature at once, and a body only when a macro runs it."""

from __future__ import annotations

from functools import cache

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.inputs import Interface, Options, ProjectGlobal
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS, Pending
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.form_tables import Handler
from gdlisp_watch.expand.names import Found, Key
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import FormTable
from gdlisp_watch.library.source import library_text
from gdlisp_watch.syntax.forms import ListForm, head_name
from gdlisp_watch.syntax.reader import Reader


class NoProject:
    """The world of the library, and of a REPL outside any project."""

    def interface(self, path: str) -> Interface | None:
        return None

    def find(self, path: str) -> str | None:
        return None

    def is_module(self, path: str) -> bool:
        return False

    def read(self, path: str) -> bytes | None:
        return None

    def project_global(self, name: str) -> ProjectGlobal | None:
        return None

    def uid_path(self, uid: str) -> str | None:
        return None

    def exporters(self, name: str) -> list[str]:
        return []


class Library:
    def __init__(self, options: Options) -> None:
        self.expander = Expander(t.LIBRARY, options, Recorder(NoProject()), self)
        self.expander.built_in_macros = {**self.expander.built_in_macros, **_PRIMITIVES.entries}
        self._pending: dict[Key, Pending] = {}
        for form in Reader(library_text(options.target.major), t.LIBRARY).forms():
            assert isinstance(form, ListForm)
            pending = DECLARATIONS.entries[head_name(form) or ""][1](self.expander, form)
            self._pending[pending.declaration.key] = pending
            self.expander.names.own[pending.declaration.key] = pending.declaration
        self._public = {
            key: Found(t.GlobalName(t.LIBRARY, key[1]), self.signature(*key))
            for key in self._pending
            if not key[1].startswith("sys/")
        }

    def find(self, namespace: Namespace, name: str) -> Found | None:
        return self._public.get((namespace, name))

    def signature(self, namespace: Namespace, name: str) -> Signature:
        return self._pending[namespace, name].declaration.signature

    def usage(self, name: str) -> str:
        return self._pending["function", name].declaration.usage

    def visible(self, namespace: Namespace) -> list[str]:
        return [name for space, name in self._public if space == namespace]

    def definition(self, namespace: Namespace, name: str) -> Definition:
        declaration, expand = self._pending[namespace, name]
        if declaration.definition is None:
            declaration.definition, declaration.defined = expand(), True
        return declaration.definition

    def expand_all(self) -> Expander:
        for key in self._pending:
            self.definition(*key)
        self.expander.defined = [pending.declaration for pending in self._pending.values()]
        return self.expander


@cache
def library_for(options: Options) -> Library:
    return Library(options)


_PRIMITIVES: FormTable[Handler] = FormTable()
"""Forms that only the library has."""


@_PRIMITIVES.define("(sys/is value class)")
def _is(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.IsInstance(form.span, *expander.expressions(form.items[1:], scope))


@_PRIMITIVES.define("(sys/type-names)")
def _type_names(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    names = [(primitive.id, name) for name, primitive in expander.api.types.items()]
    return t.MakeDict(form.span, [t.Literal(form.span, part) for pair in sorted(names) for part in pair])
