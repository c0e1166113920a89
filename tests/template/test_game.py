import re
import shutil
from pathlib import Path

import pytest

from gdlisp_watch.cli.main import main
from tests.support.godot import run_godot
from tests.support.jobs import script_warnings, write_driver_project

PLAYER = Path(__file__).parent / "player.gd"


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
