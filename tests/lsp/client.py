"""A real `gdlisp lsp` process, and pytest-lsp's client."""

import asyncio

import pytest_asyncio
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

from tests.ide.editing import CURSOR
from tests.support.sandbox import COMMAND


class Client:
    """Positions are in UTF-16, unless `start` is given other capabilities."""

    def __init__(self, rpc):
        self.rpc = rpc
        self._versions = {}

    async def start(self, root=None, capabilities=None):
        capabilities = capabilities or client_capabilities("visual-studio-code")
        result = await self.rpc.initialize_session(
            types.InitializeParams(capabilities, root_uri=root and root.as_uri())
        )
        return result.capabilities

    def type(self, file, text):
        """Opens the file, or replaces its text. Gives the parameters that name the cursor."""
        uri = file if isinstance(file, str) else file.as_uri()
        before, plain = text.partition(CURSOR)[0].replace("\r\n", "\n").replace("\r", "\n"), text.replace(CURSOR, "")
        if uri in self._versions:
            self.change(uri, types.TextDocumentContentChangeWholeDocument(plain))
        else:
            self._versions[uri] = 1
            item = types.TextDocumentItem(uri, "gdlisp", 1, plain)
            self.rpc.text_document_did_open(types.DidOpenTextDocumentParams(item))
        position = types.Position(before.count("\n"), len(before.rpartition("\n")[2].encode("utf-16-le")) // 2)
        return {"text_document": types.TextDocumentIdentifier(uri), "position": position}

    def change(self, uri, *changes):
        self._versions[uri] += 1
        document = types.VersionedTextDocumentIdentifier(self._versions[uri], uri)
        self.rpc.text_document_did_change(types.DidChangeTextDocumentParams(document, list(changes)))

    def close(self, file):
        del self._versions[file.as_uri()]
        self.rpc.text_document_did_close(types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(file.as_uri())))

    async def diagnostics(self, file, *codes):
        """Waits until the file has just these."""
        uri = file if isinstance(file, str) else file.as_uri()

        def has_them():
            return uri in self.rpc.diagnostics and [each.code for each in self.rpc.diagnostics[uri]] == list(codes)

        await until(has_them, lambda: self.rpc.diagnostics)
        return self.rpc.diagnostics[uri]


async def until(condition, state=lambda: ""):
    for _ in range(6000):
        if condition():
            return
        await asyncio.sleep(0.01)
    raise AssertionError(f"it never came to that: {state()}")


@pytest_asyncio.fixture
async def client():
    rpc = await ClientServerConfig([*COMMAND, "lsp"]).start()
    yield Client(rpc)
    await rpc.shutdown_session()
    await rpc.stop()
