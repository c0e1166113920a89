"""Finding a project, and its settings: `project.godot` and `gdlisp.toml` together."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from gdlisp_watch.core.inputs import DEFAULT_MACRO_BUDGET, Options
from gdlisp_watch.engine.game.project_file import OVERRIDE_FILE, PROJECT_FILE, read_project_file
from gdlisp_watch.engine.target import ENGINE_FILE, Target
from gdlisp_watch.sync.files.disk import describe, read_file
from gdlisp_watch.sync.paths import CONFIG_FILE, on_disk, short
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, decode

SETTINGS_FILES = (PROJECT_FILE, CONFIG_FILE, OVERRIDE_FILE, ENGINE_FILE)


class Config(NamedTuple):
    """The keys of `gdlisp.toml`, with their defaults."""

    include: tuple[str, ...] | None = None
    exclude: tuple[str, ...] = ()
    target: Target | None = None
    runtime: str = "res://GDLisp.gd"
    poll: bool = False
    macro_budget: int = DEFAULT_MACRO_BUDGET
    warnings: Mapping[str, str] = {}
    """The level of each code that has one."""


class Settings(NamedTuple):
    options: Options
    config: Config
    autoloads: dict[str, str]
    actions: tuple[str, ...] = ()
    autoload_lines: Mapping[str, tuple[str, int]] = {}


def find_project(path: str | os.PathLike[str]) -> str | None:
    """The nearest folder that holds `project.godot`, at `path` or above it."""
    for folder in (os.path.abspath(path), os.path.realpath(path)):
        while not os.path.isfile(os.path.join(folder, short(PROJECT_FILE))):
            folder, name = os.path.split(folder)
            if not name:
                break
        else:
            return folder
    return None


def load_settings(root: str, with_engine: bool = True) -> Settings:
    """Raises CompileError when the project is unusable."""
    config = Config()
    if os.path.lexists(on_disk(root, CONFIG_FILE)):
        from gdlisp_watch.sync.settings.config_file import read_config

        config = read_config(_read(root, CONFIG_FILE))
    override = b""
    with suppress(CompileError):
        override = _read(root, OVERRIDE_FILE)
    project = read_project_file(_read(root, PROJECT_FILE), config.target, override)
    target = project.target
    if with_engine and target.major == 4 and os.path.lexists(on_disk(root, ENGINE_FILE)):
        target = target._replace(differences=decode(_read(root, ENGINE_FILE), ENGINE_FILE))
        from gdlisp_watch.engine.differences import read_differences

        read_differences(target.differences)
    options = Options(target, config.runtime, config.macro_budget, project.sets_warnings)
    return Settings(options, config, project.autoloads, project.actions, project.autoload_lines)


def module_filter(config: Config) -> Callable[[str], bool]:
    """Tells whether `include` and `exclude` let a source be built."""
    is_included, is_excluded = matcher(config.include or ()), matcher(config.exclude)
    return lambda path: (config.include is None or is_included(path)) and not is_excluded(path)


def matcher(patterns: tuple[str, ...]) -> Callable[[str], bool]:
    """Tells whether a `res://` path fits the patterns, which are those of `.gitignore`."""
    if not patterns:
        return lambda path: False
    from pathspec import GitIgnoreSpec

    spec = GitIgnoreSpec.from_lines(patterns)
    return lambda path: spec.match_file(short(path))


def _read(root: str, path: str) -> bytes:
    try:
        return read_file(on_disk(root, path), MAX_SOURCE_BYTES + 1)[0]
    except OSError as error:
        raise CompileError("unreadable-file", f"cannot read this file: {describe(error)}", start_of(path)) from None
