"""The patterns of `match`. What Lisp's patterns cannot say becomes a `guard`."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.convert.meaning.game import BuiltIn, Declared
from gdlisp_watch.convert.meaning.types import EnumType, Meta, native_name
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.translating.expressions import Expressions
from gdlisp_watch.convert.translating.references import spelled
from gdlisp_watch.convert.writing.forms import Form, Group, Word, at, call, pair, string

Subject = Callable[[], Form]
"""Gives a new form for the part of the value that a pattern is to fit."""

_TEXTS = ("String", "StringName")


def clause_head(code: Expressions, case: g.Case, subject: Subject) -> Form:
    options = [_pattern(code, each, subject) for each in case.patterns]
    head = options[0] if len(options) == 1 else call("or", *options)
    return call("guard", head, code.test(case.guard)) if case.guard else head


def names_subject(code: Expressions, pattern: g.Expr) -> bool:
    """Whether its guard needs the value itself."""
    match pattern:
        case g.Array():
            return any(names_subject(code, each) for each in pattern.items)
        case g.Dictionary():
            return not pattern.is_open or any(names_subject(code, value) for _, value in pattern.pairs)
        case g.PatternVariable() | g.OpenEnd():
            return False
    return not g.is_word(pattern, "_") and not _is_constant(code, pattern)


def _pattern(code: Expressions, node: g.Expr, subject: Subject) -> Form:
    def part(key: Callable[[], Form]) -> Subject:
        return lambda: call("elt", subject(), key())

    form: Form
    match node:
        case g.PatternVariable():
            form = call("var", spelled(node.variable.name))
        case g.OpenEnd():
            form = Word("&rest _")
        case g.Name(name="_"):
            form = Word("_")
        case g.Array():
            items = [_pattern(code, each, part(_word(index))) for index, each in enumerate(node.items)]
            form = Group(items, "fill", "[", "]")
        case g.Dictionary():
            pairs: list[Form] = [
                pair(code.value(key), _pattern(code, value, part(_value(code, key)))) for key, value in node.pairs
            ]
            form = Group(pairs, "column", "{", "}")
            if not node.is_open:
                form = call("guard", form, call("=", call("len", subject()), str(len(pairs))))
        case g.Literal(type="StringName"):
            form = string(node.text)
        case _ if _is_constant(code, node):
            form = code.value(node)
        case _:
            form = call("guard", "_", _equals(code, subject, node))
    return at(node.line, form)


def _word(index: int) -> Subject:
    return lambda: Word(str(index))


def _value(code: Expressions, node: g.Expr) -> Subject:
    return lambda: code.value(node)


def _equals(code: Expressions, subject: Subject, node: g.Expr) -> Form:
    """As `match` compares: the types must be the same, but for the two kinds of text."""
    value, kind = _value(code, node), native_name(code.type_of(node))
    equal = call("=", subject(), value())

    def is_text(operand: Subject) -> Form:
        return call("or", *(call("instance?", operand(), each) for each in _TEXTS))

    if kind in _TEXTS:
        return call("and", is_text(subject), equal)
    if kind in ("int", "float", "bool"):
        return call("and", call("instance?", subject(), kind.capitalize()), equal)
    same: Form = call("=", call("type-id", subject()), call("type-id", value()))
    return call("and", same if kind else call("or", same, call("and", is_text(subject), is_text(value))), equal)


def _is_constant(code: Expressions, node: g.Expr) -> bool:
    """Whether Lisp takes it as a pattern."""
    found: Declared | BuiltIn | None = None
    match node:
        case g.Literal():
            return not node.text.startswith(("-0x", "-0b")) or node.type != "int"
        case g.Call(owner=None):
            return node.name in code.game.api.type_names and all(_is_constant(code, each) for each in node.arguments)
        case g.Name(variable=None):
            found = code.game.visible(code.site, node.name)
            if found is None:
                return node.name[0].isupper() and not code.game.files.autoload(node.name)
        case g.Attribute():
            owner = code.type_of(node.owner)
            is_entry = isinstance(owner, Meta) and isinstance(owner.of, EnumType)
            found = code.types.member(owner, node.name)
            if is_entry or found is None:
                return _is_constant(code, node.owner)
            if not _is_constant(code, node.owner):
                return False
    if isinstance(found, Declared):
        member = found.member
        return member.is_constant if isinstance(member, g.Field) else isinstance(member, (g.Entry, g.Enum, g.Class))
    return found is not None and found.is_constant
