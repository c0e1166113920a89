"""`defvar` and `defvars`."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice.habits import type_spelling
from gdlisp_watch.expand.classes.builder import MEMBERS, ClassBuilder
from gdlisp_watch.expand.classes.methods import check_accessor
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, parse_parameters
from gdlisp_watch.expand.expressions.functions import function, typed_function
from gdlisp_watch.expand.modifiers import given_twice, is_modifier, is_word, operand_of, require_godot_4
from gdlisp_watch.expand.shapes import items_of, malformed
from gdlisp_watch.expand.types import names_a_type, type_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_WORDS = ("onready", "static", "early")
_LISTS = ("export", "type", "annotate", "getter", "setter")
_MODIFIERS = (
    "`onready`, `static`, `early`, or a list that starts with `export`, `type`, `setter`, `getter` or `annotate`"
)
_CONFLICTS = (("static", "onready"), ("static", "export"), ("static", "early"), ("onready", "early"))


@MEMBERS.define("(defvars name...)")
def _fields(builder: ClassBuilder, form: ListForm) -> None:
    for name in form.items[1:]:
        with builder.expander.recovering():
            _declare(builder, name.span, name, builder.expander.comments.above(form.span, builder.span))


def _declare(builder: ClassBuilder, span: Span, name: Form, doc: str = "") -> t.Field:
    declared = t.Field(span, builder.name_of(name), None, False, None, builder.headings)
    builder.headings = []
    builder.declare(declared, name, doc)
    return declared


@MEMBERS.define("(defvar name [value] modifier...)")
def _field(builder: ClassBuilder, form: ListForm) -> None:
    expander, (_, name, *rest) = builder.expander, form.items
    if type(name) is Symbol and name.name in _WORDS and len(rest) > 1 and _is_unknown(builder, rest[0]):
        raise malformed(name, "the field's name", f"write `(defvar name value {name.name})`")
    typed = name.items[head_name(name) == "access-slot" :] if type(name) is ListForm else []
    if len(typed) == 2 and not is_symbol(typed[0], "self") and not is_symbol(typed[1], "="):
        hint = f"write `(defvar {brief(typed[0])} value (type {type_spelling(brief(typed[1]))}))`"
        raise malformed(name, "the field's name", hint)
    declared = _declare(builder, form.span, name)
    value = rest.pop(0) if rest and not _starts_modifiers(builder, rest[0]) else None
    declared.static = any(is_symbol(item, "static") for item in rest)
    if value:
        declared.initializer = function(
            expander, value.span, NO_PARAMETERS, [value], builder.scope.method(declared.static)
        )
    seen: dict[str, Form] = {}
    for item in rest:
        word = item.name if type(item) is Symbol else head_name(item) or ""
        if word not in (_WORDS if type(item) is Symbol else _LISTS):
            raise malformed(item, "a modifier of the field", _modifier_hint(builder, brief(name), value, item))
        if seen.setdefault(word, item) is not item and word != "annotate":
            raise given_twice(word, item.span)
        _modify(builder, declared, word, item)
    for first, second in _CONFLICTS:
        if first in seen and second in seen:
            raise CompileError("bad-modifier", f"a field cannot have both `{first}` and `{second}`", seen[second].span)
    if (declared.getter and declared.setter_name) or (declared.setter and declared.getter_name):
        message = "either both of a field's accessors name a method, or neither does"
        raise CompileError(
            "bad-modifier", message, seen["setter"].span, "give the other one a body that calls the method"
        )
    if declared.setter and expander.api.major == 4:  # Its parser holds a setter's parameter to the field's type.
        for parameter in declared.setter.required:
            parameter.type = parameter.type or declared.type or _exported_type(declared)


def _exported_type(declared: t.Field) -> t.Expr | None:
    """Only one of the engine's. What an export makes of any other, the analysis decides."""
    hints = (each.arguments[0] for each in declared.annotations if each.name == t.EXPORT_HINTS and each.arguments)
    return next((each for each in hints if type(each) is t.EngineValue and each.kind in ("type", "class")), None)


def _modifier_hint(builder: ClassBuilder, name: str, value: Form | None, stray: Form) -> str:
    if value is None:
        return f"a field's value comes before its modifiers: `(defvar {name} {brief(stray)} ...)`"
    if names_a_type(builder.expander, value, builder.scope):
        return f"write `(defvar {name} {brief(stray)} (type {brief(value)}))`"
    if head_name(stray) in ("get", "set"):
        return "a field's accessors are `(getter () body...)` and `(setter (value) body...)`"
    return f"the value is one expression, and after it may come {_MODIFIERS}"


def _is_unknown(builder: ClassBuilder, form: Form) -> bool:
    return (
        type(form) is Symbol
        and form.name not in _WORDS
        and is_word(builder.expander, form, form.name, builder.scope.method())
    )


def _starts_modifiers(builder: ClassBuilder, form: Form) -> bool:
    if type(form) is Symbol:
        return form.name == "onready" or (
            form.name in _WORDS and is_word(builder.expander, form, form.name, builder.scope)
        )
    word = head_name(form) or ""
    return word == "export" or (word in _LISTS and is_modifier(builder.expander, form, word, builder.scope))


def _modify(builder: ClassBuilder, declared: t.Field, word: str, form: Form) -> None:
    expander = builder.expander
    if word == "onready":
        declared.onready = True
    elif word == "early":
        declared.early = True
    elif word == "static":
        builder.forbid_in_anonymous("static fields", form.span)
        require_godot_4(expander, "static fields", form.span, "keep shared state in a `defobject` or an autoload")
    elif word == "export":
        declared.annotations.append(builder.export(form))
    elif word == "annotate":
        declared.annotations.append(builder.annotation(form))
    elif word == "type":
        declared.type = type_hint(expander, operand_of(form, "`(type Type)`"))
    elif word == "getter":
        declared.getter, declared.getter_name = _accessor(builder, declared, form, "get")
    else:
        declared.setter, declared.setter_name = _accessor(builder, declared, form, "set")


def _accessor(builder: ClassBuilder, declared: t.Field, form: Form, role: str) -> tuple[t.Lambda | None, str]:
    """Its code, or else the name of the method that serves."""
    usage = "`(getter () body...)`" if role == "get" else "`(setter (value) body...)`"
    _, *rest = items_of(form, usage)
    if len(rest) == 1 and type(rest[0]) is Symbol:
        return None, builder.expander.member_name(rest[0])
    if not rest or type(rest[0]) is not ListForm:
        raise malformed(form, usage, f"write {usage}, or `({role}ter method-name)`")
    scope = builder.scope.method(declared.static)
    scope.storage = declared.name
    code = typed_function(builder.expander, form.span, parse_parameters(rest[0]), rest[1:], scope)
    check_accessor(builder.expander, role, code)
    return code, ""
