"""`gdlisp lsp`."""

from __future__ import annotations

import os
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="it changes nothing, but many clients pass it")
    parser.add_argument("--clientProcessId", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    from gdlisp_watch.lsp.server import serve

    code = serve()
    sys.stderr.flush()
    os._exit(code)  # Python would wait for the thread that reads the input, and for a search that nobody wants.
