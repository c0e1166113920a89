"""Notation of other languages that reads as valid forms, such as `&"a"` and `x := 1`, and so fails in odd ways.

It is looked for only in a module with errors. The errors that it caused become one, which shows our form.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gdlisp_watch.expand.advice import habits
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_SHAPE_ERRORS = ("bad-form", "bad-parameters", "bad-pattern", "argument-count", "not-a-type", "misplaced-form")
_STRING_MARKS = {"&": "StringName", "^": "NodePath"}


class _Habit(NamedTuple):
    span: Span
    message: str
    hint: str
    words: list[Form]
    """The forms that it reads as."""


def explain_notation(forms: list[Form], diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    lists = [form for form in forms if type(form) is ListForm]
    for holder in lists:
        lists += [item for item in holder.items if type(item) is ListForm]
        for habit in _habits_in(holder):
            if caused := [each for each in diagnostics if _is_caused(each, habit, holder)]:
                diagnostics = [each for each in diagnostics if each not in caused]
                diagnostics.append(Diagnostic("error", "bad-syntax", habit.message, habit.span, habit.hint))
    return diagnostics


def _is_caused(error: Diagnostic, habit: _Habit, holder: ListForm) -> bool:
    place = error.span[:5]
    if error.severity != "error" or error.code == "bad-syntax":
        return False
    if any(word.span[:5] == place for word in habit.words):
        return True
    return error.code in _SHAPE_ERRORS and (
        any(form.span[:5] == place for form in (holder, *holder.items))
        or any(word.span[1:3] <= place[1:3] < word.span[3:5] for word in habit.words)
    )


def _habits_in(holder: ListForm) -> Iterator[_Habit]:
    items = holder.items
    for item in items:
        if type(item) is ListForm and head_name(item) == "access-slot" and (hint := habits.keyword_hint(item)):
            colon, owner, name = item.items
            word = brief(name)
            message = "GDLisp has no `:=`" if word == "=" else f"`:{word}` reads as a field of what stands before it"
            yield _Habit(_joined(colon, name), message, hint, [item, owner, name])
    for first, second in pairwise(items):
        if type(first) is Symbol and (habit := _pair(holder, first, second)):
            yield habit


def _pair(holder: ListForm, first: Symbol, second: Form) -> _Habit | None:
    name, both = first.name, _joined(first, second)
    is_joined = first.span[3:5] == second.span[1:3]
    if is_joined and name in _STRING_MARKS and type(second) is Atom and type(second.value) is str:
        hint = f"write `({_STRING_MARKS[name]} {brief(second)})`; a plain string often serves too"
        return _Habit(both, f"GDLisp has no `{name}` before a string", hint, [first, second])
    if is_joined and name in ("Array", "Dictionary") and type(second) is ListForm and head_name(second) == "array":
        elements = (habits.type_spelling(brief(each).lstrip(",")) for each in second.items[1:])
        hint = f"write `({name} {' '.join(elements)})`"
        return _Habit(both, "a typed collection has no square brackets", hint, [first, second, *second.items])
    if name == "->" and head_name(holder) in ("defn", "lambda"):
        hint = f"write `(returns {habits.type_spelling(brief(second))})`"
        return _Habit(both, "GDLisp has no `->` before a result's type", hint, [first, second])
    return None


def _joined(first: Form, last: Form) -> Span:
    return Span(*first.span[:3], *last.span[3:5])
