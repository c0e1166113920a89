"""Explains unbalanced brackets, using the indentation to guess what was meant.

Each line whose indentation contradicts the brackets suggests a repair. The one that leaves the fewest
contradictions is the one that we show.
"""

from collections.abc import Iterable
from typing import NamedTuple

from gdlisp_watch.syntax.diagnostics import CompileError, Note
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.tokens import CLOSERS, Token

_MOST_REPAIRS_TRIED = 8
# The lines of these often stand left of their bracket, as in `(funcall (lambda ()` with the body below.
_HANGING = ("lambda", "lam", "progn", "do", "new", "cond", "let", "let*", "match", "list", "array", "dict")


def extra_bracket(closer: str, span: Span, too_soon: Note | None = None) -> CompileError:
    hint = "remove the one that closes too soon" if too_soon else "remove it, or add the bracket that it should close"
    return CompileError("extra-bracket", f"this `{closer}` closes nothing", span, hint, filter(None, [too_soon]))


def wrong_bracket(opener: str, start: Span, closer: str, end: Span, notes: Iterable[Note] = ()) -> CompileError:
    message = f"this `{closer}` does not match the `{opener}` on line {start.line}"
    notes = [Note(f"this `{opener}` is still open", start), *notes]
    return CompileError("wrong-bracket", message, end, f"`{CLOSERS[opener]}` closes it", notes)


def unclosed_bracket(openers: list[tuple[str, Span]], notes: Iterable[Note] = ()) -> CompileError:
    text, span = openers[-1]
    missing = "".join(CLOSERS[opener] for opener, _ in reversed(openers[-40:]))
    return CompileError("unclosed-bracket", f"this `{text}` is never closed", span, f"add `{missing}`", notes)


class _Placed(NamedTuple):
    kind: str
    text: str
    span: Span
    starts_line: bool
    indent: int
    """That of the token's line."""


class _Conflict(NamedTuple):
    """Either `opener` is still open at the token `at`, or the token `at` closes it too soon."""

    at: int
    opener: _Placed
    is_too_soon: bool
    weight: int


def first_imbalance(tokens: list[Token]) -> CompileError | None:
    placed: list[_Placed] = []
    for kind, text, span in tokens:
        starts_line = not placed or placed[-1].span.end_line < span.line
        placed.append(_Placed(kind, text, span, starts_line, span.column if starts_line else placed[-1].indent))
    stack: list[_Placed] = []
    for index, token in enumerate(placed):
        if token.kind == "open":
            stack.append(token)
        elif token.kind == "close" and not stack:
            return extra_bracket(token.text, token.span, _closes_too_soon(placed, index))
        elif token.kind == "close" and CLOSERS[(opener := stack.pop()).text] != token.text:
            notes = [] if opener.span.line == token.span.line else _should_close(placed[:index], opener)
            return wrong_bracket(opener.text, opener.span, token.text, token.span, notes)
    if not stack:
        return None
    return unclosed_bracket([(each.text, each.span) for each in stack], _should_close(placed, stack[-1]))


def _should_close(tokens: list[_Placed], left_open: _Placed) -> list[Note]:
    def cost(repair: _Conflict) -> int:
        closer = tokens[repair.at - 1]._replace(kind="close", starts_line=False)
        return _cost([*tokens[: repair.at], closer, *tokens[repair.at :]])

    repairs = [each for each in _conflicts(tokens) if not each.is_too_soon and each.opener.span >= left_open.span]
    at, opener, _, _ = min([*_strongest(repairs), _Conflict(len(tokens), left_open, False, 0)], key=cost)
    file, _, _, line, column, _ = tokens[at - 1].span
    message = f"the indentation says that the `{opener.text}` on line {opener.span.line} should close here"
    notes = [Note(message, Span(file, line, column, line, column + 1))]
    if opener is not left_open and opener.span.line != line:
        notes.append(Note(f"this `{opener.text}` takes in lines that are not indented under it", opener.span))
    return notes


def _closes_too_soon(tokens: list[_Placed], extra: int) -> Note | None:
    def cost(at: int) -> int:
        return _cost(tokens[:at] + tokens[at + 1 :])

    repairs = _strongest([each for each in _conflicts(tokens) if each.is_too_soon and each.at <= extra])
    best = min(repairs, key=lambda repair: cost(repair.at), default=None)
    if best is None or best.at == extra or cost(best.at) >= cost(extra):
        return None
    closer = tokens[best.at]
    return Note(
        f"the indentation says that this `{closer.text}` closes line {best.opener.span.line} too soon", closer.span
    )


def _strongest(conflicts: list[_Conflict]) -> list[_Conflict]:
    """A mistake comes at or before the first sure conflict that it causes."""
    sure = next((index for index, each in enumerate(conflicts) if each.weight > 1), len(conflicts))
    return conflicts[: sure + 2][-_MOST_REPAIRS_TRIED:]


def _cost(tokens: list[_Placed]) -> int:
    return sum(conflict.weight for conflict in _conflicts(tokens))


def _conflicts(tokens: list[_Placed]) -> list[_Conflict]:
    found: list[_Conflict] = []
    stack: list[int] = []
    last_closed: _Placed | None = None
    for index, token in enumerate(tokens):
        if token.starts_line and token.kind != "close":
            opener = tokens[stack[-1]] if stack else None
            if last_closed and token.indent > last_closed.span.column:
                found.append(_Conflict(index - 1, last_closed, True, 3 if last_closed.starts_line else 1))
            elif opener and token.indent <= opener.indent:
                found.append(_Conflict(index, opener, False, 3))
            elif opener and token.indent <= opener.span.column and not _hangs(opener, tokens[stack[-1] + 1]):
                found.append(_Conflict(index, opener, False, 1))
        last_closed = tokens[stack.pop()] if token.kind == "close" and stack else None
        if token.kind == "open":
            stack.append(index)
    return found


def _hangs(opener: _Placed, first: _Placed) -> bool:
    return opener.text != "(" or first.text in _HANGING
