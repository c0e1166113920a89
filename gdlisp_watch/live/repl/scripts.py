"""Compiles a prompt's forms to scripts that the game can load: one for each expression, and one for all definitions."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from gdlisp_watch.compiler.pipeline import compile_expanded
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Interface, Options, Project
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.expand.environment import LibraryNames
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.module import expand_module
from gdlisp_watch.expand.names import Found, Macro, ModuleNames
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span

ENTRY = "prompt_input"
"""The function of an expression's script. It takes the node that is `self`."""
_NODE = "node#prompt"
_DECLARED_NAME = re.compile(r"(?:static func|static var|class|const|enum) (\w+)")

Finder = Callable[[Namespace, Symbol], "Found | t.Resource | None"]


class Script(NamedTuple):
    text: str
    interface: Interface
    places: list[Span]
    """One for each line."""

    def place(self, line: int) -> Span:
        return self.places[max(1, min(line, len(self.places))) - 1]


class ScriptMaker:
    def __init__(self, project: Project, options: Options, definitions_path: str) -> None:
        self._project, self._options, self.definitions_path = project, options, definitions_path
        self.definitions: Script | None = None
        """As the game has them."""

    def of_expression(self, path: str, form: Form, find: Finder) -> tuple[Script | None, list[Diagnostic]]:
        span = form.span
        header: list[Form] = [Symbol("defn", span), Symbol(ENTRY, span), ListForm([Symbol(_NODE, span)], span)]
        return self._compile(path, [ListForm([*header, form], span)], find)

    def of_definitions(self, forms: list[Form], find: Finder) -> tuple[Script | None, list[Diagnostic]]:
        return self._compile(self.definitions_path, forms, find)

    def _compile(self, path: str, forms: list[Form], find: Finder) -> tuple[Script | None, list[Diagnostic]]:
        interface = self.definitions and self.definitions.interface
        project = cast(Project, _WithDefinitions(self._project, self.definitions_path, interface))
        library = library_for(self._options)
        expander = expand_module(path, forms, self._options, Recorder(project), library, front_end=_front_end(find))
        output, diagnostics = compile_expanded(expander)
        if output is None:
            return None, diagnostics
        files = {normalize(each.symbol.name): each.symbol.span.file for each in expander.defined}
        places, file = [], forms[0].span.file if forms else path
        for text, place in zip(output.gdscript.split("\n"), output.line_map, strict=False):
            # A line map names no file, and each definition may come from another input.
            file = files.get(found[1], file) if (found := _DECLARED_NAME.match(text)) else file
            places.append(Span(file, *place, place[0], place[1] + 1))
        return Script(output.gdscript, output.interface, places), diagnostics


def _front_end(find_outside: Finder) -> type[Expander]:
    class Names(ModuleNames):
        def find(self, namespace: Namespace, symbol: Symbol) -> Found | t.Resource | None:
            return super().find(namespace, symbol) or find_outside(namespace, symbol)

    class PromptExpander(Expander):
        def __init__(self, path: str, options: Options, recorder: Recorder, library: LibraryNames) -> None:
            super().__init__(path, options, recorder, library)
            self.names = Names(path, recorder)

        def find_value(self, name: Symbol, scope: Scope) -> t.Expr | Macro | None:
            if name.name == "self" and not scope.has_self and scope.find_value(_NODE):
                name = Symbol(_NODE, name.span)
            return super().find_value(name, scope)

    return PromptExpander


class _WithDefinitions:
    """The project, with the prompt's definitions as one more module."""

    def __init__(self, project: Project, path: str, interface: Interface | None) -> None:
        self._project, self._path, self._interface = project, path, interface

    def interface(self, path: str) -> Interface | None:
        return self._interface if path == self._path else self._project.interface(path)

    def find(self, path: str) -> str | None:
        return path if path in (self._path, script_of(self._path)) else self._project.find(path)

    def is_module(self, path: str) -> bool:
        return path == self._path or self._project.is_module(path)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._project, name)
