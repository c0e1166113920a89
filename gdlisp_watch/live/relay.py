"""The prompt and the reloads of a game that the editor debugs. The plugin carries our messages to the game and back."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.live.agent.client import Reply
from gdlisp_watch.live.game.errors import Frame, GameError
from gdlisp_watch.live.link import Link
from gdlisp_watch.live.locating import Locator
from gdlisp_watch.live.repl.session import GameSession
from gdlisp_watch.sync.preview import LoadedModules
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.partial import PartialInput

Send = Callable[..., None]
Render = Callable[[Diagnostic, "str | None"], str]


class Relay:
    def __init__(self, root: str, send: Send, render: Render) -> None:
        self.modules = modules = LoadedModules(root)
        self._send, self.screen = send, _DockScreen(send, render)
        self._link = Link(root, Locator(root, modules.options.runtime_path), self._needs_restart)
        self.session = GameSession(self._link, modules.options, modules, self.screen, self._show_reply)
        self._pending = PartialInput()
        # An input may wait for ever, and a reload waits while the game is stopped.
        self._inputs, self._reloads = _Worker(), _Worker()

    def __enter__(self) -> Relay:
        self._send(kind="summon", script=self._link.agent.install())
        return self

    def __exit__(self, *_: object) -> None:
        self._link.close()

    def take(self, kind: str, **fields: Any) -> None:
        handlers: dict[str, Callable[..., None]] = {
            "reply": self._take_reply,
            "stopped": self._take_stop,
            "interrupt": self._interrupt,
            "changed": partial(self._reloads.add, self._reload),
            "line": partial(self._inputs.add, self._take_line),
            "caret": partial(self._inputs.add, self._take_caret),
            "complete": partial(self._inputs.add, self._complete),
        }
        handlers[kind](**fields)

    def _take_reply(self, text: str) -> None:
        agent = self._link.agent
        if agent.is_ready.is_set():
            agent.receive([text])
        else:
            agent.connect(lambda name, arguments: self._send(kind="send", name=name, arguments=arguments))
            self._send(kind="ready")

    def _take_stop(self, is_stopped: bool) -> None:
        self._link.agent.is_stopped = is_stopped

    def _interrupt(self) -> None:
        self.session.interrupt()
        self._pending = PartialInput()
        self._inputs.add(self._show_prompt)

    def _reload(self, paths: list[str]) -> None:
        self._link.take_build([*paths, *self._link.reloader.saved_by_hand()])

    def _take_line(self, text: str) -> None:
        if self._pending.add(text + "\n"):
            whole, self._pending = self._pending.text, PartialInput()
            self._run(partial(self.session.run, whole, self.screen.keep(whole)))
        self._show_prompt()

    def _take_caret(self, file: str, text: str, start: list[int], end: list[int]) -> None:
        self.screen.texts[file] = text
        self._run(partial(self.session.run_at, file, text, (start[0], start[1]), (end[0], end[1])))
        del self.screen.texts[file]
        self._show_prompt()

    def _run(self, work: Callable[[], None]) -> None:
        with suppress(KeyboardInterrupt):  # A macro was running.
            on_deep_stack(work)

    def _complete(self, line: str) -> None:
        self._send(kind="completions", line=line, **self.session.complete(line)._asdict())

    def _show_prompt(self) -> None:
        self._send(kind="prompt", text="... " if self._pending.text else self.session.prompt())

    def _show_reply(self, reply: Reply) -> None:
        self.screen.write(reply["printed"])
        for each in reply["errors"]:
            frames = tuple(Frame(function, file, int(line)) for function, file, line in each["frames"])
            error = GameError(each["message"], each["is_warning"], frames)
            if diagnostic := self._link.locator.diagnostic(error):
                self.screen.report(diagnostic)
            else:
                self._send(kind="show", style="warning" if error.is_warning else "error", text=error.message + "\n")

    def _needs_restart(self, file: str, text: str) -> None:
        self._send(kind="show", style="notice", text=f"{file.removeprefix('res://')}: {text}\n", place=[file, 0, 1])


class _DockScreen:
    def __init__(self, send: Send, render: Render) -> None:
        self._send, self._render = send, render
        self.texts: dict[str, str] = {}
        """Of the inputs, and of an unsaved file."""

    def keep(self, text: str) -> str:
        self.texts[name := f"<input {len(self.texts) + 1}>"] = text
        return name

    def write(self, text: str) -> None:
        if text:
            self._send(kind="show", style="plain", text=text)

    def show_value(self, text: str) -> None:
        self._send(kind="show", style="value", text=text + "\n")

    def report(self, diagnostic: Diagnostic) -> None:
        span = diagnostic.span
        text = self._render(diagnostic, self.texts.get(span.file)).rstrip("\n") + "\n"
        self._send(kind="show", style=diagnostic.severity, text=text, place=list(span[:3]))


class _Worker:
    """Does one job after another, on a thread that does not keep the process alive."""

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()
        Thread(target=self._work, daemon=True).start()

    def add(self, job: Callable[..., None], **fields: Any) -> None:
        self._jobs.put(partial(job, **fields))

    def _work(self) -> None:
        while True:
            self._jobs.get()()
