"""`gdlisp lsp`, as a client sees it while somebody types in a project of 2,000 modules."""

import itertools
import json
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from benchmarks.figures import Figure, medians, python_start_seconds, seconds_of
from benchmarks.projects import LARGE, gdlisp_seconds, sample
from tests.support.cases import gdlisp_command

_ACTOR = "actors/group_0/actor_0.lisp"
_IMPORTED_BY_ALL = "lib/util.lisp"
_SECONDS_BETWEEN_KEYS = 0.15
_EDITS, _WARM_UP_EDITS = 5000, 500
_Message = dict[str, Any]


class _Client:
    def __init__(self, project: Path) -> None:
        self._project, self._numbers = project, itertools.count(1)
        self._server = subprocess.Popen([gdlisp_command(), "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._originals: dict[str, str] = {}
        self._ask("initialize", {"capabilities": {}, "rootUri": project.as_uri()})

    def close(self) -> None:
        self._server.terminate()
        self._server.wait()

    def open(self, name: str) -> None:
        text = self._originals[name] = (self._project / name).read_text()
        document = {"uri": self._uri(name), "languageId": "gdlisp", "version": 0, "text": text}
        self._send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def complete(self, typed: str, expected: str) -> None:
        """In a new method, whose brackets are still open."""
        position, _ = self._edit(_ACTOR, f"(defclass Extra (Node2D)\n  (defn extra-# (amount)\n    {typed}")
        answer = self._ask(
            "textDocument/completion", {"textDocument": {"uri": self._uri(_ACTOR)}, "position": position}
        )
        if not any(item["label"] == expected for item in answer["items"]):
            raise RuntimeError(f"`{expected}` was not offered")

    def diagnose(self, name: str, added: str = "(defn extra () unknown-#)", count: int = 1) -> None:
        _, version = self._edit(name, added)
        found = self._wait_for(lambda message: message.get("params", {}).get("version") == version)
        if len(found["params"]["diagnostics"]) != count:
            raise RuntimeError(f"unexpected diagnostics: {found}")

    def memory(self) -> int:
        return psutil.Process(self._server.pid).memory_info().rss

    def wait_until_idle(self) -> None:
        process = psutil.Process(self._server.pid)
        while process.cpu_percent(1) > 5:
            pass

    def _edit(self, name: str, added: str) -> tuple[dict[str, int], int]:
        """Each edit brings a new name. Gives the end of the text, and its version."""
        version = next(self._numbers)
        text = self._originals[name] + added.replace("#", str(version))
        params = {"textDocument": {"uri": self._uri(name), "version": version}, "contentChanges": [{"text": text}]}
        self._send({"method": "textDocument/didChange", "params": params})
        return {"line": text.count("\n"), "character": len(text.rpartition("\n")[2])}, version

    def _uri(self, name: str) -> str:
        return (self._project / name).as_uri()

    def _ask(self, method: str, params: _Message) -> Any:
        number = next(self._numbers)
        self._send({"id": number, "method": method, "params": params})
        return self._wait_for(lambda message: message.get("id") == number)["result"]

    def _send(self, message: _Message) -> None:
        assert self._server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._server.stdin.flush()

    def _wait_for(self, is_wanted: Callable[[_Message], bool]) -> _Message:
        output = self._server.stdout
        assert output
        while True:
            length = int(output.readline().partition(b":")[2])
            while output.readline().strip():
                pass
            if is_wanted(message := json.loads(output.read(length))):
                return message


def _at_leisure(action: Callable[..., None], *arguments: object) -> Callable[[], float]:
    def measure() -> float:
        seconds = seconds_of(partial(action, *arguments))
        time.sleep(_SECONDS_BETWEEN_KEYS)
        return seconds

    return measure


def figures(scratch: Path) -> Iterator[Figure]:
    project = sample(scratch, LARGE)
    for state, command in (("never built", "clean"), ("built", "sync")):
        gdlisp_seconds(command, project)
        started = time.perf_counter()
        with closing(_Client(project)) as client:
            client.open(_ACTOR)
            client.complete("(@", "queue-free")
            what = f"from starting to the first completion, 2,000 modules, {state}"
            yield Figure(what, time.perf_counter() - started, "s", "`python -c pass`", python_start_seconds())
            client.wait_until_idle()
            yield Figure(f"memory, {state}", client.memory(), "B", "the limit", 300e6, 1)
            if command == "sync":
                yield from _typing(client)


def _typing(client: _Client) -> Iterator[Figure]:
    kinds = {
        "a member, after `@`": ("(@", "queue-free"),
        "a function": ("(ma", "make-counter"),
        "a value": ("(print a", "amount"),
        "a name of another module": ("(squa", "square"),
    }
    *times, python = medians(
        21, *(_at_leisure(client.complete, *each) for each in kinds.values()), python_start_seconds
    )
    for kind, seconds in zip(kinds, times, strict=True):
        yield Figure(f"an edit and the completion of {kind}", seconds, "s", "`python -c pass`", python, 4)
    [seconds] = medians(21, _at_leisure(client.diagnose, _ACTOR))
    yield Figure("from an edit to its diagnostics", seconds, "s", "the limit", 0.15, 1)
    client.open(_IMPORTED_BY_ALL)
    breaks, mends = (_IMPORTED_BY_ALL,), (_IMPORTED_BY_ALL, "(defn extra-# ())", 0)
    seconds = max(medians(11, *(_at_leisure(client.diagnose, *each) for each in (breaks, mends))))
    yield Figure("the same, breaking or mending a module that all others import", seconds, "s", "the limit", 0.15, 1)


def endurance_figures(scratch: Path) -> Iterator[Figure]:
    project = sample(scratch, LARGE)
    gdlisp_seconds("sync", project)
    with closing(_Client(project)) as client:
        client.open(_ACTOR)
        early = 0
        for count in range(0, _EDITS, 2):
            client.complete("(@", "queue-free")
            client.diagnose(_ACTOR)
            early = client.memory() if count == _WARM_UP_EDITS else early
        yield Figure("the server's memory after 5,000 edits", client.memory(), "B", "after 500", early, 1.1)
