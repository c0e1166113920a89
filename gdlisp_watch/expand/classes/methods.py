"""`defn` in a class: methods, the constructor, and the accessors of properties."""

from __future__ import annotations

from dataclasses import dataclass, field

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice.salvage import salvage_body
from gdlisp_watch.expand.classes.builder import MEMBERS, ClassBuilder
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.parameters import Parameters, parse_parameters
from gdlisp_watch.expand.expressions.functions import function, make_lambda
from gdlisp_watch.expand.modifiers import docstring, given_twice, is_free_word, is_modifier, paragraphs, require_godot_4
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported, items_of, malformed
from gdlisp_watch.expand.types import result_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_WORDS = ("static", "abstract", "explicit-super")


@dataclass
class _Header:
    """What a method's body starts with."""

    words: dict[str, Form] = field(default_factory=dict)
    returns: t.Expr | None = None
    annotations: list[t.Annotation] = field(default_factory=list)
    doc: str | None = None


@MEMBERS.define("(defn name (parameter...) body...)")
def _method(builder: ClassBuilder, form: ListForm) -> None:
    expander = builder.expander
    _, written, parameter_list, *rest = form.items
    if rest and "static" in (brief(written), brief(parameter_list)) and type(parameter_list) is Symbol:
        raise malformed(parameter_list, "a parameter list", "write `(defn name (parameter...) static body...)`")
    is_accessor = type(written) is ListForm
    is_constructor = type(written) is Symbol and builder.name_of(written) == "_init"
    header, body = _header(builder, parameter_list, rest, is_accessor)
    _check_words(
        builder, header.words, "a constructor" if is_constructor else "a getter or a setter" * is_accessor, body
    )
    static, abstract = "static" in header.words, "abstract" in header.words
    scope = builder.scope.method(static)
    try:
        parameters = parse_parameters(parameter_list, allow_fields=is_constructor)
    except CompileError:
        salvage_body(expander, parameter_list, body if type(parameter_list) is ListForm else [], scope)
        raise
    if parameters.rest:
        require_godot_4(
            expander, "methods that take any number of arguments", parameters.rest.name.span, "pass an array"
        )
    if is_constructor:
        code = _constructor(expander, form.span, parameters, body, scope, header)
    else:
        code = function(expander, form.span, parameters, body, scope)
        code.returns = header.returns
    if type(written) is ListForm:
        _accessor(builder, written, code, header)
    else:
        method = t.Method(form.span, builder.name_of(written), code, static, header.annotations, abstract)
        builder.declare(method, written, header.doc)


def _header(builder: ClassBuilder, parameters: Form, body: list[Form], is_accessor: bool) -> tuple[_Header, list[Form]]:
    """And the rest of the body."""
    expander, scope, header = builder.expander, builder.scope, _Header()
    while body:
        form = body[0]
        if type(form) is Symbol:
            is_certain = form.name == "static" and header.doc is None
            if not is_certain and not is_free_word(expander, form, _WORDS, parameters, scope):
                break
            if header.words.setdefault(form.name, form) is not form:
                raise given_twice(form.name, form.span)
        elif header.doc is None and (doc := docstring(body, "abstract" in header.words)) is not None:
            header.doc = doc
        elif is_modifier(expander, form, "returns", scope):
            if header.returns:
                expander.warn("bad-modifier", "`returns` is given twice", form.span, "remove one")
            header.returns = result_hint(expander, form)
        elif is_modifier(expander, form, "annotate", scope):
            header.annotations.append(builder.annotation(form))
        elif is_accessor and is_modifier(expander, form, "export", scope):
            header.annotations.append(builder.export(form))
        else:
            break
        body = body[1:]
    return header, body


def _check_words(builder: ClassBuilder, words: dict[str, Form], special: str, body: list[Form]) -> None:
    """`special` says what the method is, unless it is an ordinary one."""
    for word in ("static", "abstract"):
        if special and word in words:
            raise CompileError("bad-modifier", f"{special} cannot be {word}", words[word].span)
    if static := words.get("static"):
        builder.forbid_in_anonymous("static methods", static.span)
    if explicit := words.get("explicit-super"):
        if special != "a constructor":
            raise CompileError("bad-modifier", "only `_init` can be `explicit-super`", explicit.span, "remove it")
        require_godot_4(
            builder.expander, "way to skip a parent's constructor", explicit.span, "start with `(super ...)`"
        )
    if abstract := words.get("abstract"):
        builder.forbid_in_anonymous("abstract methods", abstract.span)
        if static:
            raise CompileError("bad-modifier", "a static method cannot be abstract", abstract.span)
        if body:
            raise CompileError("bad-modifier", "an abstract method has no body", abstract.span, "remove one of the two")
        if not builder.is_abstract:
            message, hint = (
                "only an abstract class can have an abstract method",
                "add `abstract` after the class's parent",
            )
            require_godot_4(builder.expander, "abstract methods", abstract.span, "give the method a body")
            raise (
                AlreadyReported
                if builder.expander.api.major == 3
                else CompileError("bad-modifier", message, abstract.span, hint)
            )


def _constructor(
    expander: Context, span: Span, parameters: Parameters, body: list[Form], scope: Scope, header: _Header
) -> t.Lambda:
    runs_parent = "explicit-super" not in header.words

    def expand(variables: list[t.Variable]) -> t.Expr:
        calls_parent = runs_parent and bool(body) and head_name(body[0]) == "super"
        arguments = items_of(body[0], "`(super argument...)`")[1:] if calls_parent else []
        statements = body[1:] if calls_parent else body
        start = t.InitParent(
            body[0].span if calls_parent else span, expander.expressions(arguments, scope), runs_parent
        )
        stores = [
            t.SetField(
                name.span,
                t.Self(name.span),
                expander.member_name(name),
                t.Local(name.span, variable),
                name_span=name.span,
            )
            for (name, _, is_field, *_), variable in zip(parameters.all, variables, strict=True)
            if is_field
        ]
        return t.Progn(span, [start, *stores, *expander.expressions(statements, scope)])

    code = make_lambda(expander, span, parameters, scope, expand)
    if isinstance(header.returns, t.VoidType):
        code.returns = header.returns
    elif header.returns:
        expander.warn("bad-modifier", "a constructor gives no value", header.returns.span, "write `Void`")
    return code


def check_accessor(expander: Context, role: str, code: t.Lambda) -> None:
    if len(code.required) != (1 if role == "set" else 0) or code.optional or code.rest:
        message = "a getter takes no parameters" if role == "get" else "a setter takes one parameter"
        raise CompileError("bad-parameters", message, code.span)
    if role == "get" and isinstance(code.returns, t.VoidType):
        raise CompileError("not-a-type", "a getter gives a value, so its result cannot be `Void`", code.returns.span)
    if role == "set" and code.returns and not isinstance(code.returns, t.VoidType):
        expander.warn("bad-modifier", "a setter gives no value", code.returns.span, "write `Void`")


def _accessor(builder: ClassBuilder, written: ListForm, code: t.Lambda, header: _Header) -> None:
    role = head_name(written) or ""
    if role not in ("get", "set") or len(written.items) != 2:
        raise malformed(written, "a method's name, `(get name)` or `(set name)`")
    check_accessor(builder.expander, role, code)
    name = builder.name_of(written.items[1])
    other = builder.property_named(name)
    if other is None or (other.getter if role == "get" else other.setter):
        other = t.Property(code.span, name, None, None, builder.headings)
        builder.headings = []
        builder.declare(other, written.items[1])
    other.doc = paragraphs(other.doc, builder.expander.comments.above(code.span, builder.span), header.doc)
    other.annotations += header.annotations
    if role == "get":
        other.getter = code
    else:
        other.setter = code
