"""Writes `gdlisp.engine`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from gdlisp_watch.engine.api import api_for
from gdlisp_watch.engine.comparison import differences_between
from gdlisp_watch.engine.declarations import Row
from gdlisp_watch.engine.differences import LaterFormatError, read_differences, write_differences
from gdlisp_watch.engine.target import ENGINE_FILE
from gdlisp_watch.sync.engine.dump import Dump
from gdlisp_watch.sync.engine.help import store_descriptions
from gdlisp_watch.sync.files.text_file import TextFile, line_end_of
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.syntax.diagnostics import CompileError


def store_engine(root: str, dump: Dump) -> tuple[Row, bool]:
    """Gives the differences, and whether the file changed. Hold the writer's lock."""
    file = TextFile(Path(on_disk(root, ENGINE_FILE)))
    differences, earlier = differences_between(api_for(4), dump.api), _earlier(file.text)
    # A teammate's system may have a library that this one lacks.
    if dump.not_loaded and (
        kept := {name: row for name, row in earlier.get("classes", {}).items() if row.get("extension")}
    ):
        singletons = {name: owner for name, owner in earlier.get("singletons", {}).items() if owner in kept}
        differences["classes"] = dict(sorted((kept | differences.get("classes", {})).items()))
        differences["singletons"] = singletons | differences.get("singletons", {})
    with suppress(OSError):  # They are a comfort, and the file is not.
        store_descriptions(root, dump.api)
    return differences, file.replace(write_differences(differences).replace("\n", line_end_of(file.text)))


def _earlier(text: str) -> Row:
    try:
        return read_differences(text)
    except LaterFormatError:
        raise
    except CompileError:
        return {}
