"""`unpack`, and the parameters of a macro that nest in the same way."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.parameters import IGNORED, Parameter, Parameters, parse_parameters
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.nodes import branch, let, library_call
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import items_of, malformed, new_name
from gdlisp_watch.expand.types import names_a_type, type_hint
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span


@BUILT_IN_MACROS.define("(unpack (name...) value body...)")
def _unpack(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    pattern = _pattern(form.items[1])
    unpacker = Unpacker(expander, Scope(scope))
    unpacker.take_apart(pattern, expander.expression(form.items[2], scope), form.items[1].span)
    return unpacker.around(expander.body(form.items[3:], unpacker.scope, form.span), form.span)


def _pattern(form: Form) -> Parameters:
    items = items_of(form, "a list of names", "write `(required... &opt optional... &rest name)`")
    if items and type(items[0]) is Symbol and is_square_bracket(items[0]):
        form = ListForm(items[1:], form.span)
    elif items and brief(form).startswith(("{", "V{")) and items[0].span[1:3] == form.span[1:3]:
        raise malformed(form, "a list of names", "`unpack` takes a list or an array apart, and `match` a dictionary")
    return parse_parameters(form, nested=True)


def is_square_bracket(name: Symbol) -> bool:
    written = (name.span.expansion and name.span.expansion.template) or name.span
    return name.name == "array" and written.end_column - written.column == 1


def settled(expander: Context, parameter: Parameter) -> Parameter:
    """Decides whether a list of two is a name with its type, or a pattern."""
    pattern = parameter.pattern
    if pattern is None or len(pattern.items) != 2 or pattern.tail or type(name := pattern.items[0]) is not Symbol:
        return parameter
    second = pattern.items[1]
    is_macro = (
        type(second) is Symbol and second.name != "self" and isinstance(expander.find_value(second, Scope()), Macro)
    )
    if is_macro or head_name(second) == "access-slot" or names_a_type(expander, second, Scope()):
        return parameter._replace(name=new_name(name), type=second, pattern=None)
    return parameter


def default_value(expander: Context, parameter: Parameter, default: Form, scope: Scope) -> t.Expr:
    if not parameter.type and not parameter.pattern and names_a_type(expander, default, scope):
        name, written = ("@" if parameter.is_field else "") + parameter.name.name, brief(default)
        hint = f"write `(({name} {written}) default)`; for the type as a value, `(({name} Any) {written})`"
        expander.report(CompileError("bad-parameters", f"the default of `{name}` is only a type", default.span, hint))
    return expander.expression(default, scope)


class Unpacker:
    """Binds the names of a pattern in `scope`, from left to right."""

    def __init__(self, expander: Context, scope: Scope) -> None:
        self._expander = expander
        self.scope = scope
        self._steps: list[tuple[list[t.Binding], t.Local | None]] = [([], None)]
        """Each step's bindings are made unless its parts are `()`, as they are once a wrong length is reported."""

    def take_apart(self, pattern: Parameters, value: t.Expr, span: Span) -> None:
        least, most = pattern.arity
        count = _count(value)
        if count is not None and not pattern.arity.accepts(count):
            message = f"this pattern takes {str(pattern.arity).replace('argument', 'part')}, but the value has {count}"
            self._expander.report(CompileError("bad-pattern", message, span, "`&opt` and `&rest` allow other lengths"))
        limits = t.Literal(span, least), t.Literal(span, -1 if most is None else most)
        parts = t.Variable("parts")
        self._steps[-1][0].append(t.Binding(parts, library_call(span, "sys/parts", value, *limits)))
        self._steps.append(([], t.Local(span, parts)))
        self.bind_parts(pattern, parts, span)

    def bind_parts(self, pattern: Parameters, parts: t.Variable, span: Span) -> None:
        """`parts` is an array of a length that fits."""
        expander = self._expander
        for index, written in enumerate(pattern.all):
            parameter, position = settled(expander, written), t.Literal(span, index)
            value: t.Expr = t.GetIndex(span, t.Local(span, parts), position)
            if written is pattern.rest:
                value = library_call(span, "sys/drop", t.Local(span, parts), position)
                value = library_call(span, "array->list", value) if pattern.rest_kind == "list" else value
            elif index >= len(pattern.required):
                size = t.CallEngine(span, "len", [t.Local(span, parts)])
                default = (
                    default_value(expander, parameter, parameter.default, self.scope) if parameter.default else None
                )
                value = branch(span, t.Operation(span, ">", [size, t.Literal(span, index)]), value, default)
            self._bind(parameter, value)

    def _bind(self, parameter: Parameter, value: t.Expr) -> None:
        name = parameter.name
        if parameter.pattern:
            self.take_apart(_pattern(parameter.pattern), value, name.span)
            return
        if name.name in self.scope.values and name.name != IGNORED:
            raise CompileError("bad-parameters", f"the name `{name.name}` is repeated", name.span)
        type_ = type_hint(self._expander, parameter.type) if parameter.type else None
        variable = self.scope.values[name.name] = t.Variable(name.name, type_, span=name.span)
        self._steps[-1][0].append(t.Binding(variable, value))

    def around(self, body: t.Expr, span: Span) -> t.Expr:
        for bindings, parts in reversed(self._steps):
            body = let(span, bindings, body)
            if parts:  # A literal `()` would be refused where a type is declared.
                test = t.Operation(parts.span, "!=", [parts, t.Literal(parts.span, None)])
                body = branch(span, test, body, t.Local(parts.span, parts.variable))
        return body


def _count(value: t.Expr) -> int | None:
    if not (isinstance(value, t.MakeArray) or (isinstance(value, t.MakeList) and value.tail is None)):
        return None
    return None if any(isinstance(item, t.Splice) for item in value.items) else len(value.items)
