"""The state of a REPL: a module that grows by one input at a time, and the machine that runs it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn, Protocol

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import ImportNeeded, Options, Project
from gdlisp_watch.core.paths import resolve
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import NAMESPACES, Namespace
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Native
from gdlisp_watch.evaluate.printing import lisp_text
from gdlisp_watch.evaluate.values import Value
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS
from gdlisp_watch.expand.definitions.imports import use
from gdlisp_watch.expand.engine_names import visible_names
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.macros import BudgetSpent
from gdlisp_watch.expand.module import TopLevel
from gdlisp_watch.expand.names import Found, Macro, ModuleNames
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.script_dialect import script
from gdlisp_watch.expand.script_dialect.scope import ScriptScope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note, diagnose
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.spans import Span

_PATH = "<input>"


class Quit(Exception):
    """The program called `(quit)`."""


class Modules(Project, Protocol):
    def load(self, path: str) -> list[Diagnostic]:
        """Builds a module as it now is on the disk, with those loaded before."""


class Screen(Protocol):
    def write(self, text: str) -> None: ...

    def show_value(self, text: str) -> None: ...

    def report(self, diagnostic: Diagnostic) -> None: ...


class Session:
    """For the main language. `budget` is the steps that one expression may take."""

    def __init__(self, options: Options, modules: Modules, screen: Screen, budget: int) -> None:
        self._modules = modules
        self._screen = screen
        self._budget = budget
        self._expander = self._new_expander(options, Recorder(modules))
        self._expander.names = _PromptNames(_PATH, self._expander.recorder)
        self._machine = self._expander.macros.machine
        self._machine.functions[t.GlobalName(t.LIBRARY, "sys/quit")] = Native(_quit, 0, 0)

    def _new_expander(self, options: Options, recorder: Recorder) -> Expander:
        return Expander(_PATH, options, recorder, library_for(options))

    def run(self, text: str, name: str) -> None:
        """Runs one input up to its first error. Diagnostics give `name` as its file."""
        forms, mistakes = read(text, name)
        for mistake in mistakes:
            self._screen.report(mistake)
        if forms and not any(mistake.severity == "error" for mistake in mistakes):
            self._machine.is_interrupted = False
            self._expander.failures = 0  # After many errors it would stop looking for hints.
            try:
                with self._expander.recovering():
                    self._run_forms(forms)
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
        names = {*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *DECLARATIONS.entries, "use"}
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
                self._define(definitions)
                definitions = []
                self._run_form(form, index >= shown)
        self._define(definitions)

    def _run_form(self, form: Form, is_shown: bool) -> None:
        expander = self._expander
        while head_name(form) not in SPECIAL_FORMS.entries and (expansion := expander.expand_macro_call(form, Scope())):
            form = expansion
        if head_name(form) == "use" and isinstance(form, ListForm):
            self._import(form)
        elif head_name(form) in DECLARATIONS.entries:
            self._define([form])
        elif isinstance(form, ListForm) and head_name(form) == "progn" and any(map(self._may_define, form.items[1:])):
            with expander.nested(form):
                self._run_forms(form.items[1:], len(form.items) - 1 - is_shown)
        else:
            with self._stopping_at_errors():
                expression = expander.expression(form, Scope())
            (self._show if is_shown else self._evaluate)(expression, {})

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
            for each in new:
                if each.signature.kind in ("constant", "enum", "class"):
                    self._evaluate(t.Global(each.symbol.span, t.GlobalName(_PATH, each.symbol.name)), {})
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
            self._machine.forget(namespace, t.GlobalName(_PATH, name))

    def _import(self, form: ListForm) -> None:
        written = form.items[1] if form.items[1:] else None
        path = resolve(written.value) if isinstance(written, Atom) and isinstance(written.value, str) else None
        for diagnostic in self._modules.load(path) if path else []:
            self._screen.report(diagnostic)
        self._machine.forget_modules(keep=(_PATH, t.LIBRARY))
        try:
            with self._stopping_at_errors():
                use(self._expander, form)
        except ImportNeeded as needed:
            hint = "fix its errors, and `use` it again"
            raise CompileError("import-failed", f"`{needed.path}` does not compile", needed.span, hint) from None

    def _show(self, expression: t.Expr, variables: dict[t.Variable, list[Value]]) -> None:
        self._screen.show_value(lisp_text(self._machine, self._evaluate(expression, variables)))

    def _evaluate(self, expression: t.Expr, variables: dict[t.Variable, list[Value]]) -> Value:
        self._show_diagnostics()
        self._machine.echo = self._screen.write
        try:
            return self._machine.evaluate_among(expression, variables, self._budget)
        except EvaluationError as error:
            raise _located(error, expression.span) from None
        finally:
            self._machine.echo = None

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


class ScriptSession(Session):
    """For the script dialect. All inputs share one scope."""

    _expander: _PromptExpander

    def __init__(self, options: Options, modules: Modules, screen: Screen, budget: int) -> None:
        super().__init__(options, modules, screen, budget)
        self._boxes: dict[t.Variable, list[Value]] = {}

    def _new_expander(self, options: Options, recorder: Recorder) -> Expander:
        return _PromptExpander(options, recorder)

    def names(self) -> set[str]:
        scope = self._expander.scope
        own = {*scope.values, *scope.functions, *script.FORMS.entries, *script.CONSTANTS, *script.RENAMED}
        return super().names() - set(DECLARATIONS.entries) | own

    def _run_forms(self, forms: list[Form], shown: int = 0) -> None:
        for form in forms:
            if head_name(form) == "use" and isinstance(form, ListForm):
                self._import(form)
        forms = [form for form in forms if head_name(form) not in ("use", "dialect")]
        has_labels = any(head_name(form) == "label" for form in forms)
        scope = self._expander.scope
        with self._undone_on_error(), self._stopping_at_errors():
            self._expander.foresee(forms, scope)
        for body in [forms] if has_labels else [[form] for form in forms]:
            with self._undone_on_error():
                with self._stopping_at_errors():
                    expression = self._expander.labelled_body(body, scope, body[0].span)
                for variable in scope.variables.values():
                    self._boxes.setdefault(variable, [None])
                self._show(expression, self._boxes)

    @contextmanager
    def _undone_on_error(self) -> Iterator[None]:
        """A name that a failed form was to define keeps the meaning that it had."""
        scope = self._expander.scope
        values, functions, awaited = dict(scope.values), dict(scope.functions), set(scope.reached_early)
        try:
            yield
        except BaseException:
            scope.values, scope.functions, scope.reached_early = values, functions, awaited
            scope.variables = {
                name: each for name, each in scope.variables.items() if name in values or each in awaited
            }
            scope.first_definitions.clear()
            raise


class _PromptNames(ModuleNames):
    """A name that is imported again means the newer import."""

    def import_name(self, namespace: Namespace, name: Symbol, target: Found | t.Resource) -> None:
        self._named.pop((namespace, name.name), None)
        super().import_name(namespace, name, target)


class _PromptExpander(script.ScriptExpander):
    """A `lam` may use a variable that a later input defines."""

    def __init__(self, options: Options, recorder: Recorder) -> None:
        super().__init__(_PATH, options, recorder, library_for(options))
        self.scope = ScriptScope()

    def unknown(self, name: Symbol, scope: Scope) -> t.Expr:
        try:
            return super().unknown(name, scope)
        except CompileError as error:
            _, code, _, span, hint, _ = error.diagnostic
            if code != "unknown-variable" or not _runs_later(scope):
                raise
        self.diagnostics.append(diagnose("warning", code, f"`{name.name}` is null until it is defined", span, hint))
        variable = self.scope.variables.setdefault(name.name, t.Variable(name.name))
        self.scope.reached_early.add(variable)
        return t.Local(name.span, variable)


def _runs_later(start: Scope) -> bool:
    scopes = [start]
    while scopes[-1].parent:
        scopes.append(scopes[-1].parent)
    in_function = any(isinstance(scope, ScriptScope) and scope.is_function for scope in scopes)
    return in_function and not any(scope.is_macro_body for scope in scopes)


def _quit(_: object) -> NoReturn:
    raise Quit


def _located(error: EvaluationError, whole: Span) -> CompileError:
    """At the innermost code that the user can see, with the calls that led there."""
    steps = [("it failed here", error.span), *((f"in this call of `{name}`", span) for name, span in error.calls)]
    notes = [Note(text, span) for text, span in steps if span and span.file != t.LIBRARY]
    place = notes[0].span if notes else None
    hint = None if error.code == "needs-engine" else error.hint
    notes = [Note(text, span._replace(expansion=None)) for text, span in notes[1:] if span]
    return CompileError(error.code, error.message, place or whole, hint, notes)
