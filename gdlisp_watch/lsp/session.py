"""The open documents, and the threads that answer questions about them."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import NamedTuple, TypeVar
from urllib.parse import quote

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from gdlisp_watch.compiler.deep_stack import OutOfTime, on_deep_stack
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.places import Edit, Position
from gdlisp_watch.ide.project.checker import Findings
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.project.workspace import File, Workspace
from gdlisp_watch.lsp.text import Text
from gdlisp_watch.lsp.uris import to_path, to_uri
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.spans import Span

_Answer = TypeVar("_Answer")
_SECONDS_FOR_A_QUESTION = 5
_SECONDS_FOR_A_SEARCH = 120
_MOST_SECONDS_OF_GIVING_WAY = 0.25


class Document(NamedTuple):
    uri: str
    version: int
    text: Text
    file: File


class Failed(JsonRpcException):
    CODE = types.LSPErrorCodes.RequestFailed.value


class Context:
    """One project at one moment, and the way from its places to the client's."""

    def __init__(self, file: File, view: EditorView, documents: Mapping[str, Document], encoding: str) -> None:
        """`file` is what a question is about. `documents` has the project's own, by path."""
        self._checker, self.path = file
        self.view, self.documents = view, documents
        self.catalog = Catalog(view)
        self._encoding = encoding
        self._texts = {path: document.text for path, document in documents.items()}

    def text(self, path: str) -> Text:
        if path not in self._texts:
            self._texts[path] = Text(self.view.raw_text(path) or "", self._encoding)
        return self._texts[path]

    def position(self, position: types.Position) -> Position:
        return self.text(self.path).position(position)

    def units(self, text: str) -> int:
        return Text(text, self._encoding).length

    def diagnostics(self) -> list[Diagnostic]:
        """Those of the file, as it is in the view."""
        known = self._checker.diagnostics_of(self.path, self.view.texts.get(self.path))
        return self.view.diagnose(self.path) if known is None else known

    def uri(self, path: str) -> str:
        return self.documents[path].uri if path in self.documents else to_uri(self.view.location(path))

    def range(self, span: Span) -> types.Range:
        return self.text(span.file).range(span)

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.file), self.range(span))

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.span), edit.text.replace("\n", self.text(edit.span.file).line_end))

    def workspace_edit(self, edits: list[Edit]) -> types.WorkspaceEdit:
        changes: dict[str, list[types.TextEdit]] = {}
        for edit in edits:
            changes.setdefault(self.uri(edit.span.file), []).append(self.text_edit(edit))
        return types.WorkspaceEdit(changes)


class Session:
    """Call it on the event loop's thread."""

    def __init__(self, publish: Callable[[Findings], None]) -> None:
        self.encoding = "utf-16"
        self.documents: dict[str, Document] = {}
        """By their place on the disk."""
        self._is_idle = Event()
        self._is_idle.set()
        self._waiting = 0
        self.workspace = Workspace(publish, lambda: self._is_idle.wait(_MOST_SECONDS_OF_GIVING_WAY))
        self._questions, self._searches = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    def open(self, uri: str, version: int, text: str) -> None:
        self._set(Document(uri, version, Text(text, self.encoding), self.workspace.file(_location(uri))))

    def change(self, uri: str, version: int, changes: list[tuple[types.Range | None, str]]) -> None:
        if document := self.documents.get(_key(uri)):
            text = document.text
            for where, new in changes:
                text = text.changed(where, new)
            self._set(document._replace(version=version, text=text))

    def close(self, uri: str) -> Document | None:
        if document := self.documents.pop(_key(uri), None):
            self.workspace.close(document.file)
        return document

    def _set(self, document: Document) -> None:
        self.documents[_key(document.uri)] = document
        document.file.checker.set_text(document.file.path, document.text.source)

    def file(self, uri: str) -> File | None:
        document = self.documents.get(_key(uri))
        return document.file if document else self.workspace.in_project(_location(uri))

    def documents_of(self, file: File) -> dict[str, Document]:
        return {each.file.path: each for each in self.documents.values() if each.file.checker is file.checker}

    def ask(self, file: File, question: Callable[[Context], _Answer], is_search: bool) -> asyncio.Future[_Answer]:
        """It sees the texts as they are now. A search may take long, so it has a thread of its own."""
        view, documents = file.as_of_now(), self.documents_of(file)

        def answer() -> _Answer:
            context = Context(file, view(), documents, self.encoding)
            try:
                seconds = _SECONDS_FOR_A_SEARCH if is_search else _SECONDS_FOR_A_QUESTION
                return on_deep_stack(lambda: question(context), seconds=seconds)
            except OutOfTime:
                raise Failed("gdlisp gave up on this, since it took too long") from None
            finally:
                context.catalog.forget()

        future = asyncio.get_running_loop().run_in_executor(self._searches if is_search else self._questions, answer)
        if not is_search and file.checker.has_looked:
            self._count(1)
            future.add_done_callback(lambda _: self._count(-1))
        return future

    def _count(self, more: int) -> None:
        self._waiting += more
        (self._is_idle.clear if self._waiting else self._is_idle.set)()


def _location(uri: str) -> str:
    """A text that has no file yet is given a place in no project."""
    return to_path(uri) or os.path.join(os.path.abspath(os.sep), quote(uri, safe="", errors="replace") + ".lisp")


def _key(uri: str) -> str:
    return os.path.normcase(os.path.normpath(_location(uri)))
