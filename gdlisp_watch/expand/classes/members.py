"""A class's constants, enums, signals, inner classes and annotations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.expand.advice.misplaced import CLASS_MODIFIERS
from gdlisp_watch.expand.classes.builder import MEMBERS, ClassBuilder, listed_parent
from gdlisp_watch.expand.definitions.enums import Counter, expand_entries, parse_entries
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, parse_parameters
from gdlisp_watch.expand.modifiers import check_constant_order, given_twice, operand_of
from gdlisp_watch.expand.scope import Scope, is_unnamed_enum
from gdlisp_watch.expand.shapes import AlreadyReported, malformed, take_modifiers
from gdlisp_watch.expand.types import type_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import ListForm, Symbol, head_name

_HEADINGS = ("export_group", "export_subgroup", "export_category")


@MEMBERS.define("(progn member...)")
def _splice(builder: ClassBuilder, form: ListForm) -> None:
    builder.add_all(form.items[1:])


@MEMBERS.define("(annotate name argument...)")
def _annotation(builder: ClassBuilder, form: ListForm) -> None:
    annotation = builder.annotation(form)
    if annotation.name == "abstract":
        raise CompileError("bad-annotation", "`abstract` is a modifier", form.span, "put it after the class's parent")
    (builder.headings if annotation.name in _HEADINGS else builder.annotations).append(annotation)


@contextmanager
def _constant_values(builder: ClassBuilder) -> Iterator[None]:
    builder.enclosing.in_constant = True
    try:
        yield
    finally:
        builder.enclosing.in_constant = False


@MEMBERS.define("(defconst name value [(type Type)])")
def _constant(builder: ClassBuilder, form: ListForm) -> None:
    builder.forbid_in_anonymous("constants", form.span)
    check_constant_order(form)
    with _constant_values(builder):
        value = builder.expander.expression(form.items[2], Scope())
    constant = t.ClassConstant(form.span, builder.name_of(form.items[1]), value)
    builder.declare(constant, form.items[1])
    for modifier in form.items[3:]:
        if head_name(modifier) != "type":
            raise malformed(modifier, "`(type Type)`", "the value is one expression")
        if constant.type:
            raise given_twice("type", modifier.span)
        constant.type = type_hint(builder.expander, operand_of(modifier, "`(type Type)`"))


@MEMBERS.define("(defenum Name entry...)")
def _enum(builder: ClassBuilder, form: ListForm) -> None:
    expander = builder.expander
    builder.forbid_in_anonymous("enums", form.span)
    _refuse_modifiers(take_modifiers(form.items[2:3], ("public", "private"))[0])
    entries = parse_entries(expander, form.items[2:])
    with _constant_values(builder):
        if not is_unnamed_enum(form):
            enum = t.InnerEnum(form.span, builder.name_of(form.items[1]), [])
            builder.declare(enum, form.items[1])
            enum.entries = expand_entries(expander, enum.name, entries, form.span)
            return
        owner = partial(builder.enclosing.reference, expander.path)
        counter = Counter(expander, lambda name: t.GetField(name.span, owner(name.span), expander.member_name(name)))
        doc = expander.comments.above(form.span, builder.span)
        for key, entry in entries.items():
            builder.declare(t.ClassConstant(entry.span, key, *counter.constant(entry)), entry.name, doc)
            doc = ""


@MEMBERS.define("(defclass Name (Parent) member...)")
def _inner_class(builder: ClassBuilder, form: ListForm) -> None:
    expander = builder.expander
    builder.forbid_in_anonymous("inner classes", form.span)
    name = builder.name_of(form.items[1])
    modifiers, members = take_modifiers(form.items[3:], CLASS_MODIFIERS)
    abstract = modifiers.pop("abstract", None)
    _refuse_modifiers(modifiers)
    parent, path = listed_parent(expander, form.items[2]), [*builder.enclosing.path, name]
    try:
        body = ClassBuilder(expander, form.span, parent, Scope(), path, expander.api.major == 4).build(
            members, abstract
        )
    except AlreadyReported:
        builder.is_whole = False
        raise
    builder.declare(t.InnerClass(form.span, name, body), form.items[1])


def _refuse_modifiers(modifiers: dict[str, Symbol]) -> None:
    for word in modifiers.values():
        message = f"only a definition at the top level can be `{word.name}`"
        raise CompileError("bad-modifier", message, word.span, "remove it; or is a `)` missing before this definition?")


@MEMBERS.define("(defsignal name [(parameter...)])")
def _signal(builder: ClassBuilder, form: ListForm) -> None:
    expander = builder.expander
    parameters = (parse_parameters(form.items[2], "a signal") if form.items[2:] else NO_PARAMETERS).required
    types = [type_hint(expander, parameter.type) if parameter.type else None for parameter in parameters]
    names = [identifier(parameter.name.name, expander.api.major) for parameter in parameters]
    if len(set(names)) < len(names):
        message = "two of these parameters have the same name in GDScript"
        raise CompileError("bad-parameters", message, form.items[2].span)
    builder.declare(t.Signal(form.span, builder.name_of(form.items[1]), names, types), form.items[1])
