"""Godot 4's editor in a real window, worked with the pointer and the keyboard of an X server of our own."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.editor.remote import Editor, eventually, open_editor
from tests.support.godot import MissingProgramError, virtual_display, window_command

SIZE = "1280x800"
# Compiling them is most of a window's start.
SHADERS = Path(tempfile.gettempdir()) / "gdlisp-test-shaders"
FILES, NODES = "FileSystemDock", "SceneTreeDock"
LEFT, MIDDLE, RIGHT = "123"
_MOMENTS = itertools.count(1_000_000_000)


class Window(Editor):
    """Each gesture first waits for its target. The test then waits for the effect."""

    display = None
    _pointed = (0, 0)

    def send(self, *arguments):
        eventually(lambda: self.call("is_idle"))
        subprocess.run(["xdotool", *map(str, arguments)], env={**os.environ, **self.display}, check=True)
        self.call("is_idle")  # A frame, in which the editor takes the events.

    def place(self, kind, *arguments):
        """Where something is, once it has stopped moving."""
        seen = [None]

        def look():
            seen.append(self.call(f"{kind}_place", *arguments))
            return arguments, seen[-2:]

        return eventually(look, lambda found: found[1][0] and found[1][0] == found[1][1])[1][0]

    def point(self, place):
        """The editor takes two clicks at one place for a double click, unless time passes."""
        x, y = place
        if abs(x - self._pointed[0]) < 6 and abs(y - self._pointed[1]) < 6:
            eventually(lambda: self.call("since_last_click"), lambda milliseconds: milliseconds > 450)
        self._pointed = place
        self.send("mousemove", x, y)

    def click_at(self, place, button=LEFT, times=1):
        self.point(place)
        self.send("click", "--repeat", times, "--delay", 1, button)

    def keys(self, *keys):
        for key in keys:
            self.send("key", "--delay", 0, key)

    def type(self, text):
        self.send("type", "--delay", 2, "--", text)

    def press(self, text):
        """A button, by its text or tooltip, or a tab of a dock."""
        self.click_at(self.place("button", text))

    def click_row(self, scope, label, button=LEFT, times=1):
        self.click_at(self.place("row", scope, label), button, times)

    def choose(self, *entries):
        """From the menu that is open, and then from its submenus."""
        for entry in entries:
            eventually(lambda entry=entry: self.call("focus_entry", entry))
            self.keys("Return" if entry == entries[-1] else "Right")

    def fill(self, text):
        """Replaces what the field with the focus holds, and confirms."""
        eventually(lambda: self.call("focused_text"), lambda found: found is not None)
        self.keys("ctrl+a")
        self.type(text)
        eventually(lambda: self.call("focused_text"), lambda found: found == text)
        self.keys("Return")

    def file_menu(self, path, *entries):
        self.click_row(FILES, f"res://{path}", RIGHT)
        self.choose(*entries)

    def open_file(self, path):
        self.click_row(FILES, f"res://{path}", times=2)
        if path.endswith(".tscn"):
            eventually(lambda: self.call("scene"), lambda scene: scene == f"res://{path}")
        else:
            self.tab(path=path, is_shown=True)

    def rename(self, path, name):
        self.file_menu(path, "Rename...")
        self.fill(name)

    def delete(self, path):
        self.file_menu(path, "Delete")
        self.press("Remove")

    def drag(self, paths, folder):
        """In the FileSystem dock."""
        self.click_row(FILES, f"res://{paths[0]}")
        for path in paths[1:]:
            self.send("keydown", "ctrl")
            self.click_row(FILES, f"res://{path}")
            self.send("keyup", "ctrl")
        self.drag_between(("row", FILES, f"res://{paths[-1]}"), ("row", FILES, f"res://{folder}"))
        self.press("OK")

    def drag_between(self, start, end):
        """Each is what `place` takes. Finding the end may scroll, so that waits until the drag has begun."""
        x, y = self.place(*start)
        self.point((x - 8, y))
        self.send("mousedown", LEFT)
        for step in (8, 16, 24):
            self.send("mousemove", x + step, y)
        x, y = self.place(*end)
        for step in (4, 0):
            self.send("mousemove", x + step, y)
        self.send("mouseup", LEFT)

    def tab(self, holds=lambda tab: True, **expected):
        """The first tab of the script editor that is as expected, once there is one."""

        def fits(tab):
            return expected.items() <= tab.items() and holds(tab)

        return next(filter(fits, eventually(self.tabs, lambda tabs: any(map(fits, tabs)))))

    def tabs(self):
        return self.call("tabs")

    def position_of(self, text):
        """The line and column where this starts in the current tab."""
        before = self.tab(lambda tab: text in tab["text"], is_shown=True)["text"].partition(text)[0]
        return before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1

    def click_text(self, text, button=LEFT):
        self.click_at(self.place("text", *self.position_of(text)), button)

    def replace(self, old, new):
        """Types over a part of one line of the current tab."""
        self.click_text(old)
        self.send("key", "--delay", 0, *["shift+Right"] * len(old))
        self.keys("Delete")
        self.type(new)

    def toggle_breakpoint(self, text):
        self.click_at(self.place("gutter", self.position_of(text)[0]))

    def refocus(self):
        """As after a visit to another program, when the editor looks for changes on the disk."""
        self.call("lose_focus")
        # The editor skips a folder whose time, in whole seconds, is the one that it saw last. A person is slower.
        moment = next(_MOMENTS)
        for folder in (self.project, *self.project.glob("[!.]*/**")):
            os.utime(folder, (moment, moment))
        self.call("gain_focus")

    def picture(self, path):
        self.call("save_picture", str(path))


@contextmanager
def open_window(project, folder, env=None):
    """It draws only for a picture, which saves most of the time that software rendering would take."""
    if not shutil.which("xdotool"):
        raise MissingProgramError("The tests of the editor's window need xdotool (the package xdotool).")
    command = [
        *window_command(4),
        "--single-window",
        "--disable-render-loop",
        "--resolution",
        SIZE,
        "--position",
        "0,0",
    ]
    env = {"MESA_SHADER_CACHE_DIR": str(SHADERS), **(env or {})}
    with virtual_display(SIZE) as display, open_editor(4, project, folder, command, display | env) as editor:
        window = Window(4, project, editor.process, folder)
        window.display = display
        window.send("windowfocus", window.call("stop_drawing"))
        yield window
