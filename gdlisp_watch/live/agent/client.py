"""Asks the agent in the game. Each request and each reply is one JSON text in a message of the engine's debugger."""

from __future__ import annotations

import json
import secrets
from collections.abc import Callable
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event
from time import monotonic
from typing import Any

from gdlisp_watch.live.game.packets import MOST_BYTES, Variant
from gdlisp_watch.sync.files.scratch import Scratch

REQUEST, REPLY = "gdlisp:request", "gdlisp:reply"
KEY_VARIABLE = "GDLISP_GAME_KEY"
_TICK_SECONDS = 0.1
"""Windows delivers Ctrl-C only between waits."""

Reply = dict[str, Any]
Send = Callable[[str, list[Variant]], None]


class NoAnswerError(Exception):
    """The game has ended, or is too busy, or the request cannot be sent."""


class Agent:
    def __init__(self, scratch: Scratch) -> None:
        self.key = secrets.token_hex(16)
        """In a game's environment, it tells that game from any other program that finds our port."""
        self.is_ready, self.has_ended = Event(), Event()
        self.is_stopped = False
        """Whether the game is at a breakpoint of the editor's."""
        self._scratch = scratch
        self._send: Send = lambda name, arguments: None
        self._numbers = count(1)
        self._waiting: dict[int, SimpleQueue[Reply | None]] = {}

    def install(self) -> str:
        """Gives the script that starts it. The engine loads one that it is told to reload, so it needs no autoload."""
        for file in Path(__file__).parent.glob("*.gd"):
            self._scratch.write(file.name, file.read_bytes())
        return self._scratch.path("boot.gd")

    def is_greeting(self, arguments: list[Variant]) -> bool:
        return secrets.compare_digest(ascii(_reply_in(arguments).get("key")), ascii(self.key))

    def connect(self, send: Send) -> None:
        self._send = send
        self.is_ready.set()

    def disconnect(self) -> None:
        self.has_ended.set()
        for answers in list(self._waiting.values()):
            answers.put(None)

    def receive(self, arguments: list[Variant]) -> None:
        reply = _reply_in(arguments)
        if isinstance(number := reply.get("number"), (int, float)) and (answers := self._waiting.get(int(number))):
            answers.put(reply)

    def tell(self, action: str, **details: object) -> None:
        text = json.dumps({"action": action, **details}, ensure_ascii=False)
        if len(text.encode(errors="replace")) > MOST_BYTES - 1024:
            raise NoAnswerError("it is too large to send to the game")
        self._send(REQUEST, [text])

    def ask(self, action: str, should_wait: Callable[[], bool] = lambda: True, **details: object) -> Reply:
        """Waits for a game that is still starting, too."""
        number = next(self._numbers)
        answers = self._waiting[number] = SimpleQueue()
        try:
            while not self.is_ready.wait(_TICK_SECONDS):
                self._check(should_wait)
            self.tell(action, number=number, **details)
            while True:
                self._check(should_wait)
                try:
                    if reply := answers.get(timeout=_TICK_SECONDS):
                        return reply
                except Empty:
                    continue
        finally:
            del self._waiting[number]

    def _check(self, should_wait: Callable[[], bool]) -> None:
        if self.has_ended.is_set():
            raise NoAnswerError("the game has ended")
        if not should_wait():
            raise NoAnswerError("stopped waiting; the game may still finish it")


def for_at_most(seconds: float) -> Callable[[], bool]:
    deadline = monotonic() + seconds
    return lambda: monotonic() < deadline


def _reply_in(arguments: list[Variant]) -> Reply:
    try:
        reply = json.loads(arguments[0]) if arguments and isinstance(arguments[0], str) else None
    except (ValueError, RecursionError):
        return {}
    return reply if isinstance(reply, dict) else {}
