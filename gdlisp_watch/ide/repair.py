"""Reads half-typed code. It mends the tokens and not the text, so every form keeps its place."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, repeat, takewhile
from typing import NamedTuple

from gdlisp_watch.ide.places import Position, end, on_line, start, touches
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form
from gdlisp_watch.syntax.reader import Reader, read
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.tokens import CLOSERS, Token, scan

HOLE = "__not_typed_yet__"
"""The name that stands where one is missing."""

# The reader drops the parts of these literals until their count is right.
_AS_CALLS = {"{": "dict", "V{": "vector"}
_HANGING = ("lambda", "lam", "new", "progn", "do")


class Word(NamedTuple):
    """The token at the cursor."""

    kind: str
    """`symbol`, `path`, `string`, `comment`, or `other`."""
    span: Span
    typed: str
    """Its part before the cursor."""


def tokens_of(text: str, file: str) -> list[Token]:
    """A string that lacks its closing quote ends with its line."""
    tokens = _scan(text, file)
    if tokens and tokens[-1][0] == "stray" and tokens[-1][1][0] == '"':
        errors = read(text, file)[1]
        line = next((error.span for error in errors if error.code == "unclosed-string"), tokens[-1][2]).line
        lines = text.split("\n")
        lines[line - 1] += ' "' if lines[line - 1].endswith("\\") else '"'
        return _scan("\n".join(lines), file)
    return tokens


def word_at(text: str, tokens: list[Token], file: str, cursor: Position) -> Word:
    before = [token for token in tokens if start(token[2]) < cursor][-1:]
    lines = text.split("\n")
    for kind, token, span in before:
        if cursor < end(span) or (cursor == end(span) and kind not in ("open", "close", "prefix", "colon")):
            typed = "\n".join([*lines[span.line - 1 : cursor.line - 1], lines[cursor.line - 1][: cursor.column - 1]])
            kind = "path" if token == "$" else kind
            is_word = kind in ("symbol", "path") or (kind == "string" and cursor < end(span))
            return Word(kind if is_word else "other", span, typed[span.column - 1 :])
    line, column = end(before[0][2]) if before else (1, 1)
    gap = "\n".join([*lines[line - 1 : cursor.line - 1], lines[cursor.line - 1][: cursor.column - 1]])[column - 1 :]
    # Only comments lie between two tokens, and one that is still open swallows whatever follows.
    is_comment = next(scan(gap + "x", file))[0] != "symbol"
    after = next((span for kind, _, span in tokens if kind == "symbol" and touches(span, cursor)), None)
    return Word("comment" if is_comment else "symbol", after or on_line(file, *cursor), "")


def with_hole(tokens: list[Token], word: Word) -> list[Token]:
    """The tokens, with `HOLE` in place of the name that is being typed."""
    before = [token for token in tokens if start(token[2]) < start(word.span)]
    after = [token for token in tokens[len(before) :] if start(token[2]) >= end(word.span)]
    return [*before, ("symbol", HOLE, word.span), *after]


def read_mended(tokens: list[Token], file: str) -> list[Form]:
    forms: list[Form] = []
    for piece in _pieces(list(_whole_forms(tokens))):
        mended = list(_literals_as_calls(_balanced(piece)))
        for attempt in (mended, [token for token in mended if token[0] != "dot"]):
            try:
                forms += list(Reader(chain(attempt, repeat(("end", "", piece[-1][2]))), file).forms())
                break
            except CompileError:
                continue
    return forms


def _scan(text: str, file: str) -> list[Token]:
    return list(takewhile(lambda token: token[0] != "end", scan(text, file)))


def _whole_forms(tokens: list[Token]) -> Iterator[Token]:
    """Drops what cannot be read, and gives each prefix and colon something to follow it."""
    tokens = [("path", '$""', span) if text == "$" else (kind, text, span) for kind, text, span in tokens]
    tokens = [token for token in tokens if token[0] not in ("stray", "conflict")]
    for index, (kind, text, span) in enumerate(tokens):
        yield kind, text, span
        if kind not in ("prefix", "colon"):
            continue
        next_kind, _, next_span = tokens[index + 1] if index + 1 < len(tokens) else ("end", "", span)
        if kind == "colon" or text == "@":
            is_whole = next_kind in ("symbol", "path", "integer") and next_span.line == span.line
        else:
            is_whole = next_kind not in ("close", "end", "colon", "dot")
        if not is_whole:
            yield "symbol", HOLE, on_line(span.file, *end(span))


def _surplus(tokens: list[Token]) -> int:
    """How many more brackets open than close."""
    return sum((kind == "open") - (kind == "close") for kind, _, _ in tokens)


def _pieces(tokens: list[Token]) -> Iterator[list[Token]]:
    """A bracket in the first column starts a piece, unless the text is balanced and that bracket is inside another."""
    is_balanced, first, depth = _surplus(tokens) == 0, 0, 0
    for index, (kind, _, span) in enumerate(tokens):
        if index > first and kind == "open" and span.column == 1 and (depth <= 0 or not is_balanced):
            yield tokens[first:index]
            first, depth = index, 0
        depth += (kind == "open") - (kind == "close")
    if tokens:
        yield tokens[first:]


class _Opener(NamedTuple):
    closer: str
    column: int
    reach: int
    """A line that starts in this column, or left of it, is surely outside."""


def _balanced(tokens: list[Token]) -> Iterator[Token]:
    """Goes by the indentation to add or drop just as many closing brackets as the count asks for."""
    surplus, indent = _surplus(tokens), 1
    stack: list[_Opener] = []
    last = tokens[0][2]

    def closer() -> Token:
        return "close", stack.pop().closer, on_line(last.file, *end(last))

    for index, (kind, text, span) in enumerate(tokens):
        if span.line > last.end_line:
            indent = span.column
            while surplus > 0 and stack and kind != "close" and indent <= stack[-1].reach:
                surplus -= 1
                yield closer()
        if kind == "open":
            hangs = text != "(" or (index + 1 < len(tokens) and tokens[index + 1][1] in _HANGING)
            stack.append(_Opener(CLOSERS[text], span.column, indent if hangs else span.column))
        elif kind == "close":
            while surplus > 0 and stack[1:] and stack[-1].closer != text:
                surplus -= 1
                yield closer()
            if not stack or (surplus < 0 and _next_line_column(tokens, index) > stack[-1].column):
                surplus += 1
                continue
            text = stack.pop().closer
        last = span
        yield kind, text, span
    while stack:
        yield closer()


def _next_line_column(tokens: list[Token], closer: int) -> int:
    """0 unless only closing brackets follow on this line."""
    line = tokens[closer][2].line
    for index in range(closer + 1, len(tokens)):
        kind, _, span = tokens[index]
        if kind != "close":
            return span.column if span.line > line else 0
    return 0


def _literals_as_calls(tokens: Iterator[Token]) -> Iterator[Token]:
    for kind, text, span in tokens:
        if kind == "open" and text in _AS_CALLS:
            yield from (("open", "(", span), ("symbol", _AS_CALLS[text], span))
        else:
            yield kind, ")" if kind == "close" and text == "}" else text, span
