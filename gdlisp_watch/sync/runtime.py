"""Keeps `GDLisp.gd` current."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from gdlisp_watch.compiler.results import Outline
from gdlisp_watch.core.inputs import RUNTIME_CLASSES
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.files.outputs import Outputs
from gdlisp_watch.sync.jobs.compile_job import runtime_job
from gdlisp_watch.sync.jobs.runner import process_count
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.sync.plan.records import Record, Result
from gdlisp_watch.syntax.diagnostics import Diagnostic

if TYPE_CHECKING:
    from gdlisp_watch.sync.jobs.errand import Errand


class RuntimeBuild:
    """One build's. A first build starts on it at once, while the other cores would still be idle."""

    def __init__(self, model: Model, outputs: Outputs, jobs: int | None) -> None:
        self._model, self._outputs = model, outputs
        self._ahead: Errand[bytes | Diagnostic] | None = None
        if not model.cache.records and process_count(jobs) > 1:
            from gdlisp_watch.sync.jobs.errand import Errand

            self._ahead = Errand(partial(runtime_job, model.world.options))

    def finish(self, force: bool) -> None:
        world, cache = self._model.world, self._model.cache
        path = world.options.runtime_path
        record = cache.records.get(path)
        body_hash, body = record.result.body_hash if record and record.result else "", None
        rivals = RUNTIME_CLASSES if world.options.target.major == 3 else ()
        taken = " ".join(name for name in rivals if world.names.autoloads.get(name) or world.names.classes.get(name))
        if force or not record or record.source_hash != taken or self._outputs.why_needed(path, body_hash):
            outcome = self._compiled(taken)
            if isinstance(outcome, Diagnostic):
                self._outputs.problems[path] = outcome
                return
            body, body_hash = outcome, hash_body(outcome)
            cache.put(path, Record(taken, Outline([], None, []), Result("", [], {}, [], body_hash)))
        self._outputs.update(path, path, body_hash, body)

    def close(self) -> None:
        if self._ahead:
            self._ahead.cancel()

    def _compiled(self, taken_names: str) -> bytes | Diagnostic:
        if self._ahead and not taken_names:
            return self._ahead.result()
        return runtime_job(self._model.world.options._replace(taken_names=taken_names))
