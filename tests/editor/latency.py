"""Measures how soon the dock shows a new status file, and a key its completions: `python -m tests.editor.latency`."""

import random
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.editor.projects import failed_status, make_project
from tests.editor.remote import eventually, open_editor
from tests.editor.sitting import sample_in_window
from tests.support.godot import MAJORS

ROUNDS = 30
# An editor that has just opened still has work of its own to do.
WARM_UP_ROUNDS = 10


def milliseconds_to_show(editor, count):
    errors = [{"file": f"res://{n // 10}.lisp", "line": n, "message": "wrong", "hint": "fix it"} for n in range(count)]
    time.sleep(random.uniform(0.2, 0.3))  # Or each write would come at the same point between two frames.
    editor.write_status(failed_status(errors))
    started = time.perf_counter()
    eventually(lambda: editor.call("dock_title"), lambda title: title == f"GDLisp ({count})")
    return (time.perf_counter() - started) * 1000


def milliseconds_to_complete():
    with tempfile.TemporaryDirectory() as scratch, sample_in_window(Path(scratch)) as window:
        window.open_file("player.lisp")
        window.click_text("@crashed:emit")
        window.keys("Home", "Return", "Up")
        for _ in range(WARM_UP_ROUNDS + ROUNDS):
            window.call("start_timing")
            window.type("@")
            eventually(lambda: window.call("completions"))
            window.keys("Escape", "BackSpace")
        return [seconds * 1000 for seconds in window.call("timed_lists")[WARM_UP_ROUNDS:]]


def main():
    times = milliseconds_to_complete()
    print(f"From a key to its completions: median {median(times):.0f} ms, longest {max(times):.0f} ms")
    for major in MAJORS:
        with tempfile.TemporaryDirectory() as scratch:
            project = make_project(Path(scratch), major)
            with open_editor(major, project, Path(scratch, "editor")) as editor:
                editor.dock(state="OK")
                editor.stop_watcher()
                editor.call("show_dock", True)
                editor.call("lose_focus")
                for turn in range(WARM_UP_ROUNDS):
                    milliseconds_to_show(editor, 3 + turn)
                for count in (1, 1000):
                    times = [milliseconds_to_show(editor, count + turn % 2) for turn in range(ROUNDS)]
                    print(f"Godot {major}, {count} errors: median {median(times):.0f} ms, longest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
