"""Installs the package as a user would, away from the repository. The dependencies are those of this Python."""

import os
import shutil
import subprocess
import sys

import pytest

from gdlisp_watch import __version__
from gdlisp_watch.sync.setup.bundle import plugin_files, template_files
from tests.support.cases import gdlisp_command
from tests.support.godot import REPOSITORY, MissingProgramError, write_files, write_project

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
LEFT_BY_GODOT = {".godot/uid_cache.bin": "", "game.gd.uid": "uid://a"}


def run(command, folder, **env):
    result = subprocess.run(command, cwd=folder, env=os.environ | env, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A git repository of the package's sources, whose template has been built and opened."""
    if not shutil.which("git"):
        raise MissingProgramError("The tests of installing need git.")
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(REPOSITORY / name, folder)
    for name in ("gdlisp_watch", "addons"):
        shutil.copytree(REPOSITORY / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    write_files(folder / "project_template", {name: data.decode() for name, data in template_files().items()})
    for command in (["init"], ["add", "."], ["commit", "--message", "Start"]):
        run([*GIT, *command], folder)
    run([gdlisp_command(), "sync", "project_template"], folder)
    write_files(folder / "project_template", LEFT_BY_GODOT)
    return folder


def test_building_the_template_leaves_git_status_clean(checkout):
    assert (checkout / "project_template/game.gd").exists()
    assert run(["git", "status", "--porcelain"], checkout) == ""


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_command_makes_a_game_and_has_both_plugins(checkout, tmp_path, way):
    source = f"git+{checkout.as_uri()}"
    if way == "wheel":
        run([*PIP, "wheel", *OFFLINE, checkout], tmp_path)
        (source,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    run([*PIP, "install", *OFFLINE, "--no-compile", "--target", site, source], tmp_path)
    assert {path.name for path in site.iterdir()} == {"bin", "gdlisp_watch", f"gdlisp_watch-{__version__}.dist-info"}
    template = site / "gdlisp_watch/bundled/project_template"
    assert {path.relative_to(template).as_posix() for path in template.rglob("*")} == set(template_files())

    def gdlisp(*arguments):
        return run([site / "bin/gdlisp", *arguments], tmp_path, PYTHONPATH=str(site))

    (template / "installed.txt").write_text("This tells the installed template from the repository's.")
    gdlisp("init", "my-game")
    assert (tmp_path / "my-game/installed.txt").exists()
    assert gdlisp("sync", "my-game").startswith("ok:")
    write_project(tmp_path / "old-game", 3)
    gdlisp("init", "old-game")
    for game, major in (("my-game", 4), ("old-game", 3)):
        assert "res://addons/gdlisp/plugin.cfg" in (tmp_path / game / "project.godot").read_text()
        for name, data in plugin_files(major).items():
            assert (tmp_path / game / "addons/gdlisp" / name).read_bytes() == data
