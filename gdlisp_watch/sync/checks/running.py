"""Runs the checks of some files. Many are shared out among processes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from gdlisp_watch.analyze.checks.run import check_game_file, check_module
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.checks.game import KnownGame
from gdlisp_watch.sync.files.scan import SCENES
from gdlisp_watch.sync.jobs.compile_job import internal_error
from gdlisp_watch.sync.jobs.errand import Errand
from gdlisp_watch.syntax.diagnostics import Diagnostic

_FILES_PER_PROCESS = 60
"""Fewer do not pay for its start."""


class Checked(NamedTuple):
    file: str
    found: list[Diagnostic]
    asked: frozenset[str]


def check_files(files: list[str], game: KnownGame, processes: int) -> Iterator[Checked]:
    count = max(1, min(processes, len(files) // _FILES_PER_PROCESS))
    with ExitStack() as stack:
        errands = []
        for start in range(1, count):
            errands.append(Errand(partial(_check_share, files[start::count], game)))
            stack.callback(errands[-1].cancel)
        yield from (_check(file, game) for file in files[::count])
        for errand in errands:
            share, answers = errand.result()
            game.answers.update(answers)
            yield from share


def _check_share(files: list[str], game: KnownGame) -> tuple[list[Checked], dict[str, Any]]:
    return [_check(file, game) for file in files], game.answers


def _check(file: str, game: KnownGame) -> Checked:
    game.turn_to(file)
    found = []
    try:
        if body := game.files.body(file):
            found = check_module(source_of(file), body, game)
        elif file == PROJECT_FILE or (file.endswith(SCENES) and file in game.tags):
            found = check_game_file(file, game)
    except Exception as error:  # Our own bug, which must not keep anybody from playing.
        found = [internal_error(source_of(file) if file.endswith(".gd") else file, error)._replace(severity="warning")]
    return Checked(file, found, frozenset(game.asked))
