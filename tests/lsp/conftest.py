from tests.lsp.client import client  # noqa: F401
