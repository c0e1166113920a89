"""Expands the expressions of one module: runs macros, makes calls, and hands each other form to its handler."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.expand import engine_names, types
from gdlisp_watch.expand.advice import hints, misplaced
from gdlisp_watch.expand.advice.salvage import salvage

# Importing these fills the tables of forms.
from gdlisp_watch.expand.classes import fields, members, methods  # noqa: F401
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.environment import Callee, LibraryNames
from gdlisp_watch.expand.expressions import chains, control, files, matching, quoting, variables  # noqa: F401
from gdlisp_watch.expand.expressions.builtins import call_library
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Found, Macro
from gdlisp_watch.expand.nodes import FAILED
from gdlisp_watch.expand.reports import MAX_EXPANDED_DEPTH, too_deep
from gdlisp_watch.expand.scope import LocalFunctionName, Scope, no_self
from gdlisp_watch.expand.shapes import AlreadyReported, symbol
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_SCRIPT_PARENTS = (t.Global, t.Resource, t.GetField, t.RawName)


class Expander(Context):
    def __init__(self, path: str, options: Options, recorder: Recorder, library: LibraryNames) -> None:
        super().__init__(path, options, recorder, library)
        self.built_in_macros = BUILT_IN_MACROS.entries

    def expression(self, form: Form, scope: Scope) -> t.Expr:
        if type(form) is Atom:
            return t.Literal(form.span, form.value)
        self.depth += 1
        try:
            if self.depth > MAX_EXPANDED_DEPTH:
                raise too_deep(form)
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
            if head.name == "instance?" and self._tests_collection(callee, form):
                return types.collection_test(self, form, scope)
            if head.name == "Array" and isinstance(callee, engine_names.EngineCallee):
                types.warn_of_type_as_value(self, form, scope)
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

    def _tests_collection(self, callee: Callee | None, form: ListForm) -> bool:
        is_library = isinstance(callee, Found) and callee.name.module == t.LIBRARY
        return is_library and len(form.items) == 3 and types.is_collection(self, form.items[2])

    def call_compound_head(self, form: ListForm, scope: Scope) -> t.Expr:
        head, *arguments = form.items
        kind = head_name(head)
        if kind not in ("access-slot", "literally") or type(head) is not ListForm:
            raise misplaced.bad_call(self, form)
        SPECIAL_FORMS.entries[kind][0].check(head)
        if kind == "literally":
            name = engine_names.literal_name(self, symbol(head.items[1]))
            return t.CallEngine(form.span, name, self.expressions(arguments, scope))
        method, name_span = self.member_name(head.items[2]), head.items[2].span
        if not is_symbol(head.items[1], "super"):
            owner = variables.owner_of(self, head, scope)
        elif scope.has_self:
            return t.CallSuper(form.span, method, self.expressions(arguments, scope), name_span=name_span)
        elif (inside := self.enclosing_class) and inside.path and isinstance(inside.parent, _SCRIPT_PARENTS):
            owner = replace(inside.parent, span=head.items[1].span)
        else:
            raise no_self("super", head.span)
        if method == "new" and type(owner) is t.EngineValue and owner.kind == "type":
            name = brief(head.items[1])
            self.warn(
                "unknown-member", f"`{name}` is not a class, so it has no `new`", form.span, f"write `({name} ...)`"
            )
        return t.CallMethod(form.span, owner, method, self.expressions(arguments, scope), name_span=name_span)

    def call(self, callee: Callee, form: ListForm, arguments: list[t.Expr]) -> t.Expr:
        if isinstance(callee, engine_names.EngineCallee):
            return callee.checked_call(form, arguments)
        self.check_count(callee, form)
        if isinstance(callee, LocalFunctionName):
            return t.Call(form.span, callee.variable, arguments)
        if callee.name.module == t.LIBRARY:
            return self.call_library(form.span, callee.name.name, arguments)
        self.calls_inline |= callee.signature.inline
        return t.Call(form.span, callee.name, arguments)

    def call_library(self, span: Span, name: str, arguments: list[t.Expr]) -> t.Expr:
        return call_library(self, span, name, arguments)
