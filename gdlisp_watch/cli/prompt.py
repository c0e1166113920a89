"""The REPL's line editor: history, completion, and inputs of several lines."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor

from gdlisp_watch.syntax.partial import PartialInput

_LAST_NAME = re.compile(r"""[^\s()\[\]{}'`,;"#:@]*\Z""")


def typed_inputs(dialect: str, names: Callable[[], Iterable[str]]) -> Iterator[str]:
    prompt = f"{dialect}> "
    session: PromptSession[str] = PromptSession(
        prompt,
        multiline=True,
        prompt_continuation="... ".rjust(len(prompt)),
        history=_history(dialect),
        completer=_Names(names),
        complete_while_typing=False,
        key_bindings=_keys(),
        input_processors=[HighlightMatchingBracketProcessor("()[]{}")],
    )
    while True:
        try:
            yield session.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _history(dialect: str) -> History:
    try:
        folder = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".local/state"
        file = Path(folder, "gdlisp", f"{dialect}-history")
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
    def __init__(self, names: Callable[[], Iterable[str]]) -> None:
        self._names = names

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        found = _LAST_NAME.search(document.current_line_before_cursor)
        start = found[0] if found else ""
        for name in sorted(name for name in self._names() if start and name.startswith(start)):
            yield Completion(name, -len(start))
