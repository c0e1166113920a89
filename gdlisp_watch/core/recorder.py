"""Asks the project on behalf of one module, and notes each question as a dependency."""

from __future__ import annotations

import json
from functools import lru_cache
from typing import Any

from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.inputs import (
    Dependencies,
    ImportNeeded,
    Project,
    ProjectGlobal,
    Query,
    fact_of,
    fingerprint,
    question,
    scene_root,
)
from gdlisp_watch.core.paths import resolve
from gdlisp_watch.core.serialize import deserialize
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.core.tree import GlobalName
from gdlisp_watch.syntax.spans import Span

_parse = lru_cache(maxsize=4096)(json.loads)


@lru_cache(maxsize=4096)
def _parse_signature(text: str) -> Signature:
    return Signature(*json.loads(text))


class Recorder:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.dependencies: Dependencies = {}
        self.imports: dict[str, Span] = {}

    def require(self, path: str, span: Span) -> None:
        """Makes a module an import, so that its facts can be asked for."""
        span = span._replace(expansion=None)
        if self._project.interface(path) is None:
            raise ImportNeeded(path, span)
        self.imports.setdefault(path, span)

    def fact(self, path: str, key: str) -> Any:
        """The decoded fact, which is shared and must not be changed; None if the module has no such fact."""
        text = self._fact_text(path, key)
        return _parse(text) if text else None

    def signature(self, namespace: Namespace, name: GlobalName) -> Signature | None:
        text = self._fact_text(name.module, f"{namespace}:{name.name}")
        return _parse_signature(text) if text else None

    def definition(self, namespace: Namespace, name: GlobalName) -> Definition | None:
        key = f"{namespace}-body:{name.name}"
        text, interface = self._fact_text(name.module, key), self._project.interface(name.module)
        return deserialize(text, interface.positions[key], name.module) if text and interface else None

    def find(self, path: str) -> str | None:
        self._record(Query("find", path))
        return self._project.find(path)

    def is_module(self, path: str) -> bool:
        self._record(Query("is_module", path))
        return self._project.is_module(path)

    def read(self, path: str) -> bytes | None:
        self._record(Query("read", path))
        return self._project.read(path)

    def project_global(self, name: str) -> ProjectGlobal | None:
        self._record(Query("project_global", key=name))
        return self._project.project_global(name)

    def uid_path(self, uid: str) -> str | None:
        self._record(Query("uid", key=uid))
        return self._project.uid_path(uid)

    def root_script(self, scene: str) -> str:
        """The script of a text scene's root, inherited or not; empty if none is known."""
        seen = set()
        while scene.endswith(".tscn") and scene not in seen:
            seen.add(scene)
            self._record(Query("scene_root", scene))
            written, uid = scene_root(scene, self._project)
            scene = resolve(written) or ""
            if uid and not (scene and self.find(scene)):
                scene = self.uid_path(uid) or ""
        return "" if scene.endswith((".tscn", ".scn")) else scene

    def script_method(self, name: str) -> str:
        self._record(Query("script_method", key=name))
        return self._project.script_method(name)

    def exporters(self, name: str) -> list[str]:
        self._record(Query("exporters", key=name))
        return self._project.exporters(name)

    def _fact_text(self, path: str, key: str) -> str:
        text, answer = fact_of(self._project.interface(path), key)
        self.dependencies.setdefault(question("fact", path, key), answer)
        return text

    def _record(self, query: Query) -> None:
        if (text := question(*query)) not in self.dependencies:
            self.dependencies[text] = fingerprint(query, self._project)
