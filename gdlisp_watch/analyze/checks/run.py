"""Tests what one file takes for granted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gdlisp_watch.analyze.checks import calls, members, strings, values
from gdlisp_watch.analyze.checks.findings import Findings
from gdlisp_watch.analyze.checks.scenes import check_autoloads, check_scene
from gdlisp_watch.analyze.likely.facts import Game
from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.syntax.diagnostics import Diagnostic

_MOST_WARNINGS = 200
_TESTS: dict[str, Callable[..., None]] = {
    "read": calls.check_read,
    "write": calls.check_write,
    "call": calls.check_call,
    "callback": members.check_callback,
    "connect": strings.check_connection,
    "method": strings.check_method,
    "load": strings.check_file,
    "value": values.check_value,
    "operation": values.check_operation,
    "loop": values.check_loop,
    "format": lambda findings, at, message, hint: findings.warn("bad-format", message, at, hint),
}


def check_module(path: str, body: dict[str, Any], game: Game) -> list[Diagnostic]:
    """`body` is that of the module's summary."""
    findings = Findings(game, path, frozenset(body["probed"]))
    for kind, *claim in body["claims"]:
        _TESTS[kind](findings, *claim)
        if len(findings.diagnostics) >= _MOST_WARNINGS:
            break
    return findings.diagnostics


def check_game_file(path: str, game: Game) -> list[Diagnostic]:
    """A scene, a resource or `project.godot`."""
    findings = Findings(game, path)
    (check_autoloads if path == PROJECT_FILE else check_scene)(findings)
    return findings.diagnostics[:_MOST_WARNINGS]
