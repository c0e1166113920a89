"""Running macros: their budget, their errors, and the definitions that they may reach."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from gdlisp_watch.core.definitions import ClassDefinition, Definition, FunctionDefinition
from gdlisp_watch.core.inputs import digest
from gdlisp_watch.core.names import identifier
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.core.signatures import NAMESPACES, MemberSignature, Namespace
from gdlisp_watch.core.tree import LIBRARY, GlobalName, Lambda
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Native
from gdlisp_watch.evaluate.machine import Machine
from gdlisp_watch.evaluate.quoting import to_form, to_value
from gdlisp_watch.evaluate.values import Value
from gdlisp_watch.expand.definitions.imports import existing_file
from gdlisp_watch.expand.environment import Environment
from gdlisp_watch.expand.literals import restore_places
from gdlisp_watch.expand.names import Key, Macro
from gdlisp_watch.expand.reports import BudgetSpent as BudgetSpent
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError, Note, diagnose
from gdlisp_watch.syntax.forms import NOWHERE, Form
from gdlisp_watch.syntax.spans import Expansion, Span, start_of
from gdlisp_watch.syntax.text import decode

# Making a form and expanding it costs about as much time as this many of the evaluator's steps.
_STEPS_PER_FORM = 8
_STEPS_PER_EXPANSION = 100
_MOST_PRINTED_LINES = 50
_MOST_OUTPUTS = 100
_new = tuple.__new__  # Twice as fast as calling a named tuple's class.


class Macros:
    """Also the evaluator's `Definitions`: each one that it fetches becomes a dependency of the module."""

    def __init__(self, expander: Environment, expand_once: Callable[[Form, Scope], Form | None]) -> None:
        self._expander = expander
        self._expand_once = expand_once
        self._running: tuple[Span, Scope] | None = None
        """The place and the scope of the innermost call that has not ended."""
        self.machine = self.new_machine()
        self.machine.functions[GlobalName(LIBRARY, "macroexpand")] = Native(self._macroexpand, 1, 1)
        self._charged = 0
        self._spent_before_use = 0
        self._latest: dict[str, Lambda] = {}
        self.needed: set[Key] = set()
        """The module's definitions that its macros may reach."""
        self.expansions: dict[int, tuple[Form, Form]] | None = None
        """Set by `gdlisp expand`, which shows what each call became. By identity, as like symbols are equal."""

    def new_machine(self) -> Machine:
        options = self._expander.options
        return Machine(options.target, self, options.macro_budget, "_" + digest(self._expander.path.encode())[:6])

    def expand(self, macro: Macro, function: Lambda, call: Form, arguments: list[Form]) -> Form:
        name, site = macro.name, call.span
        self._latest[name] = function
        if site.expansion is None and self._running is None:
            self._spent_before_use = self._charged + self.machine.steps_used
        self._charged += _STEPS_PER_EXPANSION
        if self._charged + self.machine.steps_used - self._spent_before_use > self._expander.options.macro_budget:
            hint = "look for a macro that expands into itself, or raise the macro budget in `gdlisp.toml`"
            raise BudgetSpent(CompileError("macro-budget", f"the expansion of `{name}` does not end", site, hint))

        outer, self._running = self._running, (site, macro.scope)
        try:
            value = self.machine.run(function, [to_value(argument) for argument in arguments])
            form = to_form(value, self._placer(name, site), self.machine.major)
        except EvaluationError as error:
            failure = self.explain(error, f"the macro `{name}` failed", site)
            raise (BudgetSpent(failure) if error.code == "macro-budget" else failure) from None
        finally:
            self._running = outer
            self._show_output(name, site)
        restore_places(form, arguments)
        if self.expansions is not None:
            self.expansions[id(call)] = call, form
        return form

    def _placer(self, name: str, site: Span) -> Callable[[Span | None], Span]:
        """Gives each form that a macro's call makes its span, from where the form was written, if anywhere."""
        file, line, column, end_line, end_column, _ = site
        start, end = site[1:3], site[3:5]
        invented = Span(file, line, column, end_line, end_column, Expansion(name, site, None))

        def place(span: Span | None) -> Span:
            self._charged += _STEPS_PER_FORM
            if span is None or span is NOWHERE:
                return invented
            if span[0] != file or not start <= span[1:3] < end:
                return _new(Span, (file, line, column, end_line, end_column, _new(Expansion, (name, site, span))))
            # Code that the user passed in keeps its place, but counts toward this use's budget.
            return span if span[5] else _new(Span, (*span[:5], _new(Expansion, (name, site, span))))

        return place

    def _macroexpand(self, machine: Machine, value: Value) -> Value:
        """It sees the macros that the running one's call does, or else those of the top level."""
        site, scope = self._running or (None, Scope())
        nowhere = start_of(self._expander.path)
        place = self._placer("macroexpand", site) if site else lambda span: span if span and span.file else nowhere
        form = to_form(value, place, machine.major)
        is_expanded = False
        with self._expander.nested(form):
            while expansion := self._expand_once(form, scope):
                form, is_expanded = expansion, True
        return to_value(form) if is_expanded else value

    def parameters_of(self, macro: str) -> list[str]:
        """Those of the macro that last ran under this name."""
        return [variable.name for variable in self._latest[macro].parameters] if macro in self._latest else []

    def macro_function(self, namespace: Namespace, name: GlobalName) -> Lambda:
        return cast(FunctionDefinition, self.definition(namespace, name)).function

    def explain(self, error: EvaluationError, what: str, site: Span) -> CompileError:
        steps = [("it failed here", error.span), *((f"in this call of `{name}`", span) for name, span in error.calls)]
        notes = [Note(text, span._replace(expansion=None)) for text, span in steps if span and _is_user_code(span)]
        message = error.message if error.code == "macro-error" else f"{what}: {error.message}"
        return CompileError(error.code, message, site, error.hint, dict.fromkeys(notes))

    def _show_output(self, name: str, site: Span) -> None:
        lines = self.machine.take_output().splitlines()
        if lines and len(self._expander.diagnostics) < _MOST_OUTPUTS:
            notes = [Note(line) for line in lines[:_MOST_PRINTED_LINES]]
            if len(lines) > _MOST_PRINTED_LINES:
                notes.append(Note(f"and {len(lines) - _MOST_PRINTED_LINES} more lines"))
            message = f"the macro `{name}` printed this"
            self._expander.diagnostics.append(diagnose("warning", "macro-output", message, site, None, notes))

    def check_needs(self, macro: str, needs: dict[Key, Span]) -> None:
        """All that a macro needs, however indirectly, must be defined above it."""
        own = self._expander.names.own
        reached_by: dict[Key, tuple[Key | None, Span]] = {key: (None, span) for key, span in needs.items()}
        pending = list(needs)
        for key in pending:
            if key in self.needed:
                continue
            if not own[key].defined:
                raise self._too_late(macro, key, reached_by)
            for need, span in own[key].needs.items():
                if need not in reached_by:
                    reached_by[need] = (key, span)
                    pending.append(need)
        self.needed.update(pending)

    def _too_late(self, macro: str, missing: Key, reached_by: dict[Key, tuple[Key | None, Span]]) -> CompileError:
        chain: list[tuple[str, Span]] = []
        key: Key | None = missing
        while key:
            user, span = reached_by[key]
            chain.insert(0, (key[1], span))
            key = user
        through = "".join(f"`{name}`, which needs " for name, _ in chain[:-1][:10])
        message = f"the macro `{macro}` needs {through}`{missing[1]}`, which is not defined above it"
        notes = [Note(f"`{name}` is needed here", span._replace(expansion=None)) for name, span in chain[1:11]]
        notes.append(Note("it is defined here", self._expander.names.own[missing].symbol.span._replace(expansion=None)))
        return CompileError("defined-too-late", message, chain[0][1], f"move `{missing[1]}` above the macro", notes)

    # What the evaluator asks for

    def function(self, name: GlobalName) -> FunctionDefinition:
        return cast(FunctionDefinition, self.definition("function", name))

    def value(self, name: GlobalName) -> Definition:
        return self.definition("value", name)

    def definition(self, namespace: Namespace, name: GlobalName) -> Definition:
        expander = self._expander
        definition: Definition | None
        if name.module == expander.path:
            declaration = expander.names.own[namespace, name.name]
            if declaration.failed:
                raise AlreadyReported
            definition = declaration.definition
        elif name.module == LIBRARY:
            definition = expander.library.definition(namespace, name.name)
        else:
            definition = expander.recorder.definition(namespace, name)
        if definition is None:
            raise EvaluationError("macro-failed", f"`{name.name}` is not defined yet")
        return definition

    def is_module_script(self, path: str) -> bool:
        source = source_of(path)
        return source == self._expander.path or source in self._expander.recorder.imports

    def script_member(self, path: str, member: str) -> tuple[str, GlobalName] | None:
        expander, source = self._expander, source_of(path)
        if source == expander.path:
            for (namespace, name), own in expander.names.own.items():
                is_main = isinstance(own.definition, ClassDefinition) and own.definition.main
                if not own.signature.is_macro and member == ("" if is_main else identifier(name, expander.api.major)):
                    return namespace, GlobalName(source, name)
            return None
        if not member:
            main = expander.recorder.fact(source, "main-class:")
            return ("value", GlobalName(source, main)) if main else None
        for namespace in NAMESPACES:
            fact = expander.recorder.fact(source, f"member::{namespace}:{member}")
            if fact and (signature := MemberSignature(*fact)).source:
                return namespace, GlobalName(source, signature.source)
        return None

    def read_resource(self, path: str) -> str:
        recorder = self._expander.recorder
        try:
            path = existing_file(self._expander, path, NOWHERE)
            is_runtime = path == self._expander.options.runtime_path
            if is_runtime or (path.endswith(".gd") and recorder.is_module(source_of(path))):
                raise EvaluationError("macro-failed", f"`{path}` is generated, so a macro cannot read it")
            data = recorder.read(path)
            if data is None:
                raise EvaluationError("macro-failed", f"`{path}` cannot be read")
            return decode(data, path)
        except CompileError as error:
            _, _, message, span, hint, _ = error.diagnostic
            where = f"`{path}`, line {span.line}: " if span.file else ""
            raise EvaluationError("macro-failed", where + message, hint=hint) from None


def _is_user_code(span: Span) -> bool:
    return span.file not in ("", LIBRARY)
