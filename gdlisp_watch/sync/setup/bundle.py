"""The template and the plugins, which a wheel holds inside the package and a checkout beside it."""

from __future__ import annotations

from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import gdlisp_watch

# What gdlisp and Godot leave in the template of a checkout, once it has been built or opened.
_LEFT_IN_TEMPLATE = (".godot", ".gdlisp", "addons", "*.gd", "*.gd.*", "*.import")
_PLUGIN_SUFFIXES = (".gd", ".cfg", ".svg")


def template_files() -> dict[str, bytes]:
    """By their paths in the project."""
    folder = _bundled("project_template")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in _template_paths(folder)}


def plugin_files(major: int) -> dict[str, bytes]:
    """By their paths in the plugin's folder."""
    folder = _bundled("addons") / ("gdlisp" if major == 4 else "gdlisp3")
    paths = (path for path in sorted(folder.rglob("*")) if path.suffix in _PLUGIN_SUFFIXES)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _bundled(name: str) -> Path:
    package = Path(gdlisp_watch.__file__).resolve().parent
    in_wheel = package / "bundled" / name
    return in_wheel if in_wheel.is_dir() else package.parent / name


def _template_paths(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if not any(fnmatch(path.name, pattern) for pattern in _LEFT_IN_TEMPLATE):
            yield from _template_paths(path) if path.is_dir() else [path]
