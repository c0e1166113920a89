"""The bodies of classes, named and anonymous."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ConstantDefinition
from gdlisp_watch.core.names import identifier
from gdlisp_watch.expand.advice.misplaced import not_a_declaration
from gdlisp_watch.expand.advice.salvage import salvage_body
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, Parameters, parse_parameters
from gdlisp_watch.expand.engine_names import reference_class
from gdlisp_watch.expand.expressions.functions import (
    function,
    is_class,
    is_modifier,
    make_lambda,
    result_hint,
    type_hint,
)
from gdlisp_watch.expand.form_tables import SPECIAL_FORMS
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.scope import EnclosingClass, Scope
from gdlisp_watch.expand.shapes import AlreadyReported, FormTable, items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, Note, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_MEMBERS: FormTable[Callable[[ClassBuilder, ListForm], None]] = FormTable()
_NAMESPACES = {t.Method: "function", t.Signal: "signal"}


def parent_class(expander: Context, form: Form, scope: Scope) -> t.Expr | None:
    """None after an error, which is reported."""
    with expander.recovering():
        return _parent_class(expander, form, scope)
    return None


def _parent_class(expander: Context, form: Form, scope: Scope) -> t.Expr:
    parent = expander.expression(form, scope)
    # A constant may stand for a preloaded script or for a class.
    for _ in range(100):
        if not isinstance(parent, t.Global) or expander.kind_of(parent) != "constant":
            break
        if parent.name.module == expander.path and not expander.names.own["value", parent.name.name].defined:
            hint = "move the constant above the class"
            raise CompileError("defined-too-late", f"`{brief(form)}` is not defined yet", form.span, hint)
        definition = expander.macros.value(parent.name)
        parent = definition.value if isinstance(definition, ConstantDefinition) else parent
    if is_failed(parent):
        raise AlreadyReported
    if not is_class(expander, parent):
        hint = "a parent is a class of the engine or of a module, or an imported `.gd` file"
        if isinstance(parent, t.Literal) and isinstance(parent.value, str):
            hint = f"import the file with `(use {brief(form)})`, and name its class here"
        raise CompileError("bad-parent", f"`{brief(form)}` is not a class known at compile time", form.span, hint)
    return t.Resource(form.span, parent.path, parent.preloaded) if isinstance(parent, t.Resource) else parent


def listed_parent(expander: Context, form: Form) -> t.Expr | None:
    """The parent in `(Parent)` or `()`."""
    if type(form) is not ListForm or form.tail or len(form.items) > 1:
        expander.report(malformed(form, "one parent class in parentheses", "write `(Node)`, or `()` for a plain class"))
        return None
    return parent_class(expander, form.items[0], Scope()) if form.items else reference_class(expander.api, form.span)


@SPECIAL_FORMS.define("(new Parent member...)")
def _new(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    written = form.items[1]
    is_bare = type(written) is not ListForm or head_name(written) == "access-slot"
    items = [written] if is_bare else items_of(written, "`(Parent argument...)`")
    parent = parent_class(expander, items[0], scope) if items else reference_class(expander.api, form.span)
    values = expander.expressions(items[1:], scope)
    return t.New(form.span, values, ClassBuilder(expander, parent, scope, "anonymous").build(form.span, form.items[2:]))


class ClassBuilder:
    """`kind` is `main`, `inner` or `anonymous`."""

    def __init__(self, expander: Context, parent: t.Expr | None, scope: Scope, kind: str, name: str = "") -> None:
        self.expander = expander
        self.parent = parent
        self.scope = scope
        self.kind = kind
        self.name = name
        self.members: list[t.Member] = []
        self.is_whole = True
        """False once a method is lost to an error. Checking the uses of such a class would blame them for it."""
        self._taken: dict[tuple[str, str], t.Member] = {}

    def build(self, span: Span, forms: list[Form]) -> t.Class:
        expander = self.expander
        outer, expander.enclosing_class = (
            expander.enclosing_class,
            EnclosingClass([self.name] if self.name else [], self.parent, forms, expander.enclosing_class),
        )
        try:
            self.add_all(forms)
        finally:
            expander.enclosing_class = outer
        if self.parent is None or not self.is_whole:
            raise AlreadyReported
        return t.Class(span, self.parent, self.members)

    def add_all(self, forms: list[Form]) -> None:
        for form in forms:
            with self.expander.recovering(), self.expander.nested(form):
                self._add(form)
            if self.kind != "anonymous":
                self.expander.names.doubted_locals.clear()

    def _add(self, form: Form) -> None:
        while head_name(form) not in _MEMBERS.entries or head_name(form) == "defvars":
            expansion = self.expander.expand_macro_call(form, self.scope)
            if expansion is None:
                break
            form = expansion
        entry = _MEMBERS.entries.get(head_name(form) or "")
        if entry is None or type(form) is not ListForm or form.tail:
            raise not_a_declaration(self.expander, form, True, list(_MEMBERS.entries))
        try:
            entry[0].check(form)
            entry[1](self, form)
        except CompileError as error:
            self.is_whole &= head_name(form) != "defn" or error.diagnostic.code == "duplicate-name"
            raise entry[0].explain(error) from None

    def name_of(self, form: Form) -> str:
        name = new_name(form)
        if "." in name.name:
            self.expander.dotted_members[name.name] = None
        return self.expander.member_name(name)

    def property_named(self, name: str) -> t.Property | None:
        found = self._taken.get(("value" if self.expander.api.major == 3 else "", name))
        return found if isinstance(found, t.Property) else None

    def declare(self, member: t.Member, written: Form) -> None:
        namespace = _NAMESPACES.get(type(member), "value") if self.expander.api.major == 3 else ""
        earlier = self._taken.setdefault((namespace, member.name), member)
        if earlier is not member:
            same_kind = _NAMESPACES.get(type(earlier)) == _NAMESPACES.get(type(member))
            hint = None if same_kind else "on Godot 4, a class's fields, methods and signals share one namespace"
            note = Note(f"`{member.name}` is first defined here", earlier.span._replace(expansion=None))
            message = f"this class already has a member `{brief(written)}`"
            raise CompileError("duplicate-name", message, written.span, hint, [note])
        member.name_span = written.span
        self.members.append(member)

    def forbid_in_anonymous(self, what: str, span: Span) -> None:
        if self.kind == "anonymous":
            raise CompileError("misplaced-form", f"an anonymous class cannot have {what}", span, "use `defclass`")

    def annotation(self, form: Form) -> t.Annotation:
        expander = self.expander
        usage, items = "`(annotate name argument...)`", items_of(form, "an annotation")
        if len(items) < 2:
            raise malformed(form, usage)
        name_form, arguments = symbol(items[1], usage), items[2:]
        name = name_form.name if name_form.name in expander.api.annotations else expander.member_name(name_form)
        if expander.api.major == 3:
            hint: str | None = "`(export ...)` works on both"
            raise CompileError("bad-annotation", "Godot 3 has no annotations", form.span, hint)
        if name not in expander.api.annotations:
            meant = nearest(name, expander.api.annotations)
            hint = f"did you mean `{meant.replace('_', '-')}`?" if meant else None
            raise CompileError("bad-annotation", f"there is no annotation `{brief(name_form)}`", name_form.span, hint)
        return t.Annotation(name, expander.expressions(arguments, Scope()))

    def export(self, form: Form) -> t.Annotation:
        if self.kind != "main":
            hint = "add `main` to the class, so that a scene can attach it"
            if self.kind == "inner":
                self.kind = "main"  # The other exports have the same fix.
            raise CompileError("bad-export", "only a module's main class can export a field", form.span, hint)
        hints_ = [self._export_hint(hint) for hint in items_of(form, "`(export hint...)`")[1:]]
        if any(map(is_failed, hints_)):
            raise AlreadyReported
        return t.Annotation(t.EXPORT_HINTS, hints_)

    def _export_hint(self, form: Form) -> t.Expr:
        if type(form) is Symbol and form.name in ("int", "float", "bool"):
            return t.EngineValue(form.span, "type", form.name)
        if type(form) is Symbol and form.name.isupper() and self.expander.find_value(form, Scope()) is None:
            return t.RawName(form.span, form.name)
        return self.expander.expression(form, Scope())


@_MEMBERS.define("(progn member...)")
def _splice(builder: ClassBuilder, form: ListForm) -> None:
    builder.add_all(form.items[1:])


@_MEMBERS.define("(defvars name...)")
def _fields(builder: ClassBuilder, form: ListForm) -> None:
    for name in form.items[1:]:
        with builder.expander.recovering():
            builder.declare(t.Field(name.span, builder.name_of(name), None, False, None, []), name)


@_MEMBERS.define("(defvar name [value] modifier...)")
def _field(builder: ClassBuilder, form: ListForm) -> None:
    expander, scope = builder.expander, builder.scope
    if is_symbol(form.items[1], "onready") and len(form.items) > 3 and _is_unknown(expander, form.items[2], scope):
        raise malformed(form.items[1], "the field's name", "write `(defvar name value onready)`")
    field = t.Field(form.span, builder.name_of(form.items[1]), None, False, None, [])
    builder.declare(field, form.items[1])
    seen: set[str | None] = set()
    for position, item in enumerate(form.items[2:]):
        word = "onready" if is_symbol(item, "onready") else head_name(item)
        if word in seen and word in ("onready", "export", "type"):
            raise CompileError("bad-modifier", f"`{word}` is given twice", item.span)
        if is_symbol(item, "onready"):
            field.onready = True
        elif word == "export":
            field.annotations.append(builder.export(item))
        elif word in ("type", "annotate") and (position or is_modifier(expander, item, word, scope)):
            if word == "annotate":
                field.annotations.append(builder.annotation(item))
            elif len(parts := items_of(item, "`(type Type)`")) == 2:
                field.type = type_hint(expander, parts[1], scope)
            else:
                raise malformed(item, "`(type Type)`")
        elif position == 0:
            field.initializer = function(expander, item.span, NO_PARAMETERS, [item], scope.method())
            continue
        else:
            hint = "a field's value comes first, and is one expression"
            if is_symbol(item, "static"):
                hint = "a field is never static: keep shared state in a `defobject` or an autoload"
            raise malformed(item, "`onready`, `(export ...)`, `(type ...)` or `(annotate ...)`", hint)
        seen.add(word)


def _is_unknown(expander: Context, form: Form, scope: Scope) -> bool:
    return type(form) is Symbol and form.name != "onready" and expander.find_value(form, scope.method()) is None


@_MEMBERS.define("(defconst name value)")
def _constant(builder: ClassBuilder, form: ListForm) -> None:
    builder.forbid_in_anonymous("constants", form.span)
    value = builder.expander.expression(form.items[2], Scope())
    builder.declare(t.ClassConstant(form.span, builder.name_of(form.items[1]), value), form.items[1])


@_MEMBERS.define("(defsignal name [(parameter...)])")
def _signal(builder: ClassBuilder, form: ListForm) -> None:
    parameters = parse_parameters(form.items[2], "a signal") if form.items[2:] else NO_PARAMETERS
    for parameter in parameters.required:
        if parameter.type:
            type_hint(builder.expander, parameter.type, builder.scope)
    names = [identifier(parameter.name.name, builder.expander.api.major) for parameter in parameters.required]
    if len(set(names)) < len(names):
        raise CompileError(
            "bad-parameters", "two of these parameters have the same name in GDScript", form.items[2].span
        )
    builder.declare(t.Signal(form.span, builder.name_of(form.items[1]), names), form.items[1])


@_MEMBERS.define("(defn name (parameter...) body...)")
def _method(builder: ClassBuilder, form: ListForm) -> None:
    expander = builder.expander
    _, written, parameter_list, *rest = form.items
    (static, returns, annotations), body = _method_modifiers(builder, rest)
    is_constructor = type(written) is Symbol and builder.name_of(written) == "_init"
    if static and (is_constructor or type(written) is ListForm):
        what = "a constructor" if is_constructor else "a getter or a setter"
        raise CompileError("bad-modifier", f"{what} cannot be static", static.span)
    if static:
        builder.forbid_in_anonymous("static methods", static.span)
    scope = builder.scope.method(static is not None)
    try:
        parameters = parse_parameters(parameter_list, "a method", allow_fields=is_constructor)
    except CompileError:
        salvage_body(expander, parameter_list, body if type(parameter_list) is ListForm else [], scope)
        raise
    if is_constructor:
        code = _constructor(builder, form.span, parameters, body, scope)
    else:
        code = function(expander, form.span, parameters, body, scope)
        code.returns = returns
    if type(written) is ListForm:
        _accessor(builder, written, code)
    else:
        builder.declare(t.Method(form.span, builder.name_of(written), code, static is not None, annotations), written)


class _Modifiers(NamedTuple):
    static: Form | None
    returns: t.Expr | None
    annotations: list[t.Annotation]


def _method_modifiers(builder: ClassBuilder, body: list[Form]) -> tuple[_Modifiers, list[Form]]:
    """Those that the body starts with, and the rest of it."""
    expander = builder.expander
    static: Form | None = None
    returns = None
    annotations = []
    while body:
        if is_symbol(body[0], "static"):
            if static:
                raise CompileError("bad-modifier", "`static` is given twice", body[0].span)
            static = body[0]
        elif is_modifier(expander, body[0], "returns", builder.scope):
            returns = result_hint(expander, body[0], builder.scope)
        elif is_modifier(expander, body[0], "annotate", builder.scope):
            annotations.append(builder.annotation(body[0]))
        else:
            break
        body = body[1:]
    return _Modifiers(static, returns, annotations), body


def _constructor(builder: ClassBuilder, span: Span, parameters: Parameters, body: list[Form], scope: Scope) -> t.Lambda:
    expander = builder.expander

    def expand(variables: list[t.Variable]) -> t.Expr:
        calls_parent = bool(body) and head_name(body[0]) == "super"
        arguments = items_of(body[0], "`(super argument...)`")[1:] if calls_parent else []
        statements = body[1:] if calls_parent else body
        start = t.InitParent(body[0].span if calls_parent else span, expander.expressions(arguments, scope))
        stores = [
            t.SetField(name.span, t.Self(name.span), expander.member_name(name), t.Local(name.span, variable))
            for (name, _, is_field), variable in zip(parameters.required, variables, strict=True)
            if is_field
        ]
        return t.Progn(span, [start, *stores, *expander.expressions(statements, scope)])

    return make_lambda(expander, span, parameters, scope, expand)


def _accessor(builder: ClassBuilder, written: ListForm, code: t.Lambda) -> None:
    role = head_name(written)
    if role not in ("get", "set") or len(written.items) != 2:
        raise malformed(written, "a method's name, `(get name)` or `(set name)`")
    if len(code.required) != (1 if role == "set" else 0):
        message = "a getter takes no parameters" if role == "get" else "a setter takes one parameter"
        raise CompileError("bad-parameters", message, code.span)
    name = builder.name_of(written.items[1])
    other = builder.property_named(name)
    if other is None or (other.getter if role == "get" else other.setter):
        other = t.Property(code.span, name, None, None)
        builder.declare(other, written.items[1])
    if role == "get":
        other.getter = code
    else:
        other.setter = code
