"""Sends a project's findings to the client."""

from __future__ import annotations

from collections.abc import Callable

from lsprotocol import types

from gdlisp_watch.ide.project.checker import Findings
from gdlisp_watch.lsp.session import Context, Document
from gdlisp_watch.syntax.diagnostics import Diagnostic

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


class Publisher:
    """For one project. It sends what has changed, and always something for a document's new version."""

    def __init__(self, send: Callable[[types.PublishDiagnosticsParams], None]) -> None:
        self._send = send
        self._sent: dict[str, tuple[str, int | None, list[Diagnostic]]] = {}

    def publish(self, findings: Findings, context: Context) -> None:
        gone = {path: list[Diagnostic]() for path in self._sent} if findings.is_complete else {}
        for path, diagnostics in (gone | findings.diagnostics).items():
            document: Document | None = context.documents.get(path)
            if document and document.text.source != findings.view.texts.get(path):
                continue  # It has changed since, and is being checked again.
            state = context.uri(path), document.version if document else None, diagnostics
            before = self._sent.pop(path, None)
            if before and before[0] != state[0] and before[2]:
                self._send(types.PublishDiagnosticsParams(before[0], []))
            if state != before and (document or diagnostics or (before and before[0] == state[0])):
                converted = [to_diagnostic(context, each) for each in diagnostics]
                self._send(types.PublishDiagnosticsParams(state[0], converted, state[1]))
            if document or diagnostics:
                self._sent[path] = state


def to_diagnostic(context: Context, diagnostic: Diagnostic) -> types.Diagnostic:
    severity, code, message, span, hint, notes = diagnostic
    lines, related = [message], []
    for note in notes:
        if note.span and note.span.file.startswith("res://"):
            related.append(types.DiagnosticRelatedInformation(context.location(note.span), note.message))
        else:
            lines.append(note.message)
    lines += [f"hint: {hint}"] if hint else []
    return types.Diagnostic(
        context.range(span),
        "\n".join(lines),
        _SEVERITIES[severity],
        code,
        source="gdlisp",
        related_information=related or None,
    )
