"""Errors about names, and what was probably meant."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.core.tree import LIBRARY, EngineValue, Expr, GlobalName
from gdlisp_watch.expand import engine_names
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, Note, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.expand.expander import Expander

# Searching for a near name is slow, and a module with more errors than this has one cause behind them.
MOST_SEARCHES = 50
_DEFINITIONS = ("defn", "defmacro", "defconst", "defclass", "defenum", "define-symbol-macro", "deflazy", "defobject")
_TOP_LEVEL = (*_DEFINITIONS, "use", "dialect")
_MEMBERS = ("defvar", "defvars", "defsignal")
_FROM_OTHER_LANGUAGES = {
    "value": {"true": "#t", "false": "#f", "null": "nil", "t": "#t", "else": "#t", "this": "self"},
    "function": {
        "defun": "defn", "define": "defn", "func": "defn", "setq": "set", "setf": "set", "set!": "set", "var": "let",
        "fn": "lambda", "begin": "progn", "do": "progn", "==": "=", "!=": "/=", "%": "mod", "eq": "=", "eq?": "=",
        "length": "len", "map": "array/map", "mapcar": "list/map", "filter": "array/filter", "reduce": "array/fold",
        "car": "pair:car", "cdr": "pair:cdr", "nth": "elt", "case": "match", "dolist": "list/for", "dotimes": "for",
    },
}  # fmt: skip


class EnclosingClass(NamedTuple):
    expander: Expander
    parent: Expr
    members: list[Form]

    def has(self, namespace: Namespace, name: str) -> bool:
        heads = ("defn",) if namespace == "function" else ("defvar", "defconst", "defvars")
        for member in self.members:
            if isinstance(member, ListForm) and head_name(member) in heads:
                names = member.items[1:] if head_name(member) == "defvars" else member.items[1:2]
                if any(isinstance(item, Symbol) and normalize(item.name) == name for item in names):
                    return True
        api = self.expander.api
        find = api.method if namespace == "function" else api.property_type
        return isinstance(self.parent, EngineValue) and find(self.parent.name, name) is not None


def not_a_declaration(
    expander: Expander, form: Form, expected: str, heads: list[str]
) -> CompileError | AlreadyReported:
    head = head_name(form)
    name = form.items[0] if head and isinstance(form, ListForm) else form
    namespace: Namespace = "function" if head else "value"
    if isinstance(name, Symbol):
        later = expander.names.own.get((namespace, name.name))
        if (later and later.signature.is_macro) or expander.names.is_doubted(name.name):
            return unknown_name(expander, namespace, name, Scope())
    hint = f"expected one of {', '.join(heads)}; is there a `)` too many before it?"
    if head in _MEMBERS and "defvar" not in heads:
        hint = "it belongs inside a `defclass`; is there a `)` too many before it?"
    elif head in _TOP_LEVEL:
        hint = "it belongs at the top level; is a `)` missing before it?"
    elif head and not _is_function(expander, symbol(name), Scope()):
        owners = [path for path in expander.recorder.exporters(head) if path != expander.path]
        meant = _FROM_OTHER_LANGUAGES["function"].get(head) or nearest(
            head, [*heads, *expander.names.visible("function")]
        )
        hint = _import_hint(owners[0], head) if owners else f"did you mean `{meant}`?" if meant else hint
    return CompileError("misplaced-form", f"`{brief(form)}` is not {expected}", form.span, hint)


def _import_hint(path: str, name: str) -> str:
    return f'`{path}` defines it: add `(use "{path}" ({name}))`'


def unknown_call(expander: Expander, form: ListForm, scope: Scope) -> CompileError | AlreadyReported:
    name = symbol(form.items[0])
    if name.name in _TOP_LEVEL:
        hint = "is a `)` missing before it?" if form.span.column == 1 else "`let`, `flet` and `new` define local things"
        return CompileError("misplaced-form", f"`{name.name}` can only stand at the top level", form.span, hint)
    if name.name in _MEMBERS:
        hint = "`let` makes a local variable"
        return CompileError("misplaced-form", f"`{name.name}` can only stand in a class", form.span, hint)
    if name.name == "super":
        message = "`(super ...)` can only be the first form of `_init`"
        return CompileError("misplaced-form", message, form.span, "call a parent's method with `(super:method ...)`")
    error = unknown_name(expander, "function", name, scope)
    meant = (error.diagnostic.hint or "").partition("did you mean `")[2][:-2] if isinstance(error, CompileError) else ""
    if meant and _is_function(expander, Symbol(meant, name.span), scope):
        # Only then are its operands known to be code, with mistakes of their own.
        expander.expressions(form.items[1:], scope)
    return error


def _is_function(expander: Expander, name: Symbol, scope: Scope) -> bool:
    from gdlisp_watch.expand.expander import Macro

    with expander.collecting({}):
        callee = expander.find_function(name, scope)
    return callee is not None and not isinstance(callee, Macro)


def unknown_name(
    expander: Expander, namespace: Namespace, name: Symbol, scope: Scope
) -> CompileError | AlreadyReported:
    text, span = name.name, name.span
    if later := expander.names.own.get((namespace, text)):
        note = Note("it is defined here", later.symbol.span._replace(expansion=None))
        message = f"the macro `{text}` is used before its definition"
        return CompileError("defined-too-late", message, span, "move the macro above this use", [note])
    if expander.names.is_doubted(text):
        return AlreadyReported()
    for candidate, _ in expander.names.import_candidates(text):
        if expander.recorder.signature(namespace, candidate):
            message = f"`{candidate.name}` is private to `{candidate.module}`"
            return CompileError("private-name", message, span, "remove `private` from its definition")
    if expander.api.major == 4 and (successor := expander.api.successor(normalize(text))):
        successor = successor.replace("_", "-") if successor.islower() else successor
        message = f"`{text}` is a Godot 3 name; Godot 4 calls it `{successor}`"
        return CompileError("godot3-name", message, span, f"write `{successor}`")
    hint = _hint(expander, namespace, name, scope) if expander.failures < MOST_SEARCHES else None
    if namespace == "function":
        return CompileError("unknown-function", f"there is no function `{text}`", span, hint)
    return CompileError("unknown-variable", f"there is no variable `{text}`", span, hint)


def _hint(expander: Expander, namespace: Namespace, name: Symbol, scope: Scope) -> str | None:
    from gdlisp_watch.expand.expander import BUILT_IN_MACROS, SPECIAL_FORMS

    text, api = name.name, expander.api
    if (scope.find_value if namespace == "value" else scope.find_function)(text, through_macros=True):
        return "a local macro runs at compile time, so it cannot see the local variables and functions around it"
    if text == "super":
        return "call a parent's method with `(super:method ...)`"
    if scope.has_self and (owner := expander.enclosing_class) and owner.has(namespace, normalize(text)):
        return f"members are never implicit: write `{f'@{text}' if namespace == 'value' else f'(@{text} ...)'}`"
    if namespace == "value" and text in ("int", "float", "bool"):
        return f"the type is `{text.title()}`, and the function as a value is `#'{text}`"
    if namespace == "value" and _is_function(expander, name, scope):
        return f"`{text}` is a function: write `#'{text}` to use it as a value, or `({text} ...)` to call it"
    if namespace == "function" and text in api.class_names:
        return f"make an instance with `({text}:new)`"
    if namespace == "function" and ("value", text) in expander.names.own:
        is_class = expander.names.own["value", text].signature.kind == "class"
        return f"make an instance with `({text}:new)`" if is_class else f"`{text}` is a value: drop the parentheses"
    if namespace == "function" and scope.find_value(text):
        return f"`{text}` is a variable: call its value with `(funcall {text} ...)`"
    for path in expander.recorder.exporters(text):
        if path != expander.path:
            return _import_hint(path, text)
    if text in _FROM_OTHER_LANGUAGES[namespace]:
        return f"in GDLisp it is `{_FROM_OTHER_LANGUAGES[namespace][text]}`"
    if api.major == 4 and api.was_in_godot_3(normalize(text)):
        return "Godot 3 had it, but Godot 4 does not"
    forms = [*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *_TOP_LEVEL] if namespace == "function" else []
    own = [*scope.names(namespace), *expander.names.visible(namespace)]
    built_in = [*forms, *expander.library.visible(namespace), *engine_names.visible_names(api, namespace)]
    if meant := nearest(text, own) or nearest(text, built_in):
        return f"did you mean `{meant}`?"
    if namespace == "value" and "." in text:
        return f"a field is reached with a colon: `{text.replace('.', ':')}`"
    return f"a method is called with a colon: `({text.replace('.', ':')} ...)`" if "." in text else None


def no_self(word: str, span: Span) -> CompileError:
    hint = "`self`, `super`, `@name` and `$Node` work only in a method that is not `static`, or a field's value"
    return CompileError("no-self", f"there is no `{word}` here", span, hint)


def usage_of(expander: Expander, name: GlobalName) -> str:
    if name.module == expander.path:
        return expander.names.own["function", name.name].usage
    if name.module == LIBRARY:
        return expander.library.usage(name.name)
    return str(expander.recorder.fact(name.module, f"usage:{name.name}"))
