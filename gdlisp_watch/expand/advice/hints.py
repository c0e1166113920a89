"""Errors about names, and what was probably meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import without_extension
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.core.tree import EngineValue, InnerEnum
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand import engine_names
from gdlisp_watch.expand.advice import habits
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Found, Macro
from gdlisp_watch.expand.scope import EnclosingClass, Scope, is_static_form
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError, Note, nearest
from gdlisp_watch.syntax.forms import Symbol, head_name

# Searching for a near name is slow, and a module with more errors than this has one cause behind them.
MOST_SEARCHES = 50
_DEFINITIONS = ("defn", "defmacro", "defconst", "defclass", "defenum", "define-symbol-macro", "deflazy", "defobject")
TOP_LEVEL = (*_DEFINITIONS, "use", "dialect")


def unknown_name(
    expander: Context, namespace: Namespace, name: Symbol, scope: Scope, hint: str | None = None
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
        message = f"`{text}` is a Godot 3 name; Godot 4 calls it `{_in_lisp(successor)}`"
        return CompileError("godot3-name", message, span, f"write `{_in_lisp(successor)}`")
    if hint is None and expander.failures < MOST_SEARCHES:
        hint = next(filter(None, (search(_Unknown(expander, namespace, name, scope)) for search in _SEARCHES)), None)
    if namespace == "function":
        return CompileError("unknown-function", f"there is no function `{text}`", span, hint)
    may_be_class = expander.api.major == 4 and text[0].isupper() and not text.isupper()
    notes = [Note("if an extension or a newer Godot has this class, run `gdlisp engine`")] if may_be_class else []
    if notes and hint is None:
        hint = notes.pop().message
    return CompileError("unknown-variable", f"there is no variable `{text}`", span, hint, notes)


def is_function(expander: Context, name: Symbol, scope: Scope) -> bool:
    """Whether it names a function, and no macro."""
    with expander.collecting({}):
        callee = expander.find_function(name, scope)
    return callee is not None and not isinstance(callee, Macro)


def import_hint(expander: Context, name: str) -> str | None:
    """How to reach a name that another module defines."""
    for path in expander.recorder.exporters(name):
        prefix = expander.names.prefix_of(path)
        if prefix:
            return f"`{path}` defines it: write `{prefix}{name}`"
        if path != expander.path:
            return f'`{path}` defines it: add `(use "{path}" ({name}))`'
    parts = name.split("/")
    for count in range(1, min(len(parts), 4)):
        prefix = "/".join(parts[:count])
        for path in expander.recorder.exporters("/".join(parts[count:])):
            if path != expander.path and not expander.names.prefix_of(path):
                is_default = f"/{without_extension(path)}".endswith(f"/{prefix}")
                return f'`{path}` defines it: add `(use "{path}"{"" if is_default else f" as {prefix}"})`'
    return None


def _in_lisp(engine_name: str) -> str:
    return engine_name.replace("_", "-") if engine_name.islower() else engine_name


class _Unknown(NamedTuple):
    expander: Context
    namespace: Namespace
    symbol: Symbol
    scope: Scope


def _out_of_reach(unknown: _Unknown) -> str | None:
    expander, namespace, name, scope = unknown
    text, expansion = name.name, name.span.expansion
    if expansion and expansion.template and text in expander.macros.parameters_of(expansion.macro):
        return f"`{text}` is a parameter of the macro: write `,{text}` there"
    if (scope.find_value if namespace == "value" else scope.find_function)(text, through_macros=True):
        return "a local macro runs at compile time, so it cannot see the local variables and functions around it"
    for each in scope.outward():
        if each.opening and namespace == "value" and text in each.opening.values:
            return "the values of a `let` see only the scope around it; those of a `let*` see the earlier ones"
        if each.opening and namespace == "function" and text in each.opening.functions:
            return "the functions of an `flet` see only the scope around it; those of `labels` see one another"
    return "call a parent's method with `(super:method ...)`" if text == "super" else None


def _member(unknown: _Unknown) -> str | None:
    expander, namespace, name, scope = unknown
    text, owner, api = name.name, expander.enclosing_class, expander.api
    if owner is None:
        return None
    if hint := _static_member(owner, namespace, text):
        return hint
    heads = ("defn",) if namespace == "function" else ("defvar", "defvars", "defsignal")
    find = api.method if namespace == "function" else api.property_type
    is_inherited = isinstance(owner.parent, EngineValue) and find(owner.parent.name, normalize(text))
    if namespace == "value" and isinstance(owner.parent, EngineValue):
        holder = next((each.name for each in api.ancestry(owner.parent.name) if text in each.constants), None)
        if holder:
            return f"members are never implicit: write `{'@' if scope.has_self else holder + ':'}{text}`"
    if scope.has_self and (owner.defines(heads, text) or is_inherited):
        use = f"@{text}" if namespace == "value" else f"(@{text} ...)"
        return f"members are never implicit: write `{use}`"
    if scope.has_self and namespace == "value" and api.major == 4 and owner.defines(("defn",), text):
        return f"`{text}` is a method: write `@{text}` to use it as a value, or `(@{text} ...)` to call it"
    return None


def _static_member(innermost: EnclosingClass, namespace: Namespace, name: str) -> str | None:
    owner: EnclosingClass | None = innermost
    while owner:
        prefix = "@" if owner is innermost else owner.name + ":"
        form = owner.written(name) if owner.path else None
        if form and (head_name(form) == "defn") == (namespace == "function") and is_static_form(form):
            return f"members are never implicit: write `{prefix}{name}`"
        for enum in owner.members if namespace == "value" else ():
            if isinstance(enum, InnerEnum) and any(entry.name == normalize(name) for entry in enum.entries):
                return f"an entry comes with its enum: write `{prefix}{enum.name}:{name}`"
        owner = owner.outer
    return None


def _other_namespace(unknown: _Unknown) -> str | None:
    expander, namespace, name, scope = unknown
    text = name.name
    if namespace == "value":
        if text in ("int", "float", "bool"):
            return f"the type is `{text.title()}`, and the function as a value is `#'{text}`"
        if is_function(expander, name, scope):
            return f"`{text}` is a function: write `#'{text}` to use it as a value, or `({text} ...)` to call it"
        if text in expander.built_in_macros or expander.find_function(name, scope):
            return f"`{text}` is a macro: call it as `({text} ...)`"
        return None
    if scope.find_value(text):
        return f"`{text}` is a variable: drop the parentheses, or call its value with `(funcall {text} ...)`"
    found = expander.names.find("value", name)
    kind = found.signature.kind if isinstance(found, Found) else None
    if kind == "class" or (not found and text in expander.api.class_names):
        return f"make an instance with `({text}:new)`"
    return f"`{text}` is a value: drop the parentheses" if found else None


def _qualified(unknown: _Unknown) -> str | None:
    expander, namespace, name, scope = unknown
    text = name.name
    for (_, enum), own in expander.names.own.items() if namespace == "value" else ():
        if normalize(text) in own.signature.entries:
            return f"an entry comes with its enum: write `{enum}:{text}`"
    if expander.names.has_prefix(text + "/"):
        return f"`{text}` is a module, and its names are reached with a slash: `{text}/name`"
    first, dot, rest = text.partition(".")
    if not dot or first[:1].isdigit():
        return None
    if expander.names.has_prefix(first + "/"):
        return f"a module's names are reached with a slash: `{first}/{rest}`"
    if first != "self" and not expander.find_value(Symbol(first, name.span), scope):
        return None
    if namespace == "value":
        return f"a field is reached with a colon: `{text.replace('.', ':')}`"
    return f"a method is called with a colon: `({text.replace('.', ':')} ...)`"


def _other_engine(unknown: _Unknown) -> str | None:
    api, word = unknown.expander.api, normalize(unknown.symbol.name)
    if api.major == 4:
        return "Godot 3 had it, but Godot 4 does not" if api.was_in_godot_3(word) else None
    later = api_for(4)
    if unknown.symbol.name not in engine_names.visible_names(later, unknown.namespace):
        return None
    for old in engine_names.visible_names(api, unknown.namespace):
        if later.successor(normalize(old)) == word:
            return f"this project is for Godot 3, which calls it `{old}`"
    return "Godot 4 has it, but this project is for Godot 3"


def _misspelled(unknown: _Unknown) -> str | None:
    own = [*unknown.scope.names(unknown.namespace), *unknown.expander.names.visible(unknown.namespace)]
    meant = nearest(unknown.symbol.name, own) or nearest(unknown.symbol.name, _built_in_names(unknown))
    return meant and f"did you mean `{meant}`?"


def _built_in_names(unknown: _Unknown) -> Iterator[str]:
    expander, namespace, _, _ = unknown
    if namespace == "function":
        yield from (*SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries, *TOP_LEVEL)
    else:
        yield "self"
    yield from expander.library.visible(namespace)
    yield from engine_names.visible_names(expander.api, namespace)


# The surest comes first.
_SEARCHES = (
    _out_of_reach,
    _member,
    _other_namespace,
    _qualified,
    lambda unknown: import_hint(unknown.expander, unknown.symbol.name),
    lambda unknown: habits.word_hint(unknown.namespace, unknown.symbol.name),
    _other_engine,
    _misspelled,
)
