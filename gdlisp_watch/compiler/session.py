"""The REPL that needs no engine: its inputs run on the macros' evaluator."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from gdlisp_watch.compiler.prompt import PROMPT, Modules, Prompt, Screen
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Native
from gdlisp_watch.evaluate.printing import lisp_text
from gdlisp_watch.evaluate.values import Value
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.names import Declaration
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.script_dialect import script
from gdlisp_watch.expand.script_dialect.scope import ScriptScope
from gdlisp_watch.syntax.diagnostics import CompileError, Note, diagnose
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.spans import Span


class Quit(Exception):
    """The program called `(quit)`."""


class Session(Prompt):
    """For the main language. `budget` is the steps that one expression may take."""

    def __init__(self, options: Options, modules: Modules, screen: Screen, budget: int) -> None:
        super().__init__(options, modules, screen)
        self._budget = budget
        self._machine.functions[t.GlobalName(t.LIBRARY, "sys/quit")] = Native(_quit, 0, 0)

    def _run_expression(self, form: Form, is_shown: bool) -> None:
        with self._stopping_at_errors():
            expression = self._expander.expression(form, Scope())
        (self._show if is_shown else self._evaluate)(expression, {})

    def _install(self, new: list[Declaration], forms: list[Form]) -> None:
        for each in new:
            if each.signature.kind in ("constant", "enum", "class"):
                self._evaluate(t.Global(each.symbol.span, t.GlobalName(PROMPT, each.symbol.name)), {})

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


class ScriptSession(Session):
    """For the script dialect. All inputs share one scope."""

    _expander: _PromptExpander

    def __init__(self, options: Options, modules: Modules, screen: Screen, budget: int) -> None:
        super().__init__(options, modules, screen, budget)
        self._boxes: dict[t.Variable, list[Value]] = {}

    def _new_expander(self, options: Options, recorder: Recorder) -> Expander:
        return _PromptExpander(options, recorder)

    def names(self) -> set[str]:
        own = {*self._names_in_scope(), *script.FORMS.entries, *script.CONSTANTS, *script.RENAMED}
        return super().names() - set(DECLARATIONS.entries) | own

    def _names_in_scope(self) -> set[str]:
        return {*self._expander.scope.values, *self._expander.scope.functions}

    def _run_forms(self, forms: list[Form], shown: int = 0) -> None:
        if len(forms) == 1 and head_name(forms[0]) not in self._names_in_scope() and self._run_command(forms[0]):
            return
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


class _PromptExpander(script.ScriptExpander):
    """A `lam` may use a variable that a later input defines."""

    def __init__(self, options: Options, recorder: Recorder) -> None:
        super().__init__(PROMPT, options, recorder, library_for(options))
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
