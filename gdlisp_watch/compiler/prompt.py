"""The state of a REPL: a module that grows by one input at a time."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, Protocol

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import ImportNeeded, Options, Project
from gdlisp_watch.core.paths import resolve_from, source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import NAMESPACES, Namespace
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS
from gdlisp_watch.expand.definitions.imports import use
from gdlisp_watch.expand.engine_names import visible_names
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.macros import BudgetSpent
from gdlisp_watch.expand.module import TopLevel
from gdlisp_watch.expand.names import Declaration, Found, Macro, ModuleNames
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.comments import Comments
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.reader import read

PROMPT = "<input>"
"""The module of a prompt's own definitions."""
_LAST_NAME = re.compile(r"""[^\s()\[\]{}'`,;"#:@]*\Z""")


class Completions(NamedTuple):
    typed: str
    """The end of the line, which each choice would replace."""
    choices: list[str]


class Modules(Project, Protocol):
    def load(self, path: str) -> list[Diagnostic]:
        """Builds a module as it now is on the disk, with those loaded before."""


class Screen(Protocol):
    def write(self, text: str) -> None: ...

    def show_value(self, text: str) -> None: ...

    def report(self, diagnostic: Diagnostic) -> None: ...


Command = Callable[[Expander, ListForm], None]


class Prompt(ABC):
    """What the inputs define and import. A subclass says where code runs."""

    def __init__(self, options: Options, modules: Modules, screen: Screen) -> None:
        self.commands: dict[str, Command] = {}
        """Forms that are for the prompt itself. A program's own function of the same name wins."""
        self._modules, self._screen = modules, screen
        self._expander = self._new_expander(options, Recorder(modules))
        self._expander.names = _PromptNames(PROMPT, self._expander.recorder)
        self._machine = self._expander.macros.machine

    def _new_expander(self, options: Options, recorder: Recorder) -> Expander:
        return Expander(PROMPT, options, recorder, library_for(options))

    @abstractmethod
    def _run_expression(self, form: Form, is_shown: bool) -> None: ...

    @abstractmethod
    def _install(self, new: list[Declaration], forms: list[Form]) -> None:
        """If it raises, the definitions are taken back."""

    def run(self, text: str, name: str) -> None:
        """Runs one input up to its first error. Diagnostics give `name` as its file."""
        forms, mistakes = read(text, name)
        for mistake in mistakes:
            self._screen.report(mistake)
        if forms and not any(mistake.severity == "error" for mistake in mistakes):
            self._expander.comments = Comments(text)
            self._attempt(partial(self._run_forms, forms))

    def _attempt(self, work: Callable[[], None]) -> None:
        self._machine.is_interrupted = False
        self._expander.failures = 0  # After many errors it would stop looking for hints.
        try:
            with self._expander.recovering():
                work()
        except BudgetSpent as spent:
            self._expander.report(spent.error)
        finally:
            self._show_diagnostics()

    def interrupt(self) -> None:
        """From another thread: makes `run` raise KeyboardInterrupt."""
        self._machine.is_interrupted = True

    def names(self) -> set[str]:
        """For completion."""
        expander = self._expander
        names = {*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *DECLARATIONS.entries, *self.commands, "use"}
        for namespace in NAMESPACES:
            names.update(expander.names.visible(namespace), expander.library.visible(namespace))
            names.update(visible_names(expander.api, namespace))
        return names

    def _run_forms(self, forms: list[Form], shown: int = 0) -> None:
        """Shows the values of the forms from `shown` on.

        Definitions that follow one another are made together, so that they can use one another.
        """
        definitions: list[Form] = []
        for index, form in enumerate(forms):
            if head_name(form) in DECLARATIONS.entries:
                definitions.append(form)
            else:
                self._loading_imports(partial(self._define, definitions))
                definitions = []
                self._run_form(form, index >= shown)
        self._loading_imports(partial(self._define, definitions))

    def _run_form(self, form: Form, is_shown: bool) -> None:
        expander = self._expander
        while head_name(form) not in SPECIAL_FORMS.entries and (expansion := expander.expand_macro_call(form, Scope())):
            form = expansion
        if head_name(form) == "use" and isinstance(form, ListForm):
            self._import(form)
        elif head_name(form) in DECLARATIONS.entries:
            self._loading_imports(partial(self._define, [form]))
        elif isinstance(form, ListForm) and head_name(form) == "progn" and any(map(self._may_define, form.items[1:])):
            with expander.nested(form):
                self._run_forms(form.items[1:], len(form.items) - 1 - is_shown)
        elif not self._run_command(form):
            self._loading_imports(partial(self._run_expression, form, is_shown))

    def _run_command(self, form: Form) -> bool:
        name = Symbol(head_name(form) or "", form.span)
        command = self.commands.get(name.name)
        if not (command and isinstance(form, ListForm)) or self._expander.find_function(name, Scope()):
            return False
        self._loading_imports(partial(command, self._expander, form))
        return True

    def _loading_imports(self, work: Callable[[], None]) -> None:
        """A global class or an autoload needs its module with no `use`. That shows before any code has run."""
        loaded = set()
        while True:
            try:
                return work()
            except ImportNeeded as needed:
                if needed.path in loaded:
                    hint = "fix its errors, and try again"
                    raise CompileError(
                        "import-failed", f"`{needed.path}` does not compile", needed.span, hint
                    ) from None
                loaded.add(needed.path)
                self._load(needed.path)

    def _load(self, path: str | None) -> None:
        for diagnostic in self._modules.load(path) if path else []:
            self._screen.report(diagnostic)
        self._machine.forget_modules(keep=(PROMPT, t.LIBRARY))

    def _may_define(self, form: Form) -> bool:
        head = head_name(form)
        if head == "progn" and isinstance(form, ListForm):
            return any(map(self._may_define, form.items[1:]))
        is_macro = head is not None and isinstance(
            self._expander.find_function(Symbol(head, form.span), Scope()), Macro
        )
        return is_macro or head in DECLARATIONS.entries or head == "use"

    def _define(self, forms: list[Form]) -> None:
        """If any of them fails, all keep their old meaning."""
        own = self._expander.names.own
        before = dict(own) if forms else own
        changed: list[tuple[str, str]] = []
        try:
            with self._stopping_at_errors():
                TopLevel(self._expander, []).add(forms)
            new = [each for each in self._expander.defined if each is not before.get(each.key)]
            changed += [each.key for each in new]
            self._forget(changed)
            if new:
                self._install(new, forms)
        except BaseException:
            if forms:
                own.clear()
                own.update(before)
            self._forget(changed)
            raise
        finally:
            self._expander.defined.clear()

    def _forget(self, keys: list[tuple[str, str]]) -> None:
        for namespace, name in keys:
            self._machine.forget(namespace, t.GlobalName(PROMPT, name))

    def _import(self, form: ListForm) -> None:
        written = form.items[1] if form.items[1:] else None
        if isinstance(written, Atom) and isinstance(written.value, str):
            path = self._modules.uid_path(written.value) or resolve_from(PROMPT, written.value)
            self._load(source_of(path) if path and path.endswith(".gd") else path)
        try:
            with self._stopping_at_errors():
                use(self._expander, form)
        except ImportNeeded as needed:
            hint = "fix its errors, and `use` it again"
            raise CompileError("import-failed", f"`{needed.path}` does not compile", needed.span, hint) from None

    @contextmanager
    def _stopping_at_errors(self) -> Iterator[None]:
        """The expander goes on after an error, to find the others."""
        failures = self._expander.failures
        yield
        if self._expander.failures > failures:
            raise AlreadyReported

    def _show_diagnostics(self) -> None:
        for diagnostic in self._expander.diagnostics:
            self._screen.report(diagnostic)
        self._expander.diagnostics.clear()


class _PromptNames(ModuleNames):
    """A name that is imported again means the newer import."""

    def import_name(self, namespace: Namespace, name: Symbol, target: Found | t.Resource) -> None:
        self._named.pop((namespace, name.name), None)
        super().import_name(namespace, name, target)


def matching_names(names: Callable[[], Iterable[str]], line: str) -> Completions:
    found = _LAST_NAME.search(line)
    typed = found[0] if found else ""
    return Completions(typed, sorted(name for name in names() if name.startswith(typed)) if typed else [])
