"""The client renames a file itself. Before that it gets the edits, and afterwards we move what belongs to the file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from gdlisp_watch.ide.features.file_rename import Refused, edits_for_moves, finish_move
from gdlisp_watch.ide.project.workspace import File
from gdlisp_watch.lsp.session import Context, Session
from gdlisp_watch.lsp.uris import to_path
from gdlisp_watch.sync.paths import to_res

FILE_RENAMES = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern("**/*"), "file")]
)


class FileRenamer:
    def __init__(self, server: LanguageServer, session: Session) -> None:
        self._server, self._session = server, session
        self._edited: set[tuple[str, str]] = set()
        """The moves whose edits the client was last given."""

    async def will_rename(self, params: types.RenameFilesParams) -> types.WorkspaceEdit | None:
        self._edited = set()
        changes: dict[str, Sequence[types.TextEdit]] = {}
        for project, moves in self._by_project(params).items():
            try:
                edit, warnings = await self._session.ask(project, partial(_edit, moves), True)
            except Refused as refusal:
                self._warn(f"the paths that name it are left as they are: {refusal}")
                continue
            changes.update(edit.changes or {})
            self._edited.update(moves)
            if warnings:
                self._warn(f"the old path is left for you to change in {', '.join(warnings[:10])}")
        return types.WorkspaceEdit(changes) if changes else None

    async def did_rename(self, params: types.RenameFilesParams) -> None:
        edited, self._edited = self._edited, set()
        for project, moves in self._by_project(params).items():
            for move in moves:
                try:
                    await self._session.ask(project, partial(_finish, move, move in edited), True)
                except Refused as refusal:
                    self._warn(str(refusal))
            project.checker.look_again()

    def _by_project(self, params: types.RenameFilesParams) -> dict[File, list[tuple[str, str]]]:
        found: dict[File, list[tuple[str, str]]] = {}
        for each in params.files:
            old, new = to_path(each.old_uri), to_path(each.new_uri)
            file = self._session.workspace.in_project(old) if old else None
            if file and new and (path := to_res(file.checker.root, new)):
                found.setdefault(file._replace(path=""), []).append((file.path, path))
        return found

    def _warn(self, message: str) -> None:
        self._server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, f"gdlisp: {message}"))


def _edit(moves: list[tuple[str, str]], context: Context) -> tuple[types.WorkspaceEdit, list[str]]:
    edits, left = edits_for_moves(context.view, moves)
    return context.workspace_edit(edits), left


def _finish(move: tuple[str, str], was_edited: bool, context: Context) -> None:
    finish_move(context.view, *move, was_edited)
