"""Takes the pictures in docs/images, under Xvfb: `python -m tests.editor.screenshots`.

Shrink them before a commit: `pngquant --force --ext .png --strip 128 docs/images/*.png`.
"""

import shutil
import tempfile
from pathlib import Path

from tests.editor.remote import eventually, gdlisp
from tests.editor.sitting import sample_in_window
from tests.support.godot import REPOSITORY, private_home, run, virtual_display, window_command

IMAGES = REPOSITORY / "docs/images"
SIZE = "1280x800"
PHOTOGRAPHER = """\
extends "res://test_player.gd"

func _process(delta: float) -> bool:
\tif Engine.get_process_frames() == 520:
\t\troot.get_texture().get_image().save_png(OS.get_environment("PICTURE"))
\t\treturn true
\treturn super(delta)
"""


def new_game(folder):
    assert gdlisp("init", folder).returncode == 0
    return folder


def picture_game(scratch, display):
    game = new_game(scratch / "played")
    shutil.copy(REPOSITORY / "tests/template/player.gd", game / "test_player.gd")
    (game / "photographer.gd").write_text(PHOTOGRAPHER)
    command = [*window_command(4), "--fixed-fps", "60", "--script", "photographer.gd"]
    print(run(command, game, env={**display, **private_home(scratch), "PICTURE": str(IMAGES / "game.png")}))


def picture_dock(scratch):
    with sample_in_window(scratch) as window:
        window.open_file("player.lisp")
        window.keys("F5")
        eventually(lambda: window.call("has_prompt"))
        eventually(lambda: window.call("show_dock", True) or window.call("prompt_place"))
        window.click_at(window.place("prompt"))
        for text, answer in (("$Player:speed", "520.0"), ("(update $Player:speed (* 2))", "1040.0")):
            window.fill(text)
            eventually(lambda answer=answer: answer in window.call("transcript"))
        window.open_file("player.lisp")
        window.replace("Look:scale V", "Lok:scale V")
        window.keys("Escape")
        eventually(lambda: window.call("marked_lines")["warning"])
        window.picture(IMAGES / "dock.png")


def main():
    with tempfile.TemporaryDirectory() as scratch, virtual_display(SIZE) as display:
        picture_game(Path(scratch), display)
        picture_dock(Path(scratch))


if __name__ == "__main__":
    main()
