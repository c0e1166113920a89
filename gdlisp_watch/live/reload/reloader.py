"""Keeps the text of each script as the game has it, and sends the game what has changed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from threading import Lock

from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.game.words import STRING
from gdlisp_watch.live.agent.client import Agent, NoAnswerError, Reply
from gdlisp_watch.live.reload.plan import Plan, plan_reload
from gdlisp_watch.sync.files.disk import Stamp, current_stamp, read_file
from gdlisp_watch.sync.files.header import inspect_script
from gdlisp_watch.sync.files.scan import scan
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.sync.settings.config import load_settings
from gdlisp_watch.syntax.diagnostics import CompileError

CANCELLED_WAIT = re.compile(r'Canceling suspended execution of "(?:.*\.)?(.*)" due to a script reload')
"""The engine's warning, which we put in our own words."""


class Reloader:
    def __init__(self, root: str, agent: Agent, needs_restart: Callable[[str, str], None]) -> None:
        """`needs_restart` is told a script's path and the reason."""
        self._root, self._agent, self._needs_restart = root, agent, needs_restart
        self._stamps: dict[str, Stamp | None] = {}
        self._turn = Lock()
        self._texts = self._read(path for path in scan(root).files if path.endswith(".gd"))
        self.hand_written = {
            path for path, text in self._texts.items() if not inspect_script(text.encode(), path).origin
        }
        self._autoloads = self._read_autoloads()
        self._unsent = set(self._texts)
        """The game may have loaded an earlier text of these than we have read."""

    def saved_by_hand(self) -> list[str]:
        """The hand-written scripts that have changed, which no build reports."""
        stamps = [(path, stamp) for path, stamp in list(self._stamps.items()) if path in self.hand_written]
        return [path for path, stamp in stamps if current_stamp(on_disk(self._root, path)) != stamp]

    def reload(self, paths: Iterable[str], should_wait: Callable[[], bool] = lambda: True) -> list[Reply]:
        """Returns when the game has them, with the errors of those that it refused.

        A script that it has not loaded yet will come from the disk.
        """
        with self._turn:
            texts = self._read(paths)
            plans = {
                path: plan_reload(path, self._texts.get(path, text), text, api_for(4).functions)
                for path, text in texts.items()
                if text != self._texts.get(path) or path in self._unsent
            }
            self._unsent -= plans.keys()
            unknown = self._new_autoloads() if plans else []
            for path, plan in list(plans.items()):
                if obstacle := plan.obstacle or _use_of_autoload(plan.source, unknown):
                    del plans[path]
                    self._needs_restart(path, obstacle)
            if not plans:
                return []
            before = dict(self._texts)
            self._texts |= {path: plan.source for path, plan in plans.items()}
            self._add_copiers_of_constants(plans)
            try:
                reply = self._send(plans, should_wait)
            except NoAnswerError as error:
                if not self._agent.has_ended.is_set():
                    self._needs_restart(next(iter(plans)), str(error))
                return []
            reply.setdefault("failed", list(plans))  # An error may have ended the agent's work.
            self._texts |= {path: before[path] for path in reply["failed"] if path in before}
            self._report(plans, reply)
            return list(reply["errors"]) if reply["failed"] else []

    def _read(self, paths: Iterable[str]) -> dict[str, str]:
        texts = {}
        for path in paths:
            self._stamps[path] = current_stamp(location := on_disk(self._root, path))
            with suppress(OSError):
                texts[path] = read_file(location)[0].decode("utf-8-sig", "replace").replace("\r\n", "\n")
        return texts

    def _new_autoloads(self) -> list[str]:
        now = self._read_autoloads()
        if self._autoloads is None:  # The game has started all the same, most likely with these.
            self._autoloads = now
        return sorted((now or set()).difference(self._autoloads or ()))

    def _read_autoloads(self) -> set[str] | None:
        try:
            return set(load_settings(self._root, with_engine=False).autoloads)
        except CompileError:  # The build says what is wrong.
            return None

    def _add_copiers_of_constants(self, plans: dict[str, Plan]) -> None:
        """The engine folds another script's constant into the code, and into the constants, that use it."""
        names = {name for plan in plans.values() for name in plan.constants}
        pending = set(names)
        while pending:
            word = rf"(?:{'|'.join(map(re.escape, pending))})\b"
            found: set[str] = set()
            for path, text in self._texts.items():
                if path in plans or re.search(rf"\.{word}", text):
                    plans.setdefault(path, Plan(text, None, [], True, set(), [], None))
                    found.update(re.findall(rf"^\s*(?:const|enum) (\w+).*\b{word}", text, re.MULTILINE))
            pending = found - names
            names |= found

    def _send(self, plans: dict[str, Plan], should_wait: Callable[[], bool]) -> Reply:
        changes = []
        for path in _used_first(plans):
            plan = plans[path]
            mending = {"mending_source": plan.mending_source} if plan.mending_source else {}
            changes.append(
                {"path": path, "source": plan.source, "classes": [c._asdict() for c in plan.classes], **mending}
            )
        is_structural = any(plan.is_structural for plan in plans.values())
        needs_instances = is_structural or any(plan.classes for plan in plans.values())
        paths = list(self._texts) if needs_instances else []
        return self._agent.ask("reload", should_wait, changes=changes, is_structural=is_structural, paths=paths)

    def _report(self, plans: dict[str, Plan], reply: Reply) -> None:
        for path in reply["failed"]:
            errors = (error["message"] for error in reply["errors"] if not error["is_warning"])
            self._needs_restart(path, f"the running game cannot load it ({next(errors, 'it gave no reason')})")
        cancelled = [found[1] for error in reply["errors"] if (found := CANCELLED_WAIT.match(error["message"]))]
        for path, counts in reply.get("instances", {}).items():
            plan = plans.get(path)
            reasons = [*plan.lost] if plan else []
            for change, count in zip(plan.classes if plan else (), counts, strict=True):
                reasons += change.lost_on_instances if count else ()
            for name in dict.fromkeys(cancelled):
                if re.search(rf"func {re.escape(name)}\(", self._texts.get(path, "")) or not name.isidentifier():
                    waiter = f"`{lisp_spelling(name)}`" if name.isidentifier() else "a lambda"
                    reasons.append(f"{waiter} was waiting, and will not go on")
                    cancelled = [other for other in cancelled if other != name]
            if reasons:
                self._needs_restart(path, "; ".join(dict.fromkeys(reasons)))
        if cancelled:
            self._needs_restart(next(iter(plans)), f"`{lisp_spelling(cancelled[0])}` was waiting, and will not go on")


def _use_of_autoload(source: str, names: list[str]) -> str | None:
    """Sending such a script would stop the game in the editor's debugger."""
    code = re.sub(rf"(?s){STRING}|#[^\n]*", "", source) if names else ""
    used = next((name for name in names if re.search(rf"(?<![\w.]){re.escape(name)}\b", code)), None)
    return used and f"the autoload `{used}` was added after the game started"


def _used_first(plans: dict[str, Plan]) -> list[str]:
    """A script may name a new inner class of one that it preloads."""
    uses = {path: set(re.findall(r'"(res://[^"\n]+)"', plan.source.partition("\n")[2])) for path, plan in plans.items()}
    try:
        return list(
            TopologicalSorter({path: (used & plans.keys()) - {path} for path, used in uses.items()}).static_order()
        )
    except CycleError:
        return list(plans)
