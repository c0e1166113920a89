"""Makes a new game from the template, and adds GDLisp to a project."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from gdlisp_watch.core.inputs import DEFAULT_MACRO_BUDGET
from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.files.disk import write_whole
from gdlisp_watch.sync.files.text_file import TextFile, with_lines
from gdlisp_watch.sync.paths import CONFIG_FILE, short
from gdlisp_watch.sync.settings.config import load_settings
from gdlisp_watch.sync.setup import plugin
from gdlisp_watch.sync.setup.bundle import template_files
from gdlisp_watch.sync.setup.plugin_list import with_plugin_enabled

_IGNORED = (".gdlisp/", "*.gd.bak*")
_MADE_BY_FILE_MANAGERS = ("desktop.ini", "thumbs.db")
_CONFIG = f"""\
# Settings for gdlisp. All are optional: to change one, remove its `#`.

# Which .lisp files are built, as patterns like those of .gitignore.
# include = ["*.lisp"]
# exclude = ["drafts/"]

# The Godot version to compile for, if not the one in project.godot.
# target = "{{target}}"

# Where the runtime library is written.
# runtime = "res://GDLisp.gd"

# Look for changes regularly, on a disk that sends no events.
# poll = false

# How many steps a macro may take.
# macro_budget = {DEFAULT_MACRO_BUDGET:_}
"""
# An existing project keeps them as warnings, so that all that compiled still does.
_CERTAIN = ("bad-format", "bad-handler", "missing-handler", "missing-script", "read-only", "wrong-count", "wrong-type")
_NEW_GAME_CONFIG = (
    '\n# Each warning can be "off", "warn" or "error". These are mistakes for certain.\n[warnings]\n'
    + "".join(f'{code} = "error"\n' for code in _CERTAIN)
)


class Changes(NamedTuple):
    major: int
    wrote_config: bool
    wrote_ignore_lines: bool
    wrote_plugin: bool
    enabled_plugin: bool
    backups: list[Path]


def is_blank(folder: Path) -> bool:
    """Missing, or empty but for what a person does not see, such as `.git`."""
    if not os.path.lexists(folder):
        return True
    return folder.is_dir() and all(
        name.startswith(".") or name.lower() in _MADE_BY_FILE_MANAGERS for name in os.listdir(folder)
    )


def copy_template(root: Path) -> None:
    """A copy that fails is taken back, so that the folder is still blank for another try."""
    with ExitStack() as undo:
        for name, data in template_files().items():
            path = root / name
            for folder in reversed(path.parents):
                if not folder.is_dir():
                    folder.mkdir()
                    undo.callback(folder.rmdir)
            if not os.path.lexists(path):
                write_whole(str(path), data)
                undo.callback(path.unlink)
        undo.pop_all()


def add_gdlisp(root: Path, is_new_game: bool) -> Changes:
    """Call it with the writer's lock held. For an unusable project it raises CompileError, and writes nothing."""
    target = load_settings(str(root)).options.target
    project, ignore_file = TextFile(root / short(PROJECT_FILE)), TextFile(root / ".gitignore")
    with_plugin = with_plugin_enabled(project.text, plugin.NAME, target.major)

    config = root / short(CONFIG_FILE)
    lacks_config = not os.path.lexists(config)
    if lacks_config:
        text = _CONFIG.format(target=f"{target.major}.{target.minor}") + _NEW_GAME_CONFIG * is_new_game
        write_whole(str(config), text.encode())
    wrote_ignore_lines = ignore_file.replace(_with_ignore_lines(ignore_file.text))
    wrote_plugin, backups = plugin.install_plugin(root, target.major)
    # Last, since Godot switches off a plugin whose files it does not find.
    enabled_plugin = project.replace(with_plugin)
    return Changes(target.major, lacks_config, wrote_ignore_lines, wrote_plugin, enabled_plugin, backups)


def _with_ignore_lines(text: str) -> str:
    present = {line.rstrip().strip("/") for line in text.splitlines()}
    missing = [pattern for pattern in _IGNORED if pattern.strip("/") not in present]
    return with_lines(text, ["# gdlisp's cache and backups", *missing]) if missing else text
