"""The prompt of `gdlisp run --repl`. It has a thread of its own, since the game may end at any moment."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from threading import Thread

from gdlisp_watch.cli.dialogue import Screen, can_edit_lines, is_typed, read_inputs
from gdlisp_watch.cli.game_output import GameOutput
from gdlisp_watch.cli.prompt_commands import IN_A_GAME, help_commands
from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.live.agent.client import NoAnswerError, for_at_most
from gdlisp_watch.live.game.process import Game
from gdlisp_watch.live.link import Link
from gdlisp_watch.live.repl.session import GameSession
from gdlisp_watch.sync.preview import LoadedModules

_SECONDS_TO_START = 30.0
_SECONDS_TO_QUIT = 3.0
_TICK_SECONDS = 0.05


class GamePrompt:
    def __init__(self, root: str, game: Game, link: Link, screen: Screen, output: GameOutput) -> None:
        self._game, self._link, self._screen, self._output = game, link, screen, output
        modules = LoadedModules(root)
        self._session = GameSession(link, modules.options, modules, screen, lambda reply: game.catch_up())
        self._session.commands |= help_commands(root, modules, screen, IN_A_GAME)
        self._is_busy, self._edits_lines = False, can_edit_lines()
        self._thread = Thread(target=self._converse, daemon=True)
        self._thread.start()

    def interrupt(self) -> bool:
        """False when no input is running."""
        self._session.interrupt()
        return self._is_busy

    def close(self) -> None:
        """Lets the last answer out, and gives the terminal back."""
        self._link.agent.disconnect()
        while self._thread.is_alive() and (self._is_busy or self._edits_lines):
            if self._edits_lines:
                from gdlisp_watch.cli.prompt import end_prompt

                end_prompt()
            self._thread.join(_TICK_SECONDS)

    def _converse(self) -> None:
        try:
            if is_typed():
                self._output.notice("Inputs run in the game. (help) tells more; Ctrl-D ends the game.")
            for text in read_inputs("game", self._session.prompt, self._session.complete):
                if self._link.agent.has_ended.is_set():
                    return
                self._answer(text)
        finally:
            self._quit()

    def _answer(self, text: str) -> None:
        self._is_busy = True
        try:
            self._output.sum_up()
            on_deep_stack(partial(self._session.run, text, self._screen.keep(text)))
        except KeyboardInterrupt:  # A macro was running.
            self._output.notice("interrupted")
        finally:
            self._is_busy = False

    def _quit(self) -> None:
        """The game tidies up, unless it is stuck."""
        agent = self._link.agent
        with suppress(NoAnswerError):
            agent.ask("quit", for_at_most(_SECONDS_TO_QUIT if agent.is_ready.is_set() else _SECONDS_TO_START))
        if not self._game.has_ended.wait(_SECONDS_TO_QUIT):
            self._game.end()
