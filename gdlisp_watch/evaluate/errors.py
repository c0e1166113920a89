"""How running code fails."""

from __future__ import annotations

from typing import Literal

from gdlisp_watch.syntax.spans import Span

Code = Literal["macro-failed", "macro-error", "macro-budget", "needs-engine"]
_MOST_CALLS = 12


class EvaluationError(Exception):
    """`span` is the innermost code that failed, and `calls` leads outward from there."""

    def __init__(self, code: Code, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.hint = hint
        self.span: Span | None = None
        self.calls: list[tuple[str, Span]] = []

    def at(self, span: Span) -> EvaluationError:
        self.span = self.span or span
        return self

    def during(self, name: str, span: Span) -> EvaluationError:
        """Notes a call that the error is leaving. A recursive call is noted once."""
        if self.span is None:
            self.span = span
        elif (name, span) not in self.calls:
            if len(self.calls) == _MOST_CALLS:
                del self.calls[_MOST_CALLS // 2]
            self.calls.append((name, span))
        # The Python traceback of a deep recursion is large, and nobody reads it.
        return self.with_traceback(None)


def failure(message: str, hint: str | None = None) -> EvaluationError:
    return EvaluationError("macro-failed", message, hint)


def needs_engine(what: str) -> EvaluationError:
    hint = "only a running game has this; a macro can give code that uses it, in a quote"
    return EvaluationError("needs-engine", f"{what} needs the running engine", hint)


def wrong_count(name: str, least: int, most: int | None, given: int) -> EvaluationError:
    wanted = f"at least {least}" if most is None else str(least) if least == most else f"{least} to {most}"
    return failure(f"{name} takes {wanted} argument{'' if (most or least) == 1 else 's'}, but was given {given}")
