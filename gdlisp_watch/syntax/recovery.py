"""Reads a text that has syntax errors one top-level form at a time, so that one mistake hides no other."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise, repeat, takewhile

from gdlisp_watch.syntax.brackets import first_imbalance
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.forms import Atom, Form, Symbol, Unreadable
from gdlisp_watch.syntax.reader import MOST_ERRORS, Reader
from gdlisp_watch.syntax.tokens import Token, curly_end, scan, stray

_HOLD_DEFINITIONS = ("defclass", "defobject", "progn")


def read_in_pieces(text: str, file: str) -> tuple[list[Form] | None, list[Diagnostic]]:
    tokens = list(takewhile(lambda token: token[0] != "end", scan(text, file)))
    if errors := _conflicts(tokens) or _runaway_text(tokens):
        return None, errors[:MOST_ERRORS]
    forms: list[Form] = []
    for piece in _pieces(tokens):
        found = [stray(*token).diagnostic for token in piece if token[0] == "stray"]
        reader = Reader(chain(piece, repeat(("end", "", piece[-1][2]))), file)
        try:
            forms += [_unreadable(piece)] if found else list(reader.forms())
        except CompileError as error:
            found = [(first_imbalance(piece) or error).diagnostic]
            forms.append(_unreadable(piece))
        errors += reader.errors + found
        if len(errors) >= MOST_ERRORS:
            return None, errors[:MOST_ERRORS]
    return forms, errors


def _conflicts(tokens: list[Token]) -> list[Diagnostic]:
    """One error for each conflict. The two sides seldom make sense together, so there is no other."""
    markers = [token for token in tokens if token[0] == "conflict"]
    starts = [marker for marker in markers if marker[1].startswith("<")] or markers[:1]
    return [stray(*marker).diagnostic for marker in starts[:MOST_ERRORS]]


def _runaway_text(tokens: list[Token]) -> list[Diagnostic]:
    """After a missing quote, code reads as strings and strings as code, so there is no other error."""
    never_ends = tokens[-1][0] == "stray" and tokens[-1][1].startswith(('"', "#|"))
    is_odd = never_ends and tokens[-1][1][0] == '"'
    for (kind, text, span), (next_kind, _, next_span) in pairwise(tokens):
        if kind != "string":
            continue
        first_line, spans_lines, _ = text.partition("\n")
        starts_another = next_span[1:3] == span[3:5] and next_kind not in ("close", "colon")
        if (starts_another and (is_odd or spans_lines)) or (is_odd and spans_lines and first_line.endswith(")")):
            end = span._replace(line=span.end_line, column=span.end_column - 1)
            error = (curly_end(text, span) or stray("stray", text, span)).diagnostic
            return [error._replace(notes=(Note("the string runs on to this quote", end),))]
    if is_odd and (curly := curly_end(*tokens[-1][1:])):
        return [curly.diagnostic]
    return [stray(*tokens[-1]).diagnostic] if never_ends else []


def _pieces(tokens: list[Token]) -> Iterator[list[Token]]:
    """A bracket in the first column starts a piece. So does a definition there, when brackets are still open."""
    is_balanced = sum((kind == "open") - (kind == "close") for kind, _, _ in tokens) == 0
    start, depth, is_indented = 0, 0, False
    for index, (kind, _, span) in enumerate(tokens):
        if index > start and kind == "open" and span.column == 1 and tokens[index - 1][0] != "prefix":
            is_flat_class = not is_indented and _head(tokens, start) in _HOLD_DEFINITIONS
            defines = _head(tokens, index).startswith(("def", "use"))
            if depth <= 0 or (defines and not is_flat_class and not is_balanced):
                yield tokens[start:index]
                start, depth, is_indented = index, 0, False
        is_indented |= index > start and span.column > 1 and tokens[index - 1][2].end_line < span.line
        depth += (kind == "open") - (kind == "close")
    yield tokens[start:]


def _head(tokens: list[Token], opener: int) -> str:
    return tokens[opener + 1][1] if opener + 1 < len(tokens) else ""


def _unreadable(piece: list[Token]) -> Unreadable:
    items: list[Form] = [
        Symbol(text, span) if kind == "symbol" else Atom(text[1:-1], span)
        for kind, text, span in piece
        if kind in ("symbol", "string")
    ]
    return Unreadable(items, piece[0][2])
