"""A macro sees a number or a string as a bare value, which has no place. This gives the user's literals theirs back."""

from __future__ import annotations

from gdlisp_watch.syntax.forms import Atom, Form, ListForm
from gdlisp_watch.syntax.spans import Span


def restore_places(result: Form, arguments: list[Form]) -> None:
    """A literal is known by its position in a list that came through whole, or else by a value that no other has."""
    lists: dict[tuple[object, ...], list[Form]] = {}
    by_value: dict[tuple[type, object], Span | None] = {}
    pending = list(arguments)
    for form in pending:
        if type(form) is Atom:
            key = type(form.value), form.value
            by_value[key] = None if key in by_value else form.span
        elif type(form) is ListForm:
            lists[form.span[1:5]] = form.items
            pending += form.items
    holders = [ListForm([result], result.span)] if by_value else []
    for holder in holders:
        written = lists.get(holder.span[1:5], ())
        is_whole = len(written) == len(holder.items)
        for index, form in enumerate(holder.items):
            if type(form) is ListForm:
                holders.append(form)
            elif type(form) is Atom:
                if is_whole and type(original := written[index]) is Atom and original.value == form.value:
                    form.span = original.span
                else:
                    form.span = by_value.get((type(form.value), form.value)) or form.span
