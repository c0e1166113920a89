"""A REPL's two ends: its inputs, from a terminal or a pipe, and its answers."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator

from gdlisp_watch.cli.diagnostics import Renderer
from gdlisp_watch.cli.terminal import is_terminal, write_lines
from gdlisp_watch.compiler.prompt import Completions
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.partial import PartialInput


def is_typed() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def can_edit_lines() -> bool:
    return is_typed() and is_terminal(sys.stdout)


def read_inputs(history: str, prompt: Callable[[], str], complete: Callable[[str], Completions]) -> Iterator[str]:
    """`complete` is given the line before the caret."""
    if can_edit_lines():
        from gdlisp_watch.cli.prompt import typed_inputs

        return typed_inputs(history, prompt, complete)
    return _plain_inputs(prompt) if is_typed() else _piped_inputs()


def _plain_inputs(prompt: Callable[[], str]) -> Iterator[str]:
    """For a terminal that cannot edit a line, such as one inside Emacs."""
    pending = PartialInput()
    while True:
        try:
            if pending.add(input("... " if pending.text else prompt()) + "\n"):
                yield pending.text
                pending = PartialInput()
        except KeyboardInterrupt:
            print()
            pending = PartialInput()
        except EOFError:
            return


def _piped_inputs() -> Iterator[str]:
    """Each input is answered as soon as its last line has come, so that another program can hold a dialogue."""
    pending = PartialInput()
    for line in piped_lines():
        if pending.add(line):
            yield pending.text
            pending = PartialInput()
    yield pending.text


def piped_lines() -> Iterator[str]:
    """Not through `sys.stdin`: Python aborts if it ends while another thread waits there."""
    if sys.stdin is not sys.__stdin__:
        yield from sys.stdin
    elif sys.stdin:
        with open(sys.stdin.fileno(), encoding="utf-8-sig", errors="replace", closefd=False) as lines:
            yield from lines


class Screen:
    def __init__(self, root: str) -> None:
        self._root = root
        self.inputs: dict[str, str] = {}
        self._is_in_line = False

    def keep(self, text: str) -> str:
        """Gives the name under which diagnostics show this input."""
        name = f"<input {len(self.inputs) + 1}>"
        self.inputs[name] = text
        return name

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        sys.stdout.flush()
        self._is_in_line = not text.endswith("\n") if text else self._is_in_line

    def show_value(self, text: str) -> None:
        self.write("\n" * self._is_in_line + text + "\n")

    def report(self, diagnostic: Diagnostic) -> None:
        files = {place.file for place in (diagnostic.span, *(note.span for note in diagnostic.notes)) if place}
        texts = {file: self.inputs[file] for file in files if file in self.inputs}
        write_lines(sys.stderr, Renderer(self._root, texts).render(diagnostic))
