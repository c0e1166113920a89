"""The server: it keeps the documents, and hands each request to its handler on another thread."""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from gdlisp_watch import __version__
from gdlisp_watch.ide.project.checker import Checker, Findings
from gdlisp_watch.ide.project.workspace import File
from gdlisp_watch.lsp import handlers
from gdlisp_watch.lsp.completion import Completer
from gdlisp_watch.lsp.diagnostics import Publisher
from gdlisp_watch.lsp.file_renames import FILE_RENAMES, FileRenamer
from gdlisp_watch.lsp.session import Context, Session
from gdlisp_watch.lsp.uris import to_path

_SECONDS_BETWEEN_THREAD_SWITCHES = 0.001


class _Protocol(LanguageServerProtocol):
    """pygls would keep the documents too, and it takes a form feed and the like for a line's end."""

    _server: Server

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self._server.session.open(params.text_document.uri, params.text_document.version, params.text_document.text)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        changes = [(getattr(change, "range", None), change.text) for change in params.content_changes]
        self._server.session.change(params.text_document.uri, params.text_document.version, changes)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self._server.close(params.text_document.uri)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls leaves a malformed request unanswered, and its client waiting."""
        is_ours = data.get("method") == handlers.HELP_PAGE  # It has the parameters of a hover.
        try:
            message = super().structure_message(data | {"method": types.TEXT_DOCUMENT_HOVER} if is_ours else data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=error.to_response_error())
            raise
        if is_ours:
            message.method = data["method"]
        return message


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("gdlisp", __version__, protocol_cls=_Protocol)
        self.session = Session(self._found)
        self._loop: asyncio.AbstractEventLoop | None = None
        self._publishers: dict[Checker, Publisher] = {}
        completer = self._completer = Completer()
        renamer = FileRenamer(self, self.session)
        self._on(types.INITIALIZE, self._initialize)
        self._on(types.TEXT_DOCUMENT_DID_SAVE, self._look_again)
        self._on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._look_again)
        self._on(types.WORKSPACE_SYMBOL, self._project_symbols)
        self._on(types.WORKSPACE_WILL_RENAME_FILES, renamer.will_rename, FILE_RENAMES)
        self._on(types.WORKSPACE_DID_RENAME_FILES, renamer.did_rename, FILE_RENAMES)
        self._on(types.COMPLETION_ITEM_RESOLVE, partial(completer.resolve, self.session))
        for method, handler in {**handlers.HANDLERS, types.TEXT_DOCUMENT_COMPLETION: completer.handler}.items():
            self._on(method, partial(self._answer, handler), handler.options)

    def report_server_error(self, error: Exception, source: Any) -> None:
        """A failed request has its own response, and the log has the rest. No dialog interrupts typing."""
        self.window_log_message(types.LogMessageParams(types.MessageType.Error, f"gdlisp: {error}"))

    def close(self, uri: str) -> None:
        document = self.session.close(uri)
        if document and not document.file.checker.is_project:
            self._publishers.pop(document.file.checker, None)
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def _on(self, method: str, handle: Callable[[Any], Any], options: object = None) -> None:
        if method == types.INITIALIZE:
            self.feature(method)(lambda params: handle(params))
            return

        async def handler(params: Any) -> Any:
            result = handle(params)
            return await result if asyncio.isfuture(result) or asyncio.iscoroutine(result) else result

        self.feature(method, options)(handler)

    def _initialize(self, params: types.InitializeParams) -> None:
        self._loop = asyncio.get_running_loop()
        encoding = self.workspace.position_encoding
        self.session.encoding = getattr(encoding, "value", encoding) or "utf-16"
        match params.initialization_options:
            case {"mostCompletions": int(most)} if most > 0:
                self._completer.most = most
        for uri in (params.root_uri, *(folder.uri for folder in params.workspace_folders or ())):
            if folder := uri and to_path(uri):
                self.session.workspace.in_project(folder)

    def _answer(self, handler: handlers.Handler, params: Any) -> asyncio.Future[Any] | None:
        file = self.session.file(params.text_document.uri)
        return file and self.session.ask(file, lambda context: handler.answer(context, params), handler.is_search)

    async def _project_symbols(self, params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        question = partial(handlers.project_symbols, query=params.query)
        answers = [self.session.ask(project, question, True) for project in self.session.workspace.everything()]
        return [symbol for symbols in await asyncio.gather(*answers) for symbol in symbols]

    def _look_again(self, _: object) -> None:
        for project in self.session.workspace.everything():
            project.checker.look_again()

    def _found(self, findings: Findings) -> None:
        """On a checker's thread."""
        with suppress(RuntimeError):  # The loop has ended.
            if self._loop:
                self._loop.call_soon_threadsafe(self._publish, findings)

    def _publish(self, findings: Findings) -> None:
        checker = findings.checker
        project = File(checker, "")
        documents = self.session.documents_of(project)
        if documents or checker.is_project:
            publisher = self._publishers.setdefault(checker, Publisher(self.text_document_publish_diagnostics))
            publisher.publish(findings, Context(project, findings.view, documents, self.session.encoding))


def serve() -> int:
    """Until the client says `exit`, or goes away."""
    sys.setswitchinterval(_SECONDS_BETWEEN_THREAD_SWITCHES)
    server, wire = Server(), sys.stdout.buffer
    sys.stdout = sys.stderr
    server.start_io(sys.stdin.buffer, wire)
    return 0 if server.protocol._shutdown else 1
