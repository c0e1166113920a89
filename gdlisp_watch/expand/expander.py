"""Expands the expressions of one module: resolves names, runs macros, and hands each form to its handler."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.names import member_name
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Arity, Namespace, Signature
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand import engine_names
from gdlisp_watch.expand.advice import hints, misplaced
from gdlisp_watch.expand.advice.salvage import salvage
from gdlisp_watch.expand.expressions.builtins import call_library
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.macros import BudgetSpent, Macros
from gdlisp_watch.expand.names import Declaration, Found, Key, Macro, ModuleNames
from gdlisp_watch.expand.nodes import FAILED
from gdlisp_watch.expand.scope import LocalFunctionName, LocalMacro, Scope
from gdlisp_watch.expand.shapes import AlreadyReported, symbol, wrong_count
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, diagnose
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.expand.library import Library

MAX_EXPANDED_DEPTH = 1000
MOST_DIAGNOSTICS = 200


Callee: TypeAlias = Found | LocalFunctionName | engine_names.EngineCallee


class Expander:
    def __init__(self, path: str, options: Options, recorder: Recorder, library: Library) -> None:
        self.path = path
        self.options = options
        self.recorder = recorder
        self.library = library
        self.api = api_for(options.target.major)
        self.names = ModuleNames(path, recorder)
        self.macros = Macros(self)
        self.built_in_macros = BUILT_IN_MACROS.entries
        self.diagnostics: list[Diagnostic] = []
        self.failures = 0
        self.needs: dict[Key, Span] = {}
        self.defined: list[Declaration] = []
        """In the order written."""
        self.script_doc = ""
        self.depth = 0
        self.local_arities: dict[t.Variable, Arity] = {}
        self.enclosing_class: hints.EnclosingClass | None = None
        self.global_classes: dict[str, str] = {}
        """The name of each one that the module uses, by the path of its script."""
        self.dotted_members: dict[str, Span | None] = {}
        """Where each member with a dot in its name is first used; None if this module defines it."""
        self.last_stray: Span | None = None
        """The end of the latest run of words where declarations belong."""

    # Errors

    def report(self, error: CompileError | AlreadyReported) -> None:
        self.failures += 1
        if isinstance(error, CompileError):
            self._add(error.diagnostic)

    def warn(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        if len(self.diagnostics) < MOST_DIAGNOSTICS // 2:  # Warnings must leave room for errors.
            self._add(diagnose("warning", code, message, span, hint))

    def _add(self, diagnostic: Diagnostic) -> None:
        """A macro may repeat the code that it is given, and a mistake in it is still one."""
        known = self.diagnostics
        if len(known) >= MOST_DIAGNOSTICS and known[-1].code != "too-many-errors":
            message = f"this module has more than {MOST_DIAGNOSTICS} problems, and the rest are not shown"
            known.append(diagnose("error", "too-many-errors", message, diagnostic.span, "fix the first ones"))
        elif len(known) < MOST_DIAGNOSTICS and all(each[:4] != diagnostic[:4] for each in known):
            known.append(diagnostic)

    @property
    def last_diagnostic(self) -> Diagnostic | None:
        return self.diagnostics[-1] if self.diagnostics else None

    def recovering(self) -> _Recovering:
        return _Recovering(self)

    @contextmanager
    def collecting(self, needs: dict[Key, Span]) -> Iterator[None]:
        """Notes in `needs` which of the module's own names are used meanwhile."""
        outer, self.needs = self.needs, needs
        try:
            yield
        finally:
            self.needs = outer

    @contextmanager
    def nested(self, form: Form) -> Iterator[None]:
        self.depth += 1
        try:
            if self.depth > MAX_EXPANDED_DEPTH:
                raise _too_deep(form)
            yield
        finally:
            self.depth -= 1

    # Expressions

    def expression(self, form: Form, scope: Scope) -> t.Expr:
        if type(form) is Atom:
            return t.Literal(form.span, form.value)
        self.depth += 1
        try:
            if self.depth > MAX_EXPANDED_DEPTH:
                raise _too_deep(form)
            while True:
                if type(form) is Symbol:
                    result = self.variable(form, scope)
                elif type(form) is ListForm:
                    result = self.compound(form, scope)
                else:
                    return self.expression(form, scope)
                if isinstance(result, t.Expr):
                    return result
                form = result
        except (CompileError, AlreadyReported) as error:
            self.report(error)
            if isinstance(error, CompileError):
                salvage(self, form, scope, error)
            return t.RawName(form.span, FAILED)
        finally:
            self.depth -= 1

    def expressions(self, forms: list[Form], scope: Scope) -> list[t.Expr]:
        return [self.expression(form, scope) for form in forms]

    def body(self, forms: list[Form], scope: Scope, span: Span) -> t.Expr:
        if len(forms) == 1:
            return self.expression(forms[0], scope)
        return t.Progn(span, self.expressions(forms, scope)) if forms else t.Literal(span, None)

    def variable(self, name: Symbol, scope: Scope) -> t.Expr | Form:
        """The value of a name, or the expansion of a symbol macro."""
        value = self.find_value(name, scope)
        if value is None:
            raise hints.unknown_name(self, "value", name, scope)
        return self.run_macro(value, name, []) if isinstance(value, Macro) else value

    def compound(self, form: ListForm, scope: Scope) -> t.Expr | Form:
        """The tree of a list, or the expansion of a macro."""
        if form.tail is not None:
            raise CompileError("dotted-list", "a dotted list is not code", form.span, "quote it, or use `cons`")
        if not form.items:
            return t.Literal(form.span, None)
        head = form.items[0]
        if type(head) is not Symbol:
            return self.call_compound_head(form, scope)
        entry = SPECIAL_FORMS.entries.get(head.name)
        if entry is None:
            callee = self.find_function(head, scope)
            if isinstance(callee, Macro):
                return self.run_macro(callee, form, form.items[1:])
            if callee is not None:
                return self.call(callee, form, self.expressions(form.items[1:], scope))
            entry = self.built_in_macros.get(head.name)
            if entry is None:
                raise misplaced.unknown_call(self, form, scope)
        entry[0].check(form)
        try:
            return entry[1](self, form, scope)
        except CompileError as error:
            raise entry[0].explain(error) from None

    def call_compound_head(self, form: ListForm, scope: Scope) -> t.Expr:
        head, *arguments = form.items
        kind = head_name(head)
        if kind not in ("access-slot", "literally") or type(head) is not ListForm:
            raise misplaced.bad_call(self, form)
        SPECIAL_FORMS.entries[kind][0].check(head)
        if kind == "literally":
            name = engine_names.literal_name(self, symbol(head.items[1]))
            return t.CallEngine(form.span, name, self.expressions(arguments, scope))
        method = self.member_name(head.items[2])
        if is_symbol(head.items[1], "super"):
            if not scope.has_self:
                raise hints.no_self("super", head.span)
            return t.CallSuper(form.span, method, self.expressions(arguments, scope), name_span=head.items[2].span)
        owner = self.expression(head.items[1], scope)
        if method == "new" and type(owner) is t.EngineValue and owner.kind == "type":
            name = brief(head.items[1])
            self.warn(
                "unknown-member", f"`{name}` is not a class, so it has no `new`", form.span, f"write `({name} ...)`"
            )
        return t.CallMethod(form.span, owner, method, self.expressions(arguments, scope), name_span=head.items[2].span)

    def call(self, callee: Callee, form: ListForm, arguments: list[t.Expr]) -> t.Expr:
        if isinstance(callee, engine_names.EngineCallee):
            return callee.checked_call(form, arguments)
        self._check_count(callee, form)
        if isinstance(callee, LocalFunctionName):
            return t.Call(form.span, callee.variable, arguments)
        if callee.name.module == t.LIBRARY:
            return self.call_library(form.span, callee.name.name, arguments)
        return t.Call(form.span, callee.name, arguments)

    def call_library(self, span: Span, name: str, arguments: list[t.Expr]) -> t.Expr:
        """As an operator or a loop, where the function has such a rule."""
        return call_library(self, span, name, arguments)

    def member_name(self, form: Form) -> str:
        name = symbol(form, "the name of a member").name
        if "." in name:
            self.dotted_members.setdefault(name, form.span)
        return member_name(name, self.api.major)

    # Names

    def find_value(self, name: Symbol, scope: Scope) -> t.Expr | Macro | None:
        local = scope.find_value(name.name)
        if local is not None:
            return t.Local(name.span, local) if isinstance(local, t.Variable) else Macro(name.name, local)
        if name.name == "self":
            if not scope.has_self:
                raise hints.no_self("self", name.span)
            return t.Self(name.span)
        found = self._find_global("value", name)
        if isinstance(found, t.Resource):
            return t.Resource(name.span, found.path)
        if found is not None:
            return Macro(name.name, found) if found.signature.is_macro else t.Global(name.span, found.name)
        return engine_names.find_value(self, name)

    def find_function(self, name: Symbol, scope: Scope) -> Callee | Macro | None:
        """None for a built-in macro too."""
        local = scope.find_function(name.name)
        if local is not None:
            return Macro(name.name, local) if isinstance(local, LocalMacro) else local
        found = self._find_global("function", name)
        if isinstance(found, Found):
            return Macro(name.name, found) if found.signature.is_macro else found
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
        return self._signature("value", value.name) if isinstance(value, t.Global) else None

    def _signature(self, namespace: Namespace, name: t.GlobalName) -> Signature:
        if name.module == self.path:
            return self.names.own[namespace, name.name].signature
        if name.module == t.LIBRARY:
            return self.library.signature(namespace, name.name)
        signature = self.recorder.signature(namespace, name)
        assert signature is not None, "a resolved name has a signature"
        return signature

    def arity_of(self, function: t.GlobalName | t.Variable) -> Arity:
        if isinstance(function, t.Variable):
            return self.local_arities[function]
        return self._signature("function", function).arity

    def kind_of(self, value: t.Expr) -> str:
        """`constant`, `enum`, `class` and so on for a name of a module or of the engine; else empty."""
        signature = self.signature_of(value)
        return signature.kind if signature else value.kind if isinstance(value, t.EngineValue) else ""

    # Macros

    def expand_macro_call(self, form: Form, scope: Scope) -> Form | None:
        """The expansion, if the form calls a macro of the program's."""
        if type(form) is ListForm and form.items and type(head := form.items[0]) is Symbol and not form.tail:
            macro = self.find_function(head, scope)
            return self.run_macro(macro, form, form.items[1:]) if isinstance(macro, Macro) else None
        value = self.find_value(form, scope) if type(form) is Symbol and form.name != "self" else None
        return self.run_macro(value, form, []) if isinstance(value, Macro) else None

    def run_macro(self, macro: Macro, call: Form, arguments: list[Form]) -> Form:
        binding = macro.binding
        if type(call) is ListForm:
            self._check_count(binding, call)
        if isinstance(binding, LocalMacro):
            function = binding.function
        else:
            function = self.macros.macro_function(binding.signature.namespace, binding.name)
        if function is None:
            raise AlreadyReported
        return self.macros.expand(macro.name, function, call, arguments)

    def _check_count(self, callee: Found | LocalFunctionName | LocalMacro, form: ListForm) -> None:
        if type(callee) is Found and callee.signature.required == len(form.items) - 1:
            return
        arity: Arity = callee.signature.arity if isinstance(callee, Found) else callee.arity
        if not arity.accepts(len(form.items) - 1):
            usage = hints.usage_of(self, callee.name) if isinstance(callee, Found) else callee.usage
            raise wrong_count(brief(form.items[0]), arity, form, f"it is defined as `{usage}`")


class _Recovering:
    """Reports an error and carries on. A class, since `contextmanager` is several times slower."""

    def __init__(self, expander: Expander) -> None:
        self._expander = expander

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, (CompileError, AlreadyReported)):
            return False
        self._expander.report(error)
        return True


def _too_deep(form: Form) -> BudgetSpent:
    message = f"with its macros expanded, this is nested more than {MAX_EXPANDED_DEPTH} deep"
    return BudgetSpent(CompileError("too-deep", message, form.span, "look for a macro that expands into itself"))
