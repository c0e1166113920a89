"""The errors and warnings of one module's expansion, and how it carries on after them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, diagnose
from gdlisp_watch.syntax.forms import Form
from gdlisp_watch.syntax.spans import Span

MAX_EXPANDED_DEPTH = 1000
MOST_DIAGNOSTICS = 200


class BudgetSpent(Exception):
    """Ends the module's compilation, since each further use of a runaway macro would take as long."""

    def __init__(self, error: CompileError) -> None:
        self.error = error


class Reports:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.failures = 0
        self.depth = 0
        self.last_stray: Span | None = None
        """The end of the latest run of words where declarations belong."""

    def report(self, error: CompileError | AlreadyReported) -> None:
        self.failures += 1
        if isinstance(error, CompileError):
            self._add(error.diagnostic)

    def warn(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        if len(self.diagnostics) < MOST_DIAGNOSTICS // 2:  # Warnings must leave room for errors.
            self._add(diagnose("warning", code, message, span, hint))

    def _add(self, diagnostic: Diagnostic) -> None:
        """A macro may repeat the code that it is given, and a mistake in it is still one."""
        known = self.diagnostics
        if len(known) >= MOST_DIAGNOSTICS and known[-1].code != "too-many-errors":
            message = f"this module has more than {MOST_DIAGNOSTICS} problems, and the rest are not shown"
            known.append(diagnose("error", "too-many-errors", message, diagnostic.span, "fix the first ones"))
        elif len(known) < MOST_DIAGNOSTICS and not any(_says_the_same(each, diagnostic) for each in known):
            known.append(diagnostic)

    @property
    def last_diagnostic(self) -> Diagnostic | None:
        return self.diagnostics[-1] if self.diagnostics else None

    def recovering(self) -> _Recovering:
        return _Recovering(self)

    @contextmanager
    def nested(self, form: Form) -> Iterator[None]:
        self.depth += 1
        try:
            if self.depth > MAX_EXPANDED_DEPTH:
                raise too_deep(form)
            yield
        finally:
            self.depth -= 1


def _says_the_same(known: Diagnostic, new: Diagnostic) -> bool:
    return known[:4] == new[:4] or (known.code == new.code == "misplaced-type" and known.span == new.span)


class _Recovering:
    """Reports an error and carries on. A class, since `contextmanager` is several times slower."""

    def __init__(self, reports: Reports) -> None:
        self._reports = reports

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, (CompileError, AlreadyReported)):
            return False
        self._reports.report(error)
        return True


def too_deep(form: Form) -> BudgetSpent:
    message = f"with its macros expanded, this is nested more than {MAX_EXPANDED_DEPTH} deep"
    return BudgetSpent(CompileError("too-deep", message, form.span, "look for a macro that expands into itself"))
