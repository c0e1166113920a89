"""The REPL's line editor: history, completion, and inputs of several lines."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TextIO, cast

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app_or_none
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor
from prompt_toolkit.patch_stdout import StdoutProxy

from gdlisp_watch.compiler.prompt import Completions
from gdlisp_watch.syntax.partial import PartialInput

_SECONDS_BETWEEN_WRITES = 0.01


def typed_inputs(history: str, prompt: Callable[[], str], complete: Callable[[str], Completions]) -> Iterator[str]:
    session: PromptSession[str] = PromptSession(
        prompt,
        multiline=True,
        prompt_continuation=lambda width, line, wraps: "... ".rjust(width),
        history=_history(history),
        completer=_Names(complete),
        complete_while_typing=False,
        key_bindings=_keys(),
        input_processors=[HighlightMatchingBracketProcessor("()[]{}")],
    )
    while True:
        try:
            with _output_above_the_prompt():
                text = session.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        yield text


@contextmanager
def _output_above_the_prompt() -> Iterator[None]:
    """A game prints at any time."""
    proxy = StdoutProxy(sleep_between_writes=_SECONDS_BETWEEN_WRITES, raw=True)
    with proxy, redirect_stdout(cast(TextIO, proxy)), redirect_stderr(cast(TextIO, proxy)):
        yield


def end_prompt() -> None:
    """From another thread: as if Ctrl-D were typed."""
    app = get_app_or_none()
    if app and app.loop:
        app.loop.call_soon_threadsafe(lambda: None if app.is_done else app.exit(exception=EOFError))


def _history(name: str) -> History:
    try:
        folder = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".local/state"
        file = Path(folder, "gdlisp", f"{name}-history")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.open("ab").close()
    except (OSError, RuntimeError):  # There is no home, or it cannot be written.
        return InMemoryHistory()
    return FileHistory(file)


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter")
    def run_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif PartialInput().add(buffer.text):
            buffer.validate_and_handle()
        else:
            new_line(event)

    @keys.add("escape", "enter")
    def new_line(event: KeyPressEvent) -> None:
        before = PartialInput()
        before.add(event.current_buffer.document.text_before_cursor)
        event.current_buffer.insert_text("\n" + ("" if before.in_text else "  " * len(before.closers)))

    return keys


class _Names(Completer):
    def __init__(self, complete: Callable[[str], Completions]) -> None:
        self._complete = complete

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        typed, choices = self._complete(document.current_line_before_cursor)
        return (Completion(choice, -len(typed)) for choice in choices)
