"""Finds how a file's forms are indented, from the macros that it defines and imports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from gdlisp_watch.syntax.format.indentation import RULES, SCRIPT_RULES, Rule
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol

ReadModule = Callable[[str], tuple[str, Iterable[Form]] | None]
"""From a path as `use` writes it, to the module's `res://` path and its forms."""


def rules_for(forms: list[Form], read_module: ReadModule | None) -> dict[str, Rule]:
    rules = {**RULES, **(SCRIPT_RULES if forms and head_name(forms[0]) == "dialect" else {})}
    for form in _top_level(forms):
        match form.items:
            case [Symbol(name="use"), Atom(value=str(written)), *options] if read_module:
                if found := read_module(written):
                    rules.update(_imported(found[0], dict(_definitions(found[1])), options))
    rules.update(_definitions(forms))
    rules.update(_local_macros(forms))
    return rules


def _top_level(forms: Iterable[Form]) -> Iterator[ListForm]:
    for form in forms:
        if type(form) is ListForm:
            yield from _top_level(form.items[1:]) if head_name(form) == "progn" else [form]


def _definitions(forms: Iterable[Form]) -> Iterator[tuple[str, Rule]]:
    """A function counts too, since it may shadow a built-in macro."""
    for form in _top_level(forms):
        match form.items:
            case [Symbol(name="defmacro"), Symbol(name=name), ListForm() as parameters, *_]:
                yield name, _rule_of(parameters.items)
            case [Symbol(name="defn"), Symbol(name=name), *_] if name in RULES:
                yield name, Rule(None)


def _local_macros(forms: list[Form]) -> Iterator[tuple[str, Rule]]:
    for form in forms:
        if type(form) is not ListForm:
            continue
        match form.items:
            case [Symbol(name="macrolet"), ListForm(items=clauses), *_]:
                for clause in clauses:
                    match clause:
                        case ListForm(items=[Symbol(name=name), ListForm(items=parameters), *_]):
                            yield name, _rule_of(parameters)
            case [
                Symbol(name="def"),
                Symbol(name=name),
                ListForm(items=[Symbol(name="macro"), ListForm() as array, *_]),
            ]:
                yield name, _rule_of(array.items[1:] if head_name(array) == "array" else array.items)
        yield from _local_macros(form.items)


def _rule_of(parameters: list[Form]) -> Rule:
    named = [each for each in parameters if not is_symbol(each, "&opt")]
    gathers = (index for index, each in enumerate(named) if is_symbol(each, "&rest") or is_symbol(each, "&arr"))
    return Rule(next(gathers, None))


def _imported(path: str, offered: dict[str, Rule], options: list[Form]) -> dict[str, Rule]:
    whole = path.removeprefix("res://").removesuffix(".lisp")
    prefixes = [whole + "/", whole.rpartition("/")[2] + "/"]
    match options:
        case [Symbol(name="open")]:
            prefixes = [""]
        case [Symbol(name="as"), Symbol(name=alias)]:
            prefixes = [alias + "/"]
        case [ListForm(items=items)]:
            return {alias: offered[name] for name, alias in _named(items) if name in offered}
    return {prefix + name: rule for prefix in prefixes for name, rule in offered.items()}


def _named(items: list[Form]) -> Iterator[tuple[str, str]]:
    for item in items:
        match item:
            case ListForm(items=[Symbol(name=name), *_, Symbol(name="as"), Symbol(name=alias)]):
                yield name, alias
            case Symbol(name=name) | ListForm(items=[Symbol(name=name), *_]):
                yield name, name
