"""Takes the pictures in docs/images, under Xvfb: `python -m tests.editor.screenshots`.

Shrink them before a commit: `pngquant --force --ext .png --strip 128 docs/images/*.png`.
"""

import shutil
import tempfile
from pathlib import Path

from tests.editor.remote import eventually, gdlisp, open_editor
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


def picture_dock(scratch, display):
    game = new_game(scratch / "edited")
    command = [*window_command(4), "--resolution", SIZE, "--position", "0,0"]
    with open_editor(4, game, scratch / "editor", command, display) as editor:
        editor.dock(state="OK")
        source = (game / "player.lisp").read_text()
        editor.write({"player.lisp": source.replace("(clamp ", "(clmap ")})
        editor.click("Line")
        eventually(lambda: editor.call("tab"), lambda tab: tab and tab["line"] > 1)
        editor.call("save_picture", str(IMAGES / "dock.png"))


def main():
    with tempfile.TemporaryDirectory() as scratch, virtual_display(SIZE) as display:
        picture_game(Path(scratch), display)
        picture_dock(Path(scratch), display)


if __name__ == "__main__":
    main()
