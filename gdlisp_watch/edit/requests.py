"""The requests, by name. Paths start with `res://`, and lines and columns count from 1."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from gdlisp_watch.core.paths import resolve, script_of, source_of
from gdlisp_watch.edit.errors import Declined
from gdlisp_watch.edit.lines import stops
from gdlisp_watch.edit.methods import with_method
from gdlisp_watch.edit.starters import starter
from gdlisp_watch.engine.api import EngineApi, api_for
from gdlisp_watch.sync.files.text_file import TextFile, line_end_of
from gdlisp_watch.sync.paths import on_disk, short
from gdlisp_watch.sync.settings.config import load_settings, module_filter

Answer = dict[str, Any]


def add_method(
    root: str, source: str, name: str, parameters: list[str], classes: list[str], text: str | None = None
) -> Answer:
    """`text` is that of an unsaved tab, which is saved with the method. `classes` are the project's global ones."""
    file, api = _file(root, source), _api(root)
    text = file.text if text is None else text.replace("\n", line_end_of(file.text))
    types = {*api.class_names, *api.type_names, *classes} - {"null"}
    method = with_method(text, source, name, parameters, types.__contains__)
    file.replace(method.text)
    return {"line": method.line, "column": method.column}


def new_script(root: str, source: str, parent: str, is_node: bool, classes: list[str]) -> Answer:
    file, api = _file(root, source), _api(root)
    settings = load_settings(root)
    if not source.endswith(".lisp") or "/." in source or not module_filter(settings.config)(source):
        raise Declined(f"{short(source)} would not be built: it is hidden or excluded, or does not end in .lisp.")
    for path in (source, script_of(source)):
        if os.path.lexists(on_disk(root, path)):
            raise Declined(f"{short(path)} exists already.")
    taken = {*api.class_names, *api.type_names, *classes, *settings.autoloads, "GDLisp"}
    parent_text = _file(root, parent).text if parent.endswith(".lisp") else ""
    text = starter(source, parent, parent_text, is_node, taken.__contains__)
    os.makedirs(os.path.dirname(on_disk(root, source)), exist_ok=True)
    file.replace(text)
    return {}


def move(root: str, moves: list[list[str]], unsaved: dict[str, str], open_scenes: list[str]) -> Answer:
    from gdlisp_watch.edit.moves import finish_moves

    return asdict(finish_moves(root, [(_checked(old), _checked(new)) for old, new in moves], unsaved, open_scenes))


def line_maps(root: str, scripts: list[str]) -> Answer:
    """For each script that is up to date: the `places` of its lines in the source, and the source's `stops`."""
    from gdlisp_watch.sync.trace import NoSource, Tracer

    tracer, maps = Tracer(root), {}
    for script in scripts:
        with suppress(NoSource):
            lines = _file(root, script).text.replace("\r", "").split("\n")
            places = tracer.lines(script)
            source_lines = len(_file(root, source_of(script)).text.splitlines()) + 1
            maps[script] = {"places": places, "stops": stops(lines, places, source_lines)}
    return {"maps": maps}


class Handler(NamedTuple):
    run: Callable[..., Answer]
    writes: bool


HANDLERS: Mapping[str, Handler] = {
    "add-method": Handler(add_method, writes=True),
    "new-script": Handler(new_script, writes=True),
    "move": Handler(move, writes=True),
    "line-maps": Handler(line_maps, writes=False),
}


def _api(root: str) -> EngineApi:
    return api_for(load_settings(root).options.target.major)


def _file(root: str, path: str) -> TextFile:
    return TextFile(Path(on_disk(root, _checked(path))))


def _checked(path: str) -> str:
    if not (resolved := resolve(path)):
        raise Declined(f"{path} is not inside the project.")
    return resolved
