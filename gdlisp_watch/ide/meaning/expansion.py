"""Expands a module as the compiler does, but notes what each name meant, and gives up on as little as it can."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from gdlisp_watch.analyze.likely.module_facts import LIBRARY_CONNECTORS
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.expand.environment import Callee
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.module import expand_module
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.reports import BudgetSpent
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.script_dialect.script import ScriptExpander
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.ide.places import Position, start, touches
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name

_MOST_RUNAWAYS = 3
_WITH_HEADERS = ("defn", "defclass", "defobject")


class NameUse(NamedTuple):
    namespace: Namespace
    symbol: Symbol
    scope: Scope
    found: t.Expr | Callee | Macro | None


class NotingExpander(Expander):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.uses: list[NameUse] = []
        self.nodes: list[t.Expr] = []
        """Also those that did not end up in the tree."""
        self.macro_calls: list[tuple[Form, Form]] = []
        self.scopes: dict[Scope, None] = {}
        self._nodes_of_forms: dict[int, tuple[Form, Scope, t.Expr]] = {}
        self._runaways: set[str] = set()
        self.names.doubt_prefix("")  # So no time goes into hints for unknown names.

    def find_value(self, name: Symbol, scope: Scope) -> t.Expr | Macro | None:
        found = super().find_value(name, scope)
        self.uses.append(NameUse("value", name, scope, found))
        return found

    def find_function(self, name: Symbol, scope: Scope) -> Callee | Macro | None:
        found = super().find_function(name, scope)
        self.uses.append(NameUse("function", name, scope, found))
        return found

    def run_macro(self, macro: Macro, call: Form, arguments: list[Form]) -> Form:
        """A runaway macro fails each of its own calls, and the rest of the module goes on."""
        if macro.name in self._runaways or len(self._runaways) >= _MOST_RUNAWAYS:
            raise AlreadyReported
        try:
            result = super().run_macro(macro, call, arguments)
        except BudgetSpent:
            self._runaways.add(macro.name)
            raise AlreadyReported from None
        self.macro_calls.append((call, result))
        return result

    def expression(self, form: Form, scope: Scope) -> t.Expr:
        self.scopes[scope] = None
        node = super().expression(form, scope)
        if type(form) is Symbol and type(node) is t.Local and node.variable.name == form.name:
            self.uses.append(NameUse("value", form, scope, node))  # The script dialect finds its own locals.
        elif type(form) is ListForm and (is_failed(node) or type(node) is t.EngineValue):
            node = self._with_parts(form, scope, node)
        self.nodes.append(node)
        self._nodes_of_forms[id(form)] = form, scope, node
        return node

    def _with_parts(self, form: ListForm, scope: Scope, node: t.Expr) -> t.Expr:
        """Keeps the operands of a form that failed, since a form that is being typed often does."""
        match form.items:
            case [Symbol(name="access-slot"), owner, Symbol() as name]:
                field = t.GetField(form.span, self._again(owner, scope), self.member_name(name), name_span=name.span)
                self.nodes.append(field)
                return field if is_failed(node) else node
            case [first, *others] if is_failed(node):
                operands = others if type(first) is Symbol else form.items
                parts = [self._again(each, scope) for each in operands]
                if type(first) is Symbol and first.name in LIBRARY_CONNECTORS:
                    self.nodes.append(t.Call(form.span, t.GlobalName(t.LIBRARY, first.name), parts))
                return t.Progn(form.span, [*parts, node])
        return node

    def _again(self, form: Form, scope: Scope) -> t.Expr:
        known = self._nodes_of_forms.get(id(form))
        return known[2] if known and known[1] is scope else self.expression(form, scope)


class _NotingScriptExpander(NotingExpander, ScriptExpander):
    pass


def expand(view: EditorView, path: str, text: str, forms: list[Form]) -> NotingExpander:
    """Raises ImportNeeded."""
    options = view.world.options
    front_end = _NotingScriptExpander if forms and head_name(forms[0]) == "dialect" else NotingExpander

    def attempt(forms: list[Form]) -> NotingExpander:
        library = library_for(options)
        expander = expand_module(path, forms, options, Recorder(view), library, text=text, front_end=front_end)
        assert isinstance(expander, NotingExpander)
        return expander

    first = attempt(forms)
    if all(own.definition or own.signature.is_macro for own in first.defined):
        return first
    # One faulty header loses a whole class.
    unknown = [use for use in first.uses if use.found is None and use.namespace == "value"]
    faults = [each.span for each in first.diagnostics if each.severity == "error"]
    second = attempt(list(_mended(forms, [*map(start, (*faults, *(use.symbol.span for use in unknown)))])))
    second.uses += unknown
    return second


def _mended(forms: list[Form], faults: list[Position]) -> Iterator[Form]:
    """With `()` for each parameter list or parent that is missing or faulty."""
    for form in forms:
        head = head_name(form)
        if not isinstance(form, ListForm) or head not in (*_WITH_HEADERS, "progn"):
            yield form
        elif head == "progn":
            yield ListForm([*_mended(form.items, faults)], form.span)
        elif form.items[1:]:
            rest = form.items[2:]
            header = rest.pop(0) if rest and isinstance(rest[0], ListForm) else ListForm([], form.span)
            if any(touches(header.span, fault) for fault in faults):
                header = ListForm([], header.span)
            yield ListForm([*form.items[:2], header, *(rest if head == "defn" else _mended(rest, faults))], form.span)
