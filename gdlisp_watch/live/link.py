"""Joins a running Godot 4 game to its project, however its debugger is reached."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.core.paths import source_of
from gdlisp_watch.live.agent.client import Agent
from gdlisp_watch.live.locating import Locator
from gdlisp_watch.live.reload.reloader import Reloader
from gdlisp_watch.sync.files.scratch import Scratch


class Link:
    def __init__(self, root: str, locator: Locator, needs_restart: Callable[[str, str], None]) -> None:
        """`needs_restart` is told the file that the user edits, and a sentence."""
        self.locator, self._needs_restart = locator, needs_restart
        self.scratch = Scratch(root)
        self.agent = Agent(self.scratch)
        self.reloader = Reloader(root, self.agent, self._tell)
        self.builds = 0
        """Counts those that changed a script, so that a prompt knows when to read the project again."""

    def take_build(self, changed: list[str]) -> None:
        self.builds += bool(changed)
        self.reloader.reload(changed)

    def take_hand_written(self) -> None:
        self.reloader.reload(self.reloader.saved_by_hand())

    def close(self) -> None:
        self.agent.disconnect()
        self.scratch.remove()

    def _tell(self, script: str, reason: str) -> None:
        if script.startswith(self.scratch.path("")):
            self._needs_restart("<prompt>", reason)
        else:
            file = script if script in self.reloader.hand_written else source_of(script)
            self._needs_restart(file, f"needs a restart: {reason}")
