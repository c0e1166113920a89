"""Errors about a form that cannot stand where it does."""

from __future__ import annotations

from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.expand.advice import habits, hints
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief

CLASS_MODIFIERS = ("public", "private", "main", "tool", "global", "abstract")
_MEMBERS = ("defvar", "defvars", "defsignal")
_BIND_A_NAME = ("var", "def", "define", "local", "const", "defun", "func", *hints.TOP_LEVEL, *_MEMBERS)


def not_a_declaration(
    expander: Context, form: Form, in_class: bool, heads: list[str]
) -> CompileError | AlreadyReported:
    head = head_name(form)
    name = form.items[0] if head and isinstance(form, ListForm) else form
    if head in _BIND_A_NAME and isinstance(form, ListForm):
        expander.names.doubt_all(form.items[1:2])
    if isinstance(name, Symbol):
        namespace: Namespace = "function" if head else "value"
        later = expander.names.own.get((namespace, name.name))
        if (later and later.signature.is_macro) or expander.names.is_doubted(name.name):
            return hints.unknown_name(expander, namespace, name, Scope())
    # Words out of place come in runs, such as a comment with the wrong mark.
    last, expander.last_stray = expander.last_stray, None
    if last and (last.end_line == form.span.line or (not head and last.end_line + 1 == form.span.line)):
        expander.last_stray = form.span
        return AlreadyReported()
    expander.last_stray = None if head else form.span
    hint = _declaration_hint(expander, form, name, in_class, heads) if expander.failures < hints.MOST_SEARCHES else None
    what = f"({head} ...)" if head and head != "access-slot" else brief(form)
    message = f"`{what}` is not {'a member of a class' if in_class else 'a declaration'}"
    return CompileError("misplaced-form", message, form.span, hint)


def _declaration_hint(expander: Context, form: Form, name: Form, in_class: bool, heads: list[str]) -> str:
    head, is_indented = head_name(form), form.span.column > 1 and form.span.expansion is None
    extra_bracket = "; is there a `)` too many before it?" if is_indented else ""
    code_hint = f"code belongs inside a {'method' if in_class else 'function'}{extra_bracket}"
    if in_class and (annotation := _annotation_name(form)):
        return habits.annotation_hint(annotation)
    if not isinstance(name, Symbol):
        return code_hint
    if in_class and name.name in ("static", "onready"):
        return habits.word_hint("value", name.name) or code_hint
    if head is None:
        if in_class and name.name in CLASS_MODIFIERS:
            if expander.enclosing_class and not expander.enclosing_class.path:
                return f"only a `defclass` can be `{name.name}`"
            return "a class's modifiers come right after its parent, before its members"
        meant = nearest(name.name, CLASS_MODIFIERS) if in_class else None
        return f"did you mean `{meant}`?" if meant else habits.stray_word_hint(name.name) or code_hint
    if head in _MEMBERS and not in_class:
        return f"it belongs inside a `defclass`{extra_bracket or '; `defconst` and `deflazy` give a module its values'}"
    if head in habits.MODIFIERS:
        return habits.MODIFIERS[head]
    if head == "dialect":
        return "it must be the first form of the file"
    if head in hints.TOP_LEVEL:
        return f"it belongs at the top level{'' if is_indented else '; is a `)` missing before it?'}"
    if head in expander.built_in_macros or hints.is_function(expander, name, Scope()):
        return code_hint
    meant = "defvar" if head == "var" else habits.spelling("function", head)
    meant = meant if meant in heads else nearest(head, [*heads, *expander.names.visible("function")])
    return hints.import_hint(expander, head) or (f"did you mean `{meant}`?" if meant else code_hint)


def _annotation_name(form: Form) -> str | None:
    """For GDScript's `@name`, alone or as the head of a list."""
    word = brief(form.items[0] if type(form) is ListForm and form.items and head_name(form) is None else form)
    return word[1:] if word[0] == "@" and normalize(word[1:]) in api_for(4).annotations else None


def unknown_call(expander: Context, form: ListForm, scope: Scope) -> CompileError | AlreadyReported:
    name = symbol(form.items[0])
    if _follows_a_function_name(expander, form):
        return AlreadyReported()
    if name.name in _BIND_A_NAME:
        expander.names.doubt_all(form.items[1:2], locally=name.name not in hints.TOP_LEVEL)
    if name.name in hints.TOP_LEVEL:
        local = "" if form.span.column == 1 else " `let`, `flet` and `new` define local things"
        where = (
            "at the top level or in a class"
            if name.name in ("defn", "defconst", "defenum", "defclass")
            else "at the top level"
        )
        hint = f"is a `)` missing before it?{local}"
        return CompileError("misplaced-form", f"`{name.name}` can only stand {where}", form.span, hint)
    if name.name in _MEMBERS:
        hint = "`let` makes a local variable"
        return CompileError("misplaced-form", f"`{name.name}` can only stand in a class", form.span, hint)
    if name.name.startswith(":"):
        message = f"`({name.name} ...)` can only be a step of `->` or `doto`"
        return CompileError("misplaced-form", message, form.span, f"here it needs an object: `(object{name.name} ...)`")
    if name.name == "super":
        message = "`(super ...)` can only be the first form of `_init`"
        return CompileError("misplaced-form", message, form.span, "call a parent's method with `(super:method ...)`")
    is_variable = scope.find_value(name.name) is not None
    error = hints.unknown_name(expander, "function", name, scope, habits.infix_hint(form) if is_variable else None)
    if isinstance(error, CompileError) and _meant_a_function(expander, error, scope):
        expander.report(error)
        expander.expressions(form.items[1:], scope)
        return AlreadyReported()
    return error


def _meant_a_function(expander: Context, error: CompileError, scope: Scope) -> bool:
    """Only then are the operands known to be code, with mistakes of their own."""
    _, code, _, span, hint, _ = error.diagnostic
    meant = (hint or "").partition("did you mean `")[2][:-2]
    is_method = (hint or "").startswith(("members are never", "a method is called"))
    return code == "godot3-name" or is_method or bool(meant and hints.is_function(expander, Symbol(meant, span), scope))


def _follows_a_function_name(expander: Context, form: ListForm) -> bool:
    """`f(x)` is one mistake, which is reported at `f`."""
    last = expander.last_diagnostic
    return last is not None and last.code == "unknown-variable" and last.span[3:5] == form.span[1:3]


def bad_call(expander: Context, form: ListForm) -> CompileError | AlreadyReported:
    """For a list whose head is no name."""
    head, expansion = form.items[0], form.span.expansion
    if _follows_a_function_name(expander, form):
        return AlreadyReported()
    if type(head) is not ListForm:
        hint = "write `[1 2]` for an array, or `'(1 2)` for a list"
    elif head_name(head) in ("lambda", "function"):
        hint = "call a function value with `(funcall f ...)`"
    elif expansion and expansion.template is None and head.span[:5] != form.span[:5]:
        hint = f"the macro `{expansion.macro}` gave a list of forms as one; `,.` splices them where `,` does not"
    else:
        hint = "drop the extra parentheses; `progn` groups forms, and `funcall` calls a function value"
    message = f"`{brief(head)}` is not the name of a function"
    return CompileError("bad-call", message, head.span, habits.infix_hint(form) or hint)
