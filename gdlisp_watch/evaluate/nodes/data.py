"""Literals, collections, operators, and reading the parts of a value."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.access import get_field, get_index, get_stored
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Frame, Run
from gdlisp_watch.evaluate.natives import spliced
from gdlisp_watch.evaluate.nodes.compiler import Compiler, rule
from gdlisp_watch.evaluate.numbers import GREATEST_INT, LEAST_INT
from gdlisp_watch.evaluate.operators import ON_INTEGERS, operate, unary
from gdlisp_watch.evaluate.values import Cons, Dictionary, Value, make_list
from gdlisp_watch.syntax.forms import Symbol
from gdlisp_watch.syntax.spans import Span

_PAIR_WORK = 3


@rule(t.Literal)
def _literal(_: Compiler, node: t.Literal) -> Run:
    value = node.value
    return lambda _: value


@rule(t.QuotedSymbol)
def _symbol(_: Compiler, node: t.QuotedSymbol) -> Run:
    symbol = Symbol(node.name, node.span)
    return lambda _: symbol


@rule(t.Splice)
def _splice(compiler: Compiler, node: t.Splice) -> Run:
    value = compiler.compile(node.value)

    def run(frame: Frame) -> Value:
        try:
            items = spliced(frame[0], value(frame))
            frame[0].spend(len(items) // 2)
        except EvaluationError as error:
            raise error.at(node.span) from None
        return items

    return run


@rule(t.MakeList)
def _list(compiler: Compiler, node: t.MakeList) -> Run:
    parts = [(compiler.compile(item), isinstance(item, t.Splice)) for item in node.items]
    tail, span = compiler.compile(node.tail) if node.tail else None, node.span
    compiler.work += _PAIR_WORK * len(parts)

    def run(frame: Frame) -> Value:
        items = []
        for part, is_splice in parts:
            if is_splice:
                items += part(frame)
            else:
                items.append(part(frame))
        result = make_list(items, tail(frame) if tail else None)
        if items:
            result.span = span
        return result

    return run


@rule(t.MakeArray)
def _array(compiler: Compiler, node: t.MakeArray) -> Run:
    compiler.work += _PAIR_WORK
    return compiler.compile_all(node.items)


@rule(t.MakeDict)
def _dictionary(compiler: Compiler, node: t.MakeDict) -> Run:
    items = compiler.compile_all(node.items)
    compiler.work += _PAIR_WORK * (3 + len(node.items))

    def run(frame: Frame) -> Value:
        values = items(frame)
        return Dictionary.of(frame[0], zip(values[::2], values[1::2], strict=True))

    return run


@rule(t.Unary)
def _unary(compiler: Compiler, node: t.Unary) -> Run:
    operand = compiler.compile(node.operand)
    if node.operator == "not":
        return lambda frame: not operand(frame)

    def run(frame: Frame) -> Value:
        try:
            return unary(frame[0], node.operator, operand(frame))
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.Operation)
def _operation(compiler: Compiler, node: t.Operation) -> Run:
    name, span = node.operator, node.span
    first, *others = [compiler.compile(operand) for operand in node.operands]
    compiler.work += len(others)
    if len(others) == 1:
        return _binary(name, first, others[0], span)

    def run(frame: Frame) -> Value:
        result = first(frame)
        try:
            for operand in others:
                result = operate(frame[0], name, result, operand(frame))
        except EvaluationError as error:
            raise error.at(span) from None
        return result

    return run


def _binary(name: str, left: Run, right: Run, span: Span) -> Run:
    on_integers = ON_INTEGERS.get(name)

    def run(frame: Frame) -> Value:
        a = left(frame)
        b = right(frame)
        if type(a) is int and type(b) is int and on_integers and (b or name not in "/%"):
            result = on_integers(a, b)
            if LEAST_INT <= result <= GREATEST_INT:
                return result
        try:
            frame[0].fuel -= 1
            return operate(frame[0], name, a, b)
        except EvaluationError as error:
            raise error.at(span) from None

    return run


@rule(t.GetField)
def _field(compiler: Compiler, node: t.GetField) -> Run:
    owner, name = compiler.compile(node.owner), node.name
    read = get_stored if node.is_storage else get_field
    is_car, is_of_pair = name == "car", name in ("car", "cdr")
    compiler.work += 0 if is_of_pair else _PAIR_WORK

    def run(frame: Frame) -> Value:
        value = owner(frame)
        if is_of_pair and type(value) is Cons:
            return value.car if is_car else value.cdr
        try:
            return read(frame[0], value, name)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.GetIndex)
def _index(compiler: Compiler, node: t.GetIndex) -> Run:
    owner, key = compiler.compile(node.owner), compiler.compile(node.key)

    def run(frame: Frame) -> Value:
        collection = owner(frame)
        index = key(frame)
        if type(collection) is list and type(index) is int and 0 <= index < len(collection):
            return collection[index]
        try:
            frame[0].fuel -= 1
            return get_index(frame[0], collection, index)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run
