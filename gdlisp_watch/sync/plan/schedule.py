"""One build's walk over the modules: imports first, and only as far as a change reaches.

A module is *settled* once its verdict for this build is known. It first waits for the imports in its outline, and
then for each further one that compiling it comes to. A build from nothing and an incremental one wait on the same
imports, which is why they report the same cycles and the same causes.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable

from gdlisp_watch.compiler.results import Import
from gdlisp_watch.core.inputs import Dependencies, question
from gdlisp_watch.sync.jobs.compile_job import Finished, Outcome, internal_error
from gdlisp_watch.sync.jobs.runner import Runner
from gdlisp_watch.sync.plan.cache import Cache
from gdlisp_watch.sync.plan.graph import Graph, Verdict
from gdlisp_watch.sync.plan.module_errors import check_module, import_failed
from gdlisp_watch.sync.plan.records import Result, decode_interface
from gdlisp_watch.sync.plan.staleness import Stale, Undecided, check_result
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView, World
from gdlisp_watch.syntax.diagnostics import Diagnostic

WhyNeeded = Callable[[str, Result], str | None]
"""Gives a reason to compile a module whose result still holds."""
Progress = Callable[[int, int], None]


class _Pending:
    def __init__(self, imports: list[Import]) -> None:
        self.imports = imports
        self.awaited: set[str] = set()
        self.dependencies: Dependencies = {}
        """What led to the imports that the outline does not show."""
        self.reason = ""


class Schedule(ProjectView):
    """It is also the view for the compiler, since it knows which interfaces are up to date."""

    def __init__(self, world: World, graph: Graph, cache: Cache, dirty: set[str], why_needed: WhyNeeded) -> None:
        super().__init__(world)
        self.compiled: dict[str, str] = {}
        """With the reason."""
        self.bodies: dict[str, bytes] = {}
        self.examined: list[str] = []
        self._graph, self._cache, self._dirty, self._why_needed = graph, cache, dirty, why_needed
        self._unsummarized: dict[str, Callable[[], Result]] = {}
        self._settled: set[str] = set()
        self._pending: dict[str, _Pending] = {}
        self._waiters: dict[str, list[str]] = {}
        self._ready: deque[str] = deque()
        sound = (verdict for path in dirty if (verdict := graph.verdicts.get(path)) and not verdict.cause)
        self._safe_height = min((verdict.height for verdict in sound), default=float("inf"))
        """A sound module that stands no higher than every dirty one cannot import one of them."""

    def run(self, paths: Iterable[str], jobs: int | None, is_background: bool, progress: Progress) -> None:
        # Those with the fewest imports are most often imported, and then their importers need not wait for them.
        for path in sorted(paths, key=lambda path: (len(self._cache.records[path].outline.imports), path)):
            self._visit(path)
        with Runner(self, jobs, is_background, self._imports_of) as runner:
            while self._pending:
                if self._ready:
                    self._advance(self._ready.popleft(), runner)
                elif runner.is_busy():
                    for path, outcome in runner.next_outcomes():
                        self._accept(path, outcome)
                        progress(len(self._settled), len(self._settled) + len(self._pending))
                else:
                    self._break_cycles()

    def summarize(self) -> None:
        """Completes the results that were taken without their summary. Call it before the checks, or another walk."""
        while self._unsummarized:
            path, summarized = self._unsummarized.popitem()
            result, verdict = summarized(), self._graph.verdicts[path]
            self._cache.put(path, self._cache.records[path]._replace(result=result))
            self._graph.set(path, verdict._replace(diagnostics=result.diagnostics, dependencies=result.dependencies))

    def after(self, earlier: Schedule) -> Schedule:
        """Takes over what an earlier walk of the same build has done."""
        self.compiled, self.bodies = earlier.compiled | self.compiled, earlier.bodies | self.bodies
        self.examined = list(dict.fromkeys(earlier.examined + self.examined))
        return self

    def encoded_interface(self, path: str) -> bytes | None:
        if not self._is_settled(path) or self._graph.verdicts[path].cause:
            return None
        result = self._cache.records[path].result
        return result.interface if result else None

    def _is_settled(self, path: str) -> bool:
        if path in self._settled:
            return True
        verdict = self._graph.verdicts.get(path)
        if verdict is None or verdict.cause or path in self._dirty:
            return False
        return verdict.height <= self._safe_height

    def _imports_of(self, path: str) -> Iterable[str]:
        pending = self._pending.get(path)
        return [edge.path for edge in pending.imports] if pending else self._graph.verdicts[path].imports

    def _visit(self, path: str) -> None:
        if path not in self._pending and not self._is_settled(path):
            imports = self._cache.records[path].outline.imports
            self._pending[path] = _Pending([edge for edge in imports if self.is_module(edge.path)])
            self._ready.append(path)

    def _advance(self, path: str, runner: Runner) -> None:
        pending, record = self._pending[path], self._cache.records[path]
        if error := check_module(path, record.outline, self.world):
            return self._fail(path, error)
        if self._must_wait(path, pending):
            return None
        for edge in pending.imports:
            if cause := self._graph.verdicts[edge.path].cause:
                return self._fail(path, import_failed(edge, cause), cause)
        if self._is_untouched(path):
            return self._release(path)

        result = record.result
        state = check_result(result, record.source_hash, self) if result else Stale(self._cache.why_unknown)
        if isinstance(state, Undecided):
            return self._import_first(path, *state)
        if result and state is None:
            reason = self._why_needed(path, result)
            if reason is None:
                return self._conclude(path, result)
            state = Stale(reason)
        assert state is not None
        pending.reason = state.reason
        return runner.submit(path)

    def _must_wait(self, path: str, pending: _Pending) -> bool:
        for edge in pending.imports:
            if edge.path not in pending.awaited and not self._is_settled(edge.path):
                pending.awaited.add(edge.path)
                self._waiters.setdefault(edge.path, []).append(path)
                self._visit(edge.path)
        return bool(pending.awaited)

    def _is_untouched(self, path: str) -> bool:
        """Whether the module was only passed through, and all its imports are settled without affecting it."""
        verdict = self._graph.verdicts.get(path)
        if verdict is None or verdict.cause or path in self._dirty:
            return False
        return all(self._is_settled(imported) for imported in verdict.imports if self.is_module(imported))

    def _import_first(self, path: str, edge: Import, dependencies: Dependencies) -> None:
        pending = self._pending[path]
        if not self.is_module(edge.path) or any(edge.path == known.path for known in pending.imports):
            self._fail(path, internal_error(path, f"the compiler asked in vain for {edge.path}"))
            return
        pending.imports.append(edge)
        pending.dependencies = dependencies
        self._dirty.add(path)
        self._ready.append(path)

    def _accept(self, path: str, outcome: Outcome) -> None:
        if not isinstance(outcome, Finished):
            if isinstance(outcome.reason, Import):
                self._import_first(path, outcome.reason, outcome.dependencies)
            else:
                self.compiled[path] = self._pending[path].reason
                self._pending[path].dependencies = outcome.dependencies
                self._fail(path, outcome.reason)
            return
        self.compiled[path] = self._pending[path].reason
        record = self._cache.records[path]
        result, before = outcome.result, record.result
        if outcome.summarized:
            self._unsummarized[path] = outcome.summarized
        if outcome.body is not None:
            self.bodies[path] = outcome.body
        elif before:
            result = result._replace(body_hash=before.body_hash, line_map=before.line_map)
        if result != before:
            self._cache.put(path, record._replace(result=result))
        self._conclude(path, result)
        if before and before.interface != result.interface and self._graph.long_lived:
            self._tell_askers(path, before.interface, result.interface)

    def _tell_askers(self, path: str, before: bytes, after: bytes) -> None:
        """When a module fails or recovers, `_settle` tells its importers, and they tell theirs."""
        self._mark(self._graph.askers.get(question(WHOLE_INTERFACE, path)))
        if before and after and self._graph.importers.get(path):
            old, new = decode_interface(before).facts, decode_interface(after).facts
            for key, _ in old.items() ^ new.items():
                self._mark(self._graph.askers.get(question("fact", path, key)))

    def _conclude(self, path: str, result: Result) -> None:
        imports = self._outline_imports(path).union(edge.path for edge in result.imports)
        if result.interface:
            heights = (self._graph.verdicts[imported].height for imported in imports if self.is_module(imported))
            self._settle(
                path, Verdict(result.diagnostics, None, imports, result.dependencies, max(heights, default=0) + 1)
            )
        else:
            cause = next(diagnostic for diagnostic in result.diagnostics if diagnostic.severity == "error")
            self._settle(path, Verdict(result.diagnostics, cause, imports, result.dependencies))

    def _fail(self, path: str, error: Diagnostic, cause: Diagnostic | None = None) -> None:
        pending = self._pending[path]
        imports = self._outline_imports(path).union(edge.path for edge in pending.imports)
        self._settle(path, Verdict([error], cause or error, imports, pending.dependencies))

    def _outline_imports(self, path: str) -> frozenset[str]:
        return frozenset(edge.path for edge in self._cache.records[path].outline.imports)

    def _break_cycles(self) -> None:
        """Nothing can go on, so each pending module is in a cycle or waits for one."""
        from gdlisp_watch.sync.plan.cycles import diagnose_cycles

        errors = diagnose_cycles({path: pending.imports for path, pending in self._pending.items()})
        assert errors, "modules wait for nothing"
        for path, error in errors.items():
            self._fail(path, error)
        self._ready = deque(path for path in self._ready if path not in errors)

    def _settle(self, path: str, verdict: Verdict) -> None:
        before = self._graph.verdicts.get(path)
        self._graph.set(path, verdict)
        self.examined.append(path)
        self._release(path)
        # A cycle can change for an importer while it stays the same for this module.
        was_in_cycle = before and before.cause and before.cause.code == "import-cycle"
        if not before or was_in_cycle or verdict.cause != before.cause or verdict.height > before.height:
            self._mark(self._graph.importers.get(path))
            self._mark(self._graph.askers.get(question(WHOLE_INTERFACE, path)))

    def _release(self, path: str) -> None:
        del self._pending[path]
        self._settled.add(path)
        for waiter in self._waiters.pop(path, ()):
            if pending := self._pending.get(waiter):
                pending.awaited.remove(path)
                if not pending.awaited:
                    self._ready.append(waiter)

    def _mark(self, paths: Iterable[str]) -> None:
        for path in sorted(paths):
            if path not in self._settled:
                self._dirty.add(path)
                self._visit(path)
