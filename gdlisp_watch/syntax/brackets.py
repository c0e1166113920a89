"""Explains unbalanced brackets, using the indentation to guess what was meant."""

from __future__ import annotations

from typing import NamedTuple

from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note, diagnose
from gdlisp_watch.syntax.reader import scan
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.tokens import CLOSERS

_MOST_ERRORS = 20


class _Token(NamedTuple):
    kind: str
    text: str
    span: Span
    starts_line: bool
    indent: int
    """That of the token's line. Columns further in cannot be compared, since tabs have no fixed width."""


def diagnose_brackets(text: str, file: str) -> list[Diagnostic]:
    tokens: list[_Token] = []
    try:
        for kind, token, span in scan(text, file):
            if kind == "end":
                break
            starts_line = not tokens or tokens[-1].span.end_line < span.line
            tokens.append(_Token(kind, token, span, starts_line, span.column if starts_line else tokens[-1].indent))
    except CompileError as error:
        return [error.diagnostic]

    # A bracket in the first column starts a new definition, so one mistake does not spill into the next.
    starts = [i for i, token in enumerate(tokens) if i == 0 or (token.kind == "open" and token.span.column == 1)]
    pieces = [tokens[start:end] for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True)]
    found = [problem for piece in pieces if (problem := _first_problem(piece))]
    if len({problem.code for problem in found}) > 1 and (whole := _first_problem(tokens)):
        # The code may just not be indented: then an open piece is closed by a later one.
        opened = sum((token.kind == "open") - (token.kind == "close") for token in tokens)
        found = [whole] if opened else found
    return found[:_MOST_ERRORS]


def _first_problem(tokens: list[_Token]) -> Diagnostic | None:
    stack: list[_Token] = []
    close_sooner: list[Note] = []
    closed_too_soon: list[Note] = []
    just_closed: list[tuple[_Token, _Token]] = []
    for index, token in enumerate(tokens):
        if token.starts_line and token.kind != "close":
            if stack and not close_sooner and token.indent <= stack[-1].indent:
                close_sooner = _should_close(stack[-1], tokens[index - 1])
            for opener, closer in just_closed:
                if not closed_too_soon and opener.starts_line and token.indent > opener.indent:
                    message = f"the indentation says that this `{closer.text}` closes line {opener.span.line} too soon"
                    closed_too_soon = [Note(message, closer.span)]
            just_closed.clear()
        if token.kind == "open":
            stack.append(token)
        elif token.kind == "close":
            if not stack:
                message = f"this `{token.text}` closes nothing"
                hint = "remove the one that closes too soon" if closed_too_soon else "remove it"
                return diagnose("error", "extra-bracket", message, token.span, hint, closed_too_soon)
            opener = stack.pop()
            if CLOSERS[opener.text] != token.text:
                message = f"this `{token.text}` does not match the `{opener.text}` on line {opener.span.line}"
                notes = [Note(f"this `{opener.text}` is still open", opener.span), *close_sooner[1:]]
                return diagnose(
                    "error", "wrong-bracket", message, token.span, f"`{CLOSERS[opener.text]}` closes it", notes
                )
            just_closed.append((opener, token))
    if not stack:
        return None
    opener = stack[-1]
    notes = [note for note in close_sooner or _should_close(opener, tokens[-1]) if note.span != opener.span]
    missing = "".join(CLOSERS[token.text] for token in reversed(stack))[:40]
    return diagnose(
        "error", "unclosed-bracket", f"this `{opener.text}` is never closed", opener.span, f"add `{missing}`", notes
    )


def _should_close(opener: _Token, last: _Token) -> list[Note]:
    file, _, _, line, column, _ = last.span
    message = f"the indentation says that the `{opener.text}` on line {opener.span.line} should close here"
    return [
        Note(f"this `{opener.text}` takes in lines that are not indented under it", opener.span),
        Note(message, Span(file, line, column, line, column + 1)),
    ]
