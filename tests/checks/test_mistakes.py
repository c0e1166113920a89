"""A small game that works, and everyday mistakes in it: each is reported once, at its place."""

import shutil
from pathlib import Path

import pytest

from gdlisp_watch.sync.builder import Builder, Request
from tests.support.godot import run_godot
from tests.support.sandbox import Sandbox

HERE = Path(__file__).parent
LINES = (HERE / "mistakes.txt").read_text(encoding="utf-8").splitlines()
MISTAKES = [[cell.strip() for cell in line.split("|")] for line in LINES if line and not line.startswith("#")]


def copy_of_the_game(folder):
    return Sandbox(shutil.copytree(HERE / "game", folder / "game"))


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    game = copy_of_the_game(tmp_path_factory.mktemp("mistakes"))
    builder = Builder(str(game.root), watching=True)
    builder.look_everywhere()
    assert builder.build(Request()).diagnostics == []

    def save(name, text):
        game.write({name: text})
        builder.look_at([f"res://{name}"])
        return builder.build(Request())

    return game, save


def test_the_game_runs(tmp_path):
    game = copy_of_the_game(tmp_path).synced()
    run_godot(4, game.root, "--import")
    output = run_godot(4, game.root)
    assert "10 points" in output and "ERROR" not in output, output


@pytest.mark.parametrize(("name", "right", "wrong", "codes", "marked", "hint"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_mistake(watched, name, right, wrong, codes, marked, hint):
    game, save = watched
    text = game.read(name)
    assert text.count(right) == 1
    try:
        found = save(name, text.replace(right, wrong)).diagnostics
        assert [each.code for each in found] == codes.split(), found
        _, line, column, _, end_column, _ = found[0].span
        assert not marked or game.read(name).split("\n")[line - 1][column - 1 : end_column - 1] == marked
        assert hint in (found[0].hint or "")
    finally:
        mended = save(name, text)
    assert mended.diagnostics == []


def test_every_check_has_a_mistake():
    assert {code for mistake in MISTAKES for code in mistake[3].split()} >= {
        "bad-format", "bad-handler", "missing-handler", "missing-resource", "missing-script", "misspelled-callback",
        "read-only", "unknown-action", "unknown-animation", "unknown-member", "unknown-node", "unknown-signal",
        "wrong-count", "wrong-type",
    }  # fmt: skip
