"""`gdlisp relay`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from threading import Lock

from gdlisp_watch.cli.diagnostics import render_plain
from gdlisp_watch.cli.dialogue import piped_lines
from gdlisp_watch.cli.errors import SUCCESS, UsageError, require_project
from gdlisp_watch.cli.options import add_path
from gdlisp_watch.cli.prompt_commands import IN_THE_DOCK, help_commands
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.live.relay import Relay
from gdlisp_watch.syntax.diagnostics import Diagnostic


def add_options(parser: ArgumentParser) -> None:
    add_path(parser, "a folder or file in the project")


def run(arguments: Namespace) -> int:
    """Each message is one line of JSON, in ASCII on the way out, which no code page can spoil."""
    root, printing = require_project(arguments.path), Lock()

    def send(**message: object) -> None:
        with printing, suppress(OSError):
            print(json.dumps(message), flush=True)

    def render(diagnostic: Diagnostic, text: str | None) -> str:
        return render_plain(diagnostic, root, text)

    with ending_as_on_ctrl_c(), Relay(root, send, render) as relay:
        relay.session.commands |= help_commands(root, relay.modules, relay.screen, IN_THE_DOCK)
        for line in piped_lines():
            try:
                relay.take(**json.loads(line))
            except (ValueError, TypeError, KeyError) as error:
                raise UsageError(f"that is no message of the plugin: {error}", "run `gdlisp init` again") from None
    return SUCCESS
