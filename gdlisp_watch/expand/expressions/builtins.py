"""Library functions whose direct calls become operators or loops.

The library still defines each of them, for its signature and for its use as a value.
"""

from __future__ import annotations

from functools import partial, reduce
from itertools import combinations, pairwise

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.engine_names import singleton_type
from gdlisp_watch.expand.expressions import inlining
from gdlisp_watch.expand.expressions.inlining import Rule
from gdlisp_watch.expand.nodes import has_type, let, library_call, logic, truth
from gdlisp_watch.library.source import calls_its_argument
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

_MOST_INLINE_OPERANDS = 8


def call_library(expander: Context, span: Span, name: str, arguments: list[t.Expr]) -> t.Expr:
    if arguments and type(first := arguments[0]) is t.QuotedSymbol and calls_its_argument(name):
        expander.warn(
            "not-a-function", f"`'{first.name}` is a symbol, not a function", first.span, f"write `#'{first.name}`"
        )
    rule = _RULES.get(name)
    return (rule and rule(expander, span, arguments)) or library_call(span, name, *arguments)


def _fold(operator: str, identity: int, _: Context, span: Span, operands: list[t.Expr]) -> t.Expr:
    if len(operands) > 1:
        return t.Operation(span, operator, operands)
    if operands and operator == "-":
        return t.Unary(span, "-", operands[0])
    if operands and operator == "/":
        return t.Operation(span, "/", [t.Literal(span, 1), operands[0]])
    return operands[0] if operands else t.Literal(span, identity)


def _compare(operator: str, expander: Context, span: Span, operands: list[t.Expr]) -> t.Expr | None:
    if len(operands) == 2:
        return t.Operation(span, operator, operands)
    if len(operands) > _MOST_INLINE_OPERANDS:
        return None
    # Every operand runs once, before the first comparison can end the chain.
    bindings: list[t.Binding] = []
    if not all(isinstance(operand, t.Local) or _is_fixed(expander, operand) for operand in operands):
        for index, operand in enumerate(operands):
            if not _is_fixed(expander, operand):
                bindings.append(t.Binding(t.Variable("operand"), operand))
                operands[index] = t.Local(operand.span, bindings[-1].variable)
    pairs = combinations(operands, 2) if operator == "!=" else pairwise(operands)
    return let(span, bindings, logic(span, "and", [t.Operation(span, operator, list(pair)) for pair in pairs]))


def _is_fixed(expander: Context, operand: t.Expr) -> bool:
    if isinstance(operand, t.GetField):
        return expander.kind_of(operand.owner) == "enum"
    return isinstance(operand, t.Literal) or expander.kind_of(operand) == "constant"


def _extreme(name: str, expander: Context, span: Span, operands: list[t.Expr]) -> t.Expr | None:
    if not operands or len(operands) > _MOST_INLINE_OPERANDS:
        return None
    return reduce(lambda best, operand: t.CallEngine(span, name, [best, operand]), operands)


def _dict(_: Context, span: Span, items: list[t.Expr]) -> t.Expr:
    if len(items) % 2:
        raise CompileError("argument-count", "`dict` takes keys and values in pairs", span, "write `(dict k v ...)`")
    return t.MakeDict(span, items)


def _is_instance(expander: Context, span: Span, arguments: list[t.Expr]) -> t.Expr | None:
    value, type_ = arguments
    kind = expander.kind_of(type_)
    if isinstance(type_, t.EngineValue) and kind == "type":
        return has_type(span, value, expander.api.types[type_.name].constant)
    if isinstance(type_, t.EngineValue) and kind == "singleton":
        return library_call(span, "instance?", value, singleton_type(expander.api, span, type_.name))
    return t.IsInstance(span, value, type_) if kind == "class" else None


def _set_element(_: Context, span: Span, arguments: list[t.Expr]) -> t.Expr:
    return t.SetIndex(span, *arguments)


def _element(_: Context, span: Span, arguments: list[t.Expr]) -> t.Expr:
    return t.GetIndex(span, *arguments)


_FOLDS = {"+": ("+", 0), "-": ("-", 0), "*": ("*", 1), "/": ("/", 1), "mod": ("%", 0)}
_FOLDS |= {"bit-and": ("&", -1), "bit-or": ("|", 0), "bit-xor": ("^", 0), "shift-left": ("<<", 0)}
_FOLDS |= {"shift-right": (">>", 0)}
_COMPARISONS = {"=": "==", "/=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}

_RULES: dict[str, Rule] = {
    **{name: partial(_fold, *fold) for name, fold in _FOLDS.items()},
    **{name: partial(_compare, operator) for name, operator in _COMPARISONS.items()},
    **{name: partial(_extreme, name) for name in ("min", "max")},
    **inlining.RULES,
    "1+": lambda _, span, arguments: t.Operation(span, "+", [*arguments, t.Literal(span, 1)]),
    "1-": lambda _, span, arguments: t.Operation(span, "-", [*arguments, t.Literal(span, 1)]),
    "**": lambda expander, span, arguments: t.Operation(span, "**", arguments) if expander.api.major == 4 else None,
    "not": lambda _, span, arguments: t.Unary(span, "not", arguments[0]),
    "bool": lambda _, span, arguments: truth(span, arguments[0]),
    "bit-not": lambda _, span, arguments: t.Unary(span, "~", arguments[0]),
    "member?": lambda _, span, arguments: t.Operation(span, "in", arguments),
    "format": lambda _, span, arguments: t.Operation(span, "%", [arguments[0], t.MakeArray(span, arguments[1:])]),
    "elt": _element,
    "dict/elt": _element,
    "set-elt": _set_element,
    "set-dict/elt": _set_element,
    "array": lambda _, span, items: t.MakeArray(span, items),
    "dict": _dict,
    "list": lambda _, span, items: t.MakeList(span, items, None) if items else t.Literal(span, None),
    "vector": lambda _, span, axes: t.CallEngine(span, f"Vector{len(axes)}", axes),
    "funcall": lambda _, span, arguments: t.CallValue(span, arguments[0], arguments[1:]),
    "instance?": _is_instance,
}
