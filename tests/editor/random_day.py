"""Random gestures in the sample game's editor: `python -m tests.editor.random_day STEPS [SEED]`.

After each, every tab and file must be whole, and the game must play.
"""

import random
import sys
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path

from tests.editor.remote import eventually
from tests.editor.sitting import assert_whole, own_files, sample_in_window
from tests.editor.window import NODES


class Day:
    def __init__(self, window, seed):
        self.window, self.random, self.numbers = window, random.Random(seed), count()
        self.typed = set()
        """Words that have been typed, and must never be lost."""

    def source(self):
        return self.random.choice(own_files(self.window, ".lisp"))

    def other_place(self, source):
        return Path(source).name if "/" in source else f"things/{source}"

    def wait_for(self, name):
        eventually((self.window.project / name).exists)

    def type_a_word(self):
        self.window.open_file(self.source())
        self.window.click_text(";;; ")
        self.window.keys("End")
        self.window.type(f" w{next(self.numbers)}w")
        word = self.window.tab(lambda tab: tab["text"].partition("\n")[0].endswith("w"), is_shown=True)
        self.typed.add(word["text"].partition("\n")[0].split()[-1])
        self.window.keys("Escape", "Home")

    def save_all(self):
        self.window.keys("ctrl+s")
        eventually(self.window.tabs, lambda tabs: all(tab["is_saved"] for tab in tabs))

    def rename(self):
        source, name = self.source(), f"module_{next(self.numbers)}.lisp"
        self.window.rename(source, name)
        self.wait_for(Path(source).with_name(name).with_suffix(".gd"))

    def drag(self):
        source = self.source()
        script = source.replace(".lisp", ".gd")
        self.window.drag(self.random.choice([[source], [script], [script, source]]), "" if "/" in source else "things/")
        self.wait_for(self.other_place(source))

    def delete_a_script(self):
        script = self.source().replace(".lisp", ".gd")
        self.window.delete(script)
        self.window.dock(lambda dock: Path(script).name in dock["notice"])

    def edit_the_scene(self):
        self.window.click_at(self.window.place("row", NODES, "Help", "Toggle Visibility"))

    def check(self):
        assert_whole(
            self.window, lambda: {tab["path"]: tab["text"] for tab in self.window.tabs() if not tab["is_saved"]}
        )
        texts = [*(tab["text"] for tab in self.window.tabs()), *map(self.window.read, own_files(self.window, ".lisp"))]
        assert [word for word in self.typed if not any(word in text for text in texts)] == []


def main(steps, seed=0):
    gestures = (
        [Day.type_a_word] * 3 + [Day.rename, Day.drag] * 2 + [Day.save_all, Day.delete_a_script, Day.edit_the_scene]
    )
    done = Counter()
    with sample_in_window(folder := Path(tempfile.mkdtemp())) as window:
        day = Day(window, seed)
        for step in range(steps):
            gesture = day.random.choice(gestures)
            try:
                gesture(day)
                day.check()
            except AssertionError:
                window.picture(folder / "failure.png")
                print(f"step {step}, {gesture.__name__}, failed: see {folder}")
                raise
            done[gesture.__name__] += 1
    print(dict(done))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
