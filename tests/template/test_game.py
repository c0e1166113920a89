import re
import shutil
from pathlib import Path

import pytest

from gdlisp_watch.cli.main import main
from tests.support.godot import REPOSITORY, run_godot
from tests.support.jobs import script_warnings, write_driver_project

PLAYER = Path(__file__).parent / "player.gd"
TUTORIAL = REPOSITORY / "docs/first-game.md"


@pytest.fixture
def game(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    return tmp_path


def test_the_game_is_played_to_its_end_and_starts_again(game):
    shutil.copy(PLAYER, game / "test_player.gd")
    output = run_godot(4, game, "--fixed-fps", "60", "--script", "test_player.gd")
    crash = re.search(r"crashed after (\d+)", output)
    assert crash, output
    stars = int(crash[1])
    assert output.strip().splitlines()[2:] == [
        "start: Score: 0",
        "caught 5: Score: 50",
        f"crashed after {stars}: Score: {stars * 10}, game over",
        f"later, moved false, falling 0: Score: {stars * 10}, game over",
        "again: Score: 0",
    ]


def test_it_compiles_without_a_warning_from_gdlisp_or_godot(game, capsys):
    assert main(["check", str(game)]) == 0
    assert capsys.readouterr().err == ""
    scripts = [source.with_suffix(".gd").name for source in game.glob("*.lisp")]
    write_driver_project(game, 4)
    assert script_warnings(4, game, scripts) == {}


def follow_tutorial(game):
    """Each block goes into the file that the text before it names last."""
    for text, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.DOTALL):
        if kind not in ("lisp", "diff"):
            continue
        path = game / re.findall(r"`(\w+\.lisp)`", text)[-1]
        if kind == "diff":
            lines = block.splitlines(keepends=True)
            old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
            assert old in path.read_text()
            block = path.read_text().replace(old, new)
        path.write_text(block)
    with open(game / "project.godot", "a") as settings:
        settings.write('\n[autoload]\n\nRecords="*res://records.gd"\n')


def test_the_game_still_plays_after_the_tutorial(game):
    follow_tutorial(game)
    assert main(["sync", str(game)]) == 0
    shutil.copy(PLAYER, game / "test_player.gd")
    output = run_godot(4, game, "--fixed-fps", "60", "--script", "test_player.gd")
    assert re.search(r"best: (\d+)\ncrashed after \d+: Score: \1, game over", output), output
    assert "ERROR" not in output
