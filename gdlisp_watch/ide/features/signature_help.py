"""The parameters of the call around the cursor."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.mentions import Mentions
from gdlisp_watch.ide.meaning.module import forms_around
from gdlisp_watch.ide.places import Position, end, start
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.tokens import Token

_PASS_A_FIRST_ARGUMENT = ("->", "doto", "update")


class SignatureHelp(NamedTuple):
    entity: Entity
    parameters: list[tuple[int, int]]
    """Where each stands in the entity's signature."""
    active: int | None


def signature_help(catalog: Catalog, path: str, cursor: Position) -> SignatureHelp | None:
    meaning = catalog.meaning(path)
    mentions = Mentions(catalog, meaning)
    openers = _open_brackets(meaning.tokens, cursor)
    for opener, inner in zip(openers, [cursor, *openers], strict=False):
        chain = [each for each in forms_around(meaning.forms, opener) if isinstance(each, ListForm)]
        # A call may start a longer form, as in `(f):x`, so it is the innermost that starts here.
        if not chain or not (call := chain[-1]).items or inner <= end(call.items[0].span):
            continue
        if entity := _callee(mentions, call.items[0]):
            if entity.kind in ("form", "macro") and cursor.line > opener.line:
                return None  # In a body, which is where the cursor nearly always is.
            index = sum(end(each.span) < inner for each in call.items[1:])
            return _at_argument(entity, index + _is_step(chain[-2:][0], call))
    return None


def _open_brackets(tokens: list[Token], cursor: Position) -> list[Position]:
    """Those that the text before the cursor leaves open, from the innermost."""
    stack: list[Token] = []
    for token in takewhile(lambda token: start(token[2]) < cursor, tokens):
        if token[0] == "open":
            stack = [*stack, token] if token[2].column > 1 else [token]
        elif token[0] == "close":
            del stack[-1:]
    return [start(span) for _, _, span in reversed(stack)]


def _callee(mentions: Mentions, head: Form) -> Entity | None:
    is_method = isinstance(head, ListForm) and head_name(head) == "access-slot"
    name = head.items[-1] if is_method and isinstance(head, ListForm) else head
    found = mentions.at(end(name.span)) if isinstance(name, Symbol) else None
    if found and found[1].name == "emit" and isinstance(head, ListForm):
        signal = mentions.at(end(head.items[1].span))
        if signal and signal[1].kind == "signal":
            return signal[1]._replace(name=f"{signal[1].name}:emit")
    return found[1] if found and found[1].parameters is not None else None


def _is_step(holder: Form, call: ListForm) -> bool:
    is_function = not (head_name(call) or ":").startswith(":")
    is_later = isinstance(holder, ListForm) and any(each is call for each in holder.items[2:])
    return is_function and is_later and head_name(holder) in _PASS_A_FIRST_ARGUMENT


def _at_argument(entity: Entity, index: int) -> SignatureHelp:
    places: list[tuple[int, int]] = []
    offset, gathering = len(entity.name) + 2, None
    for word in entity.parameters or ():
        if gathering is None and (word in ("&rest", "&arr") or word.endswith("...")):
            gathering = len(places)
        if not word.startswith("&"):
            places.append((offset, offset + len(word)))
        offset += len(word) + 1
    active = index if gathering is None else min(index, gathering)
    return SignatureHelp(entity, places, active if active < len(places) else None)
