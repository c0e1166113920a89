"""The library as the expander sees it. A definition is read when it is named, and expanded when a macro runs it."""

from __future__ import annotations

import re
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
from gdlisp_watch.expand.names import Found, Key, ModuleNames
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import FormTable
from gdlisp_watch.library.source import library_text
from gdlisp_watch.syntax.forms import ListForm, Symbol, head_name
from gdlisp_watch.syntax.reader import Reader

_DEFINITION = re.compile(r"^\(def(\w+) (\S+)", re.MULTILINE)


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

    def script_method(self, name: str) -> str:
        return ""

    def exporters(self, name: str) -> list[str]:
        return []


class Library:
    def __init__(self, options: Options) -> None:
        self.expander = Expander(t.LIBRARY, options, Recorder(NoProject()), self)
        self.expander.built_in_macros = {**self.expander.built_in_macros, **_PRIMITIVES.entries}
        self._text = library_text(options.target.major)
        starts = list(_DEFINITION.finditer(self._text))
        ends = [match.start() for match in starts[1:]] + [len(self._text)]
        self._places: dict[Key, tuple[int, int]] = {
            ("function" if match[1] == "n" else "value", match[2]): (match.start(), end)
            for match, end in zip(starts, ends, strict=True)
        }
        self._pending: dict[Key, Pending] = {}
        self._found: dict[Key, Found] = {}
        self.expander.names = _OwnNames(self, self.expander.recorder)

    def __contains__(self, key: Key) -> bool:
        return key in self._places

    def pending(self, key: Key) -> Pending:
        if key not in self._pending:
            start, end = self._places[key]
            lines_before = "\n" * self._text.count("\n", 0, start)
            (form,) = Reader(lines_before + self._text[start:end], t.LIBRARY).forms()
            assert isinstance(form, ListForm)
            self._pending[key] = DECLARATIONS.entries[head_name(form) or ""][1](self.expander, form)
            self.expander.names.own[key] = self._pending[key].declaration
        return self._pending[key]

    def find(self, namespace: Namespace, name: str) -> Found | None:
        key = namespace, name
        if key in self._places and key not in self._found and not name.startswith("sys/"):
            self._found[key] = Found(t.GlobalName(t.LIBRARY, name), self.signature(*key))
        return self._found.get(key)

    def signature(self, namespace: Namespace, name: str) -> Signature:
        return self.pending((namespace, name)).declaration.signature

    def usage(self, name: str) -> str:
        return self.pending(("function", name)).declaration.usage

    def visible(self, namespace: Namespace) -> list[str]:
        return [name for space, name in self._places if space == namespace and not name.startswith("sys/")]

    def definition(self, namespace: Namespace, name: str) -> Definition:
        declaration, expand = self.pending((namespace, name))
        if declaration.definition is None:
            declaration.definition, declaration.defined = expand(), True
        return declaration.definition

    def expand_all(self) -> Expander:
        for key in self._places:
            self.definition(*key)
        self.expander.defined = [self._pending[key].declaration for key in self._places]
        return self.expander


class _OwnNames(ModuleNames):
    def __init__(self, library: Library, recorder: Recorder) -> None:
        super().__init__(t.LIBRARY, recorder)
        self._library = library

    def find(self, namespace: Namespace, symbol: Symbol) -> Found | t.Resource | None:
        if (namespace, symbol.name) in self._library:
            self._library.pending((namespace, symbol.name))
        return super().find(namespace, symbol)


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
