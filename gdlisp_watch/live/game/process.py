"""The game's process, which does not outlive ours."""

from __future__ import annotations

import codecs
import os
import secrets
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import Protocol

from gdlisp_watch.live.game import guard
from gdlisp_watch.live.game.apart import own_module, start_apart

_QUIET_SECONDS = 0.03
_PATIENCE_SECONDS = 5.0


class Sink(Protocol):
    def feed(self, text: str) -> None: ...

    def flush(self) -> None:
        """No more is coming for now."""


class Game:
    def __init__(self, command: list[str], variables: Mapping[str, str], sinks: tuple[Sink, Sink], reads: bool) -> None:
        """The sinks take its two streams. With `reads`, it has our standard input."""
        self.has_ended = Event()
        self._was_ended = False
        self._streams = [_Stream(sink) for sink in sinks]
        self._process = start_apart(
            command,
            stdin=None if reads else subprocess.DEVNULL,
            outputs=(self._streams[0].write_end, self._streams[1].write_end),
            env={**os.environ, **variables},
        )
        self._guard = start_apart([*own_module(guard.__name__), str(self._process.pid)], stdin=subprocess.PIPE)
        Thread(target=self._wait, daemon=True).start()

    @property
    def exit_code(self) -> int:
        """As a shell gives it. A game that we ended has not failed."""
        code = 0 if self._was_ended else self._process.returncode
        return code if code >= 0 else 128 - code

    def catch_up(self) -> None:
        """Returns when all that it has printed so far is shown."""
        for stream in self._streams:
            stream.catch_up()

    def end(self) -> None:
        if not self.has_ended.is_set():
            self._was_ended = True
            guard.end_process_tree(self._process.pid)
            self.has_ended.wait(_PATIENCE_SECONDS)

    def _wait(self) -> None:
        self._process.wait()
        self._guard.kill()
        self._guard.communicate()
        self.catch_up()
        self.has_ended.set()


class _Stream:
    """We keep the pipe's other end too: a mark that we write there comes after all that the game wrote before."""

    def __init__(self, sink: Sink) -> None:
        self._read_end, self.write_end = os.pipe()
        self._sink = sink
        self._mark = b"\xff" + secrets.token_hex(8).encode()
        self._chunks: SimpleQueue[bytes] = SimpleQueue()
        self._marks_seen: SimpleQueue[None] = SimpleQueue()
        self._marking = Lock()
        for work in (self._read, self._pass_on):
            Thread(target=work, daemon=True).start()

    def catch_up(self) -> None:
        with self._marking, suppress(Empty):
            os.write(self.write_end, self._mark)
            self._marks_seen.get(timeout=_PATIENCE_SECONDS)

    def _read(self) -> None:
        while chunk := os.read(self._read_end, 2**16):
            self._chunks.put(chunk)

    def _pass_on(self) -> None:
        decoder, held, is_flushed = codecs.getincrementaldecoder("utf-8")("replace"), b"", True
        while True:
            try:
                held += self._chunks.get(timeout=None if is_flushed else _QUIET_SECONDS)
            except Empty:
                self._sink.flush()
                is_flushed = True
                continue
            *marked, held = held.split(self._mark)
            for piece in marked:
                self._sink.feed(decoder.decode(piece))
                self._sink.flush()
                self._marks_seen.put(None)
            start = held.rfind(self._mark[:1])
            whole = start if start >= 0 and self._mark.startswith(held[start:]) else len(held)
            self._sink.feed(decoder.decode(held[:whole]))
            held, is_flushed = held[whole:], False
