"""What the tests of one file's claims share."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from gdlisp_watch.analyze.likely.facts import Game, Term
from gdlisp_watch.analyze.likely.kinds import Kind, title
from gdlisp_watch.analyze.likely.resolver import Resolver
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note, diagnose, nearest
from gdlisp_watch.syntax.spans import Span

At = Sequence[int]
"""The lines and columns of a span."""


class Argument(NamedTuple):
    term: Term
    at: At
    text: str | None = None
    """If it is a string that we know."""
    text_at: At = ()


class Findings(Resolver):
    def __init__(self, game: Game, file: str, probed: Collection[str] = ()) -> None:
        super().__init__(game)
        self.file = file
        self.probed = probed
        """The names that the file tests for, so that it may do without them."""
        self.diagnostics: list[Diagnostic] = []

    def title(self, kind: Kind) -> str:
        script, inner = kind.script or ("", "")
        named = script and not inner and (self.game.fact(script, "title") or self.game.fact(script, "global"))
        return named or title(kind)

    def warn(self, code: str, message: str, at: At | Span, hint: str | None = None, notes: Iterable[Note] = ()) -> None:
        span = at if isinstance(at, Span) else Span(self.file, at[0], at[1], at[2], at[3])
        self.diagnostics.append(diagnose("warning", code, message, span, hint, notes))

    def has_warned_inside(self, at: At) -> bool:
        """What is made of a mistaken value is no second mistake."""
        start, end = tuple(at[:2]), tuple(at[2:])
        return any(start <= each.span[1:3] and each.span[3:5] <= end for each in self.diagnostics)


def arguments_of(rows: Iterable[Sequence[Any]]) -> list[Argument]:
    return [Argument(*row) for row in rows]


def meant(name: str, candidates: Iterable[str]) -> str | None:
    """Unlike `nearest`, it allows the shortest names a slip too."""
    padding = "_" * (3 - len(name))
    found = nearest(name + padding, (each + padding for each in candidates))
    return found and found[: len(found) - len(padding)]


def surely_meant(name: str, candidates: Iterable[str]) -> str | None:
    """For a name that may well be right: only one that is a single slip away, and not in a number."""
    digits = re.sub(r"\D", "", name)
    close = (each for each in candidates if abs(len(each) - len(name)) <= 1 and re.sub(r"\D", "", each) == digits)
    return meant(name, [each for each in close if len(name) > 2 and _is_one_slip(name, each)])


def did_you_mean(name: str | None) -> str | None:
    return name and f"did you mean `{name}`?"


def _is_one_slip(one: str, other: str) -> bool:
    one, other = (each.lower().replace("-", "_") for each in (one, other))
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return max(len(one), len(other)) <= 1 or (len(one) == 2 and one == other[::-1])
