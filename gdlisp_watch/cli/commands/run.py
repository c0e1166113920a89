"""`gdlisp run`."""

from __future__ import annotations

import os
import signal
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import ExitStack, suppress

from gdlisp_watch.cli.building import built, exit_code
from gdlisp_watch.cli.dialogue import Screen
from gdlisp_watch.cli.errors import UsageError, in_project, require_project
from gdlisp_watch.cli.game_output import GameOutput
from gdlisp_watch.cli.options import add_godot, add_path
from gdlisp_watch.cli.reporter import Reporter
from gdlisp_watch.cli.signals import ending_as_on_ctrl_c
from gdlisp_watch.cli.terminal import shown_path
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.live.agent.client import KEY_VARIABLE
from gdlisp_watch.live.following import Follower, StandInWatcher
from gdlisp_watch.live.game.debugger import Debugger
from gdlisp_watch.live.game.imports import needs_import, run_import
from gdlisp_watch.live.game.process import Game
from gdlisp_watch.live.link import Link
from gdlisp_watch.live.locating import Locator
from gdlisp_watch.sync.engine.program import GodotError, find_godot
from gdlisp_watch.sync.files.status import Status, report_in
from gdlisp_watch.sync.settings.config import load_settings

_TICK_SECONDS = 0.1
"""Windows delivers Ctrl-C only between waits."""


def add_options(parser: ArgumentParser) -> None:
    parser.usage = "gdlisp run [PATH] [--godot PROGRAM] [--repl] [-- GODOT-ARGUMENTS]"
    parser.epilog = "exit codes: the game's own; 1 if the sources have errors, 2 wrong usage or an unusable project"
    add_path(parser, "a folder or file in the project, or the scene to play")
    add_godot(parser)
    parser.add_argument("--repl", action="store_true", help="open a prompt whose inputs run inside the game")


def run(arguments: Namespace) -> int:
    root = require_project(arguments.path)
    reporter = Reporter(root, is_aside=True)
    report, status = built(root, reporter)
    reporter.finished(report, status)
    if refusal := exit_code(report):
        return refusal
    options = load_settings(root).options
    if arguments.repl and options.target.major == 3:
        hint = "leave out `--repl`, or use `gdlisp repl`, which needs no engine"
        raise UsageError("`--repl` needs Godot 4, and this project is for Godot 3", hint)
    try:
        program = find_godot(options.target.major, arguments.godot)
    except GodotError as error:
        raise UsageError(str(error), error.hint) from None
    # A shell's background job starts with Ctrl-C ignored, but whoever sends it here means it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with ending_as_on_ctrl_c(), ExitStack() as tidying:
        return _play(root, options, program, arguments, reporter, tidying)


def _play(
    root: str, options: Options, program: str, arguments: Namespace, reporter: Reporter, tidying: ExitStack
) -> int:
    screen, locator = Screen(root), Locator(root, options.runtime_path)
    output = GameOutput(root, locator, screen.inputs)
    tidying.callback(output.sum_up)
    command, variables, link = [program, "--path", os.path.abspath(root)], {}, None
    if options.target.major == 4:
        if needs_import(root):
            output.notice("importing the project's files")
            run_import(root, program)
        link = Link(root, locator, lambda file, text: output.notice(f"{shown_path(root, file)}: {text}"))
        tidying.callback(link.scratch.remove)
        debugger = Debugger(link.agent)
        tidying.callback(debugger.close)
        command += ["--remote-debug", debugger.address, "--ignore-error-breaks"]
        variables[KEY_VARIABLE] = link.agent.key
    if arguments.path.endswith((".tscn", ".scn")):
        command.append(in_project(root, arguments.path) or arguments.path)

    def on_build(changed: list[str], status: Status) -> None:
        if link:
            link.take_build(changed)
        elif changed:
            output.notice("Godot 3 takes this change at its next start")
        output.sum_up()
        with suppress(OSError):
            reporter.finished(report_in(status), status, prefix=time.strftime("[%H:%M:%S] "))

    watcher = StandInWatcher(root)
    tidying.callback(watcher.stop)
    tidying.callback(
        Follower(root, on_build, [watcher.start_if_needed, *([link.take_hand_written] if link else [])]).stop
    )
    if link:
        tidying.callback(link.agent.disconnect)
    game = Game([*command, *arguments.passed_on], variables, output.sinks, reads=not arguments.repl)
    tidying.callback(game.end)
    if link and arguments.repl:
        from gdlisp_watch.cli.game_prompt import GamePrompt

        prompt = GamePrompt(root, game, link, screen, output)
        tidying.callback(prompt.close)
        tidying.callback(game.end)
        return _wait_for(game, prompt.interrupt)
    return _wait_for(game, lambda: False)


def _wait_for(game: Game, takes_ctrl_c: Callable[[], bool]) -> int:
    while True:
        try:
            if game.has_ended.wait(_TICK_SECONDS):
                return game.exit_code
        except KeyboardInterrupt as stop:
            if type(stop) is not KeyboardInterrupt or not takes_ctrl_c():
                raise
