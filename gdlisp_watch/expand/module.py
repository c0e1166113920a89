"""Expands a whole module, form by form."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.expand.advice.misplaced import not_a_declaration
from gdlisp_watch.expand.advice.notation import explain_notation
from gdlisp_watch.expand.advice.salvage import salvage_body
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS, SHADOWABLE, Pending, unnamed_enum
from gdlisp_watch.expand.definitions.imports import doubt_imported, use
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import Library
from gdlisp_watch.expand.modifiers import paragraphs
from gdlisp_watch.expand.names import Declaration, Key
from gdlisp_watch.expand.reports import BudgetSpent
from gdlisp_watch.expand.run_time import check_compile_time_calls
from gdlisp_watch.expand.scope import Scope, is_unnamed_enum
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.comments import Comments
from gdlisp_watch.syntax.diagnostics import CompileError, Note
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, Unreadable, head_name

_MOST_ATTEMPTS = 5

_Step = Callable[[], object]
"""What is left to do for a form, once the names of all are known."""


def expand_module(
    path: str,
    forms: list[Form],
    options: Options,
    recorder: Recorder,
    library: Library,
    keep_expansions: bool = False,
    *,
    text: str = "",
    front_end: type[Expander] | None = None,
) -> Expander:
    """The expander, with the module's definitions in `names.own` and its diagnostics. `text` gives the documentation.
    A `front_end` of the caller's own gets the tree as it is written, with no call replaced and no loops joined.

    Code may use a name that a macro further down defines. That shows only afterwards, and then the module is
    expanded afresh with the name known from the start.
    """
    foreseen: list[Declaration] = []
    comments, as_written = Comments(text), front_end is not None
    if forms and type(forms[0]) is Unreadable and head_name(ListForm(forms[0].items, forms[0].span)) == "dialect":
        forms = []
    if front_end is None and forms and head_name(forms[0]) == "dialect":
        # Few modules are in this dialect, so it is loaded late.
        from gdlisp_watch.expand.script_dialect.script import ScriptExpander

        front_end = ScriptExpander
    for _ in range(_MOST_ATTEMPTS):
        expander = (front_end or Expander)(path, options, recorder, library)
        expander.comments = comments
        expander.macros.expansions = {} if keep_expansions else None
        module = TopLevel(expander, foreseen)
        try:
            module.add(forms)
        except BudgetSpent as spent:
            expander.report(spent.error)
            return expander
        unsettled = module.unsettled()
        if not unsettled:
            if expander.failures:
                expander.diagnostics = explain_notation(forms, expander.diagnostics)
            _warn_of_dots(expander)
            check_compile_time_calls(expander)
            if not as_written and not expander.failures:
                _speed_up(expander)
            return expander
        foreseen = [own for own in expander.names.own.values() if own.defined and own.symbol.span.expansion]
    name = unsettled[0].symbol
    message = f"whether a macro defines `{name.name}` depends on the code that uses it"
    expander.report(CompileError("defined-too-late", message, name.span, "define it above its first use"))
    return expander


def _speed_up(expander: Expander) -> None:
    # Most modules need neither pass, so they are loaded late.
    if any(each.sequence in expander.passes for each in expander.passes.values()):
        from gdlisp_watch.expand.speed.fusion import fuse_loops

        fuse_loops(expander)
    if expander.calls_inline:
        from gdlisp_watch.expand.speed.inline_functions import inline_calls

        inline_calls(expander)


def _warn_of_dots(expander: Expander) -> None:
    for name, span in expander.dotted_members.items():
        if span:
            hint = f"a member is reached with a colon: `{name.replace('.', ':')}`"
            expander.warn("unknown-member", f"`{name}` is one name, since a dot is part of a name", span, hint)


class TopLevel:
    def __init__(self, expander: Expander, foreseen: list[Declaration]) -> None:
        self._expander = expander
        self._own = expander.names.own
        self._own.update(
            (old.key, replace(old, defined=False, definition=None, failed=False, needs={})) for old in foreseen
        )
        self._foreseen = {declaration.key for declaration in foreseen}
        self._declared_late: list[Declaration] = []
        self._spellings: dict[Key, Declaration] = {}

    def add(self, forms: list[Form]) -> None:
        expander = self._expander
        if forms and head_name(forms[0]) == "dialect" and expander.depth == 0:
            from gdlisp_watch.expand.script_dialect.script import script_module

            if not any(type(form) is Unreadable for form in forms):
                with expander.recovering():
                    self._define(self._declare(script_module(expander, forms)))
            return
        steps: list[_Step] = []
        for form in _flattened(forms):
            with expander.recovering():
                if type(form) is Unreadable:
                    self._doubt_unreadable(form)
                elif head_name(form) == "use" and isinstance(form, ListForm):
                    use(expander, form)
                elif type(form) is ListForm and is_unnamed_enum(form):
                    steps += [partial(self._define, self._declare(each)) for each in unnamed_enum(expander, form)]
                else:
                    steps.append(self._parse(form))
        for step in steps:
            with expander.recovering():
                step()
            expander.names.doubted_locals.clear()

    def unsettled(self) -> list[Declaration]:
        """The names that this attempt was wrong about."""
        missing = [self._own.pop(key) for key in sorted(self._foreseen)]
        return [*self._declared_late, *(own for own in missing if own.key in self._expander.names.asked)]

    def _is_shadowed(self, form: Form) -> bool:
        head = Symbol(head_name(form) or "", form.span)
        return ("function", head.name) in self._own or self._expander.names.find("function", head) is not None

    def _parse(self, form: Form) -> _Step:
        expander, head = self._expander, head_name(form) or ""
        entry = None if head in SHADOWABLE and self._is_shadowed(form) else DECLARATIONS.entries.get(head)
        if entry is None or not isinstance(form, ListForm) or form.tail:
            return partial(self._expand_macro, form)
        pending = None
        try:
            entry[0].check(form)
            pending = entry[1](expander, form)
            return partial(self._define, self._declare(pending))
        except CompileError as error:
            expander.report(entry[0].explain(error))
        expander.names.doubt_all(form.items[1:2])
        if pending:
            return pending.expand
        has_body = head == "defn" and len(form.items) > 3
        header = ListForm(form.items[1:3], form.span)
        return partial(salvage_body, expander, header, form.items[3:] if has_body else [], Scope())

    def _declare(self, pending: Pending) -> Pending:
        declaration = pending.declaration
        namespace, name = key = declaration.key
        earlier = self._spellings.setdefault((namespace, normalize(name)), declaration)
        if earlier is not declaration:
            other = earlier.symbol
            alike = f", since `{other.name}` has the same name in GDScript" if other.name != name else ""
            note = Note(f"`{other.name}` is first defined here", other.span._replace(expansion=None))
            raise CompileError(
                "duplicate-name", f"`{name}` is already defined{alike}", declaration.symbol.span, None, [note]
            )
        guessed = self._own.get(key)
        was_wrong = guessed is None or guessed.signature != declaration.signature
        if was_wrong and key in self._expander.names.asked and not declaration.signature.is_macro:
            self._declared_late.append(declaration)
        self._foreseen.discard(key)
        self._own.pop(key, None)
        self._own[key] = declaration
        return pending

    def _define(self, pending: Pending) -> None:
        expander, declaration = self._expander, pending.declaration
        failures = expander.failures
        with expander.recovering(), expander.collecting(declaration.needs):
            definition = declaration.definition = pending.expand()
            definition.name_span = declaration.symbol.span
            definition.doc = paragraphs(expander.comments.above(definition.span), definition.doc)
        declaration.defined = True
        declaration.failed = expander.failures > failures
        expander.defined.append(declaration)

    def _expand_macro(self, form: Form) -> None:
        expander = self._expander
        try:
            expansion = expander.expand_macro_call(form, Scope())
            if expansion is None:
                raise not_a_declaration(expander, form, False, [*DECLARATIONS.entries, "use"])
        except (CompileError, AlreadyReported):
            if isinstance(form, ListForm):
                self._doubt_defined_by(form.items)
            raise
        with expander.nested(form):
            self.add([expansion])

    def _doubt_unreadable(self, form: Unreadable) -> None:
        self._expander.names.doubt_all(form.items)
        flat = ListForm(form.items, form.span)
        if head_name(flat) == "use":
            doubt_imported(self._expander, flat)
        elif head_name(flat) not in DECLARATIONS.entries:
            self._doubt_defined_by(form.items)

    def _doubt_defined_by(self, call: list[Form]) -> None:
        """The names that a macro would probably have defined, had its call worked."""
        names = [operand for operand in call[1:] if isinstance(operand, Symbol)]
        self._expander.names.doubt_all([*names])
        if call[1:] and isinstance(first := call[1], Atom) and str(first.value).startswith("res://"):
            doubt_imported(self._expander, ListForm(call, first.span))
        if names:
            self._expander.names.doubt_derived(names[0].name)


def _flattened(forms: list[Form]) -> Iterator[Form]:
    for form in forms:
        if head_name(form) == "progn" and isinstance(form, ListForm) and not form.tail:
            yield from _flattened(form.items[1:])
        else:
            yield form
