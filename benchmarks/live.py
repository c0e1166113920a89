"""`gdlisp run --repl` on the sample game, headless at 60 frames a second."""

import itertools
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, medians, seconds_of
from benchmarks.projects import gdlisp_seconds
from tests.support.cases import gdlisp_command
from tests.support.godot import engine_program

_FRAME = 1 / 60
_TELLER = """
  (defvar told 0)
  (defn _process (_delta)
    (unless (= @told MARK)
      (set @told MARK)
      (print "live " MARK)))
"""
_marks = itertools.count(1)


def figures(scratch: Path) -> Iterator[Figure]:
    project = scratch / "live"
    gdlisp_seconds("init", project)
    with open(project / "project.godot", "a") as settings:
        settings.write("\n[application]\nrun/flush_stdout_on_print=true\n")
    source = project / "hud.lisp"
    text = source.read_text().replace(" main\n", " main" + _TELLER)
    command = [gdlisp_command(), "run", str(project), "--repl", "--godot", engine_program(4)]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(
        [*command, "--", "--headless", "--max-fps", "60"], stdin=pipe, stdout=pipe, stderr=nowhere, text=True, bufsize=1
    ) as game:

        def wait_for(line: str) -> None:
            if not game.stdout or line + "\n" not in iter(game.stdout.readline, ""):
                raise RuntimeError("the game has ended")

        def ask() -> None:
            print(f"(+ (* 0 ($Player:get-index)) {(mark := next(_marks))})", file=game.stdin)
            wait_for(str(mark))

        def save() -> None:
            source.write_text(text.replace("MARK", str(mark := next(_marks))))
            wait_for(f"live {mark}")

        def rest() -> float:
            return seconds_of(lambda: time.sleep(0.107))  # No whole number of frames.

        ask()
        save()
        asked, _, saved, _ = medians(31, lambda: seconds_of(ask), rest, lambda: seconds_of(save), rest)
    yield Figure("from an input to its answer", asked, "s", "a frame", _FRAME, 3)
    yield Figure("from a save until the game runs it", saved, "s", "a frame", _FRAME, 6)
