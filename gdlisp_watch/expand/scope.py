"""Lexical scopes: the local names, and what may be done where."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.spans import Span


class LocalFunctionName(NamedTuple):
    variable: t.Variable
    arity: Arity
    usage: str


class LocalMacro(NamedTuple):
    """`function` is None when the macro's definition has errors."""

    function: t.Lambda | None
    arity: Arity
    usage: str


class EnclosingClass:
    """The class whose members are being expanded. An anonymous one has no `path`."""

    def __init__(self, path: list[str], parent: t.Expr | None, forms: list[Form], outer: EnclosingClass | None) -> None:
        self.path = path
        """The Lisp name of a top-level class, then the GDScript name of each inner one down to this."""
        self.parent = parent
        self.forms = forms
        self.outer = outer
        self.members: list[t.Member] = []
        """Those that are expanded so far."""
        self.in_constant = False

    @property
    def name(self) -> str:
        return ":".join(self.path)

    def outward(self) -> Iterator[EnclosingClass]:
        yield self
        if self.outer:
            yield from self.outer.outward()

    def reference(self, module: str, span: Span) -> t.Expr:
        found: t.Expr = t.Global(span, t.GlobalName(module, self.path[0]))
        for name in self.path[1:]:
            found = t.GetField(span, found, name)
        return found

    def is_named_by(self, module: str, node: t.Expr) -> bool:
        names: list[str] = []
        while isinstance(node, t.GetField):
            names, node = [node.name, *names], node.owner
        return isinstance(node, t.Global) and node.name.module == module and [node.name.name, *names] == self.path

    def written(self, name: str) -> ListForm | None:
        """The form that defines a member, even further down, unless a macro writes it."""
        wanted, forms = normalize(name), list(self.forms)
        for form in forms:
            if type(form) is ListForm and (head := head_name(form) or "").startswith(("def", "progn")):
                forms += form.items[1:] if head == "progn" else ()
                if any(type(each) is Symbol and normalize(each.name) == wanted for each in _names_defined(form)):
                    return form
        return None

    def defines(self, heads: tuple[str, ...], name: str) -> bool:
        form = self.written(name)
        return form is not None and head_name(form) in heads


def _names_defined(form: ListForm) -> list[Form]:
    if is_unnamed_enum(form):
        return [entry.items[0] if type(entry) is ListForm and entry.items else entry for entry in form.items[2:]]
    return form.items[1:] if head_name(form) == "defvars" else form.items[1:2]


def is_constant_form(member: ListForm) -> bool:
    return head_name(member) in ("defconst", "defenum", "defclass")


def is_static_form(member: ListForm) -> bool:
    return is_constant_form(member) or any(is_symbol(item, "static") for item in member.items[2:])


def is_unnamed_enum(form: ListForm) -> bool:
    return head_name(form) == "defenum" and type(name := form.items[:2][-1]) is ListForm and not name.items


def no_self(word: str, span: Span) -> CompileError:
    hint = "`self`, `super`, `@name` and `$Node` work only in a method that is not `static`, or a field's value"
    return CompileError("no-self", f"there is no `{word}` here", span, hint)


class Scope:
    __slots__ = (
        "functions",
        "has_self",
        "in_loop",
        "is_macro_body",
        "opening",
        "parent",
        "storage",
        "unstored",
        "values",
    )

    def __init__(self, parent: Scope | None = None) -> None:
        self.parent = parent
        self.values: dict[str, t.Variable | LocalMacro] = {}
        self.functions: dict[str, LocalFunctionName | LocalMacro] = {}
        self.in_loop: bool = parent.in_loop if parent else False
        self.has_self: bool = parent.has_self if parent else False
        self.storage: str = parent.storage if parent else ""
        """The field whose own getter or setter this is in."""
        self.unstored: dict[str, t.Variable] | None = parent.unstored if parent else None
        """In a default: the earlier `@field` parameters, which are not yet in their fields."""
        self.is_macro_body = False
        self.opening: Scope | None = None
        """For hints: the scope of a `let` or `flet` whose clauses are being expanded in this one."""

    def loop(self) -> Scope:
        scope = Scope(self)
        scope.in_loop = True
        return scope

    def function(self) -> Scope:
        scope = Scope(self)
        scope.in_loop = False
        return scope

    def method(self, static: bool = False) -> Scope:
        scope = self.function()
        scope.has_self, scope.storage, scope.unstored = not static, "", None
        return scope

    def macro_body(self) -> Scope:
        """It runs at compile time, so of all that is around it, it sees only macros."""
        scope = self.method(static=True)
        scope.is_macro_body = True
        return scope

    def find_value(self, name: str, through_macros: bool = False) -> t.Variable | LocalMacro | None:
        scope: Scope | None = self
        hidden = False
        while scope:
            found = scope.values.get(name)
            if found and (not hidden or type(found) is LocalMacro):
                return found
            hidden = hidden or (scope.is_macro_body and not through_macros)
            scope = scope.parent
        return None

    def find_function(self, name: str, through_macros: bool = False) -> LocalFunctionName | LocalMacro | None:
        scope: Scope | None = self
        hidden = False
        while scope:
            found = scope.functions.get(name)
            if found and (not hidden or type(found) is LocalMacro):
                return found
            hidden = hidden or (scope.is_macro_body and not through_macros)
            scope = scope.parent
        return None

    def outward(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def names(self, namespace: str) -> list[str]:
        return [
            name for scope in self.outward() for name in (scope.functions if namespace == "function" else scope.values)
        ]
