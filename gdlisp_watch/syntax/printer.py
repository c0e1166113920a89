"""Forms to text that reads back as the same forms."""

from __future__ import annotations

import math

from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol

_WIDTH = 100
_PREFIXES = {"quote": "'", "function": "#'", "quasiquote": "`", "unquote": ",", "unquote-spliced": ",."}
_ESCAPES = {ord(c): "\\" + name for c, name in zip('\n\t\r\a\b\f\v"\\', 'ntrabfv"\\', strict=True)}
_BRACKETS = {"array": "[]", "dict": "{}"}
# How many operands stay on the first line, when a form is broken; the rest are its body.
_HEADERS = {"defn": 2, "defmacro": 2, "defclass": 2, "defobject": 2, "for": 2, "list/for": 2}
_HEADERS |= {"progn": 0, "cond": 0, "do": 0}


def show(form: Form) -> str:
    """On one line."""
    if isinstance(form, Symbol):
        return form.name
    if isinstance(form, Atom):
        return _show_atom(form.value)
    items, head = form.items, head_name(form)
    if form.tail is not None:
        return f"({' '.join(map(show, items))} . {show(form.tail)})"
    if head in _PREFIXES and len(items) == 2:
        operand = show(items[1])
        return _PREFIXES[head] + (" " if head == "unquote" and operand[0] in "@." else "") + operand
    if head == "access-slot" and len(items) == 3 and isinstance(items[2], Symbol):
        if is_symbol(items[1], "self"):
            return "@" + items[2].name
        if head_name(items[1]) not in _PREFIXES:
            return f"{show(items[1])}:{items[2].name}"
    opener, closer, items = _brackets(form)
    return opener + " ".join(map(show, items)) + closer


def brief(form: Form) -> str:
    """For a message."""
    text = show(form)
    return text if len(text) <= 50 else text[:47] + "..."


def pretty(form: Form, indent: int = 0) -> str:
    """On as many lines as it needs."""
    text, head = show(form), head_name(form)
    if not isinstance(form, ListForm) or form.tail or not form.items or head == "access-slot":
        return text
    has_body = head in ("defn", "defmacro", "defclass") and len(form.items) > 3
    if (indent + len(text) <= _WIDTH and not has_body) or indent > _WIDTH:
        return text
    if head in _PREFIXES and len(form.items) == 2:
        return _PREFIXES[head] + pretty(form.items[1], indent + len(_PREFIXES[head]))
    opener, closer, items = _brackets(form)
    is_call = head is not None and opener == "("
    kept, inner = (1 + _HEADERS.get(head or "", 1), indent + 2) if is_call else (1, indent + 1)
    first = opener
    for item in items[:kept]:
        first += pretty(item, indent + len(first.rpartition("\n")[2])) + " "
    return first[:-1] + "".join("\n" + " " * inner + pretty(item, inner) for item in items[kept:]) + closer


def _brackets(form: ListForm) -> tuple[str, str, list[Form]]:
    head = head_name(form)
    if head == "array" or (head == "dict" and len(form.items) % 2):
        return _BRACKETS[head][0], _BRACKETS[head][1], form.items[1:]
    return "(", ")", form.items


def _show_atom(value: bool | int | float | str) -> str:
    if isinstance(value, bool):
        return "#t" if value else "#f"
    if isinstance(value, str):
        return '"' + "".join(c if c.isprintable() else f"\\u{{{ord(c):x}}}" for c in value.translate(_ESCAPES)) + '"'
    if isinstance(value, float) and not math.isfinite(value):
        return "NAN" if math.isnan(value) else "INF" if value > 0 else "(- INF)"
    return repr(value)
