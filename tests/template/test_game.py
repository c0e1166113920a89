import re
import shutil
from pathlib import Path

import pytest

from gdlisp_watch.cli.main import main
from gdlisp_watch.live.agent.client import Agent
from gdlisp_watch.sync.files.scratch import Scratch
from tests.editor.remote import environment
from tests.support.godot import REPOSITORY, release_template, run, run_godot, write_files
from tests.support.jobs import script_warnings, write_driver_project
from tests.support.sandbox import Sandbox

PLAYER = Path(__file__).parent / "player.gd"
TUTORIAL = REPOSITORY / "docs/first-game.md"
IDLE = """\
extends SceneTree
func _initialize():
\tchange_scene_to_file("res://game.tscn")
\tawait create_timer(120).timeout
\tprint("over: ", current_scene.is_over)
\t# A function that still waits would be reported as a leak, so all that falls gets time to vanish.
\tcurrent_scene.get_node("DropTimer").stop()
\tawait create_timer(20).timeout
\tquit()
"""
PRESET = """\
[preset.0]
name="Linux"
platform="Linux"
runnable=true
export_filter="all_resources"
include_filter=""
exclude_filter=""
script_export_mode=0

[preset.0.options]
custom_template/release="{template}"
"""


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


def test_left_alone_it_goes_on(game):
    (game / "idle.gd").write_text(IDLE)
    output = run_godot(4, game, "--fixed-fps", "60", "--script", "idle.gd")
    assert output.strip().splitlines()[2:] == ["over: false"]


def test_it_is_exported_with_the_release_template_and_played(game, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    driver = PLAYER.read_text().replace("extends SceneTree", "class_name TestPlayer\nextends SceneTree")
    write_files(game, {"test_player.gd": driver, "export_presets.cfg": PRESET.format(template=release_template())})
    # A release template takes no `--script`. After a session at the prompt, the project holds the agent's scripts.
    Sandbox(game).edit("project.godot", "[application]\n", '[application]\nrun/main_loop_type="TestPlayer"\n')
    Agent(Scratch(str(game))).install()
    report = run_godot(4, game, "--export-release", "Linux", str(folder / "game"), seconds=180, env=environment(folder))
    assert "ERROR" not in report, report
    pack = (folder / "game.pck").read_bytes()
    assert [
        word for word in (b".gdlisp/", b"EngineDebugger", b"extends EditorPlugin", b".lisp\0") if word in pack
    ] == []
    output = run([folder / "game", "--headless", "--fixed-fps", "60"], folder, env=environment(folder))
    assert re.search(r"caught 5: Score: 50\n.*game over\n.*\nagain: Score: 0", output), output
    assert "ERROR" not in output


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
