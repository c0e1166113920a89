"""Asks the project on behalf of one module, and notes each question as a dependency."""

from __future__ import annotations

import json
from functools import lru_cache
from typing import Any

from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.inputs import ImportNeeded, Project, ProjectGlobal, Query, fingerprint, scene_root
from gdlisp_watch.core.paths import resolve
from gdlisp_watch.core.serialize import deserialize
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.core.tree import GlobalName
from gdlisp_watch.syntax.spans import Span

_parse = lru_cache(maxsize=4096)(json.loads)
_new = tuple.__new__  # Twice as fast as calling a named tuple's class.


class Recorder:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.dependencies: dict[Query, str] = {}
        self.imports: dict[str, Span] = {}

    def require(self, path: str, span: Span) -> None:
        """Makes a module an import, so that its facts can be asked for."""
        span = span._replace(expansion=None)
        if self._project.interface(path) is None:
            raise ImportNeeded(path, span)
        self.imports.setdefault(path, span)

    def fact(self, path: str, key: str) -> Any:
        """The decoded fact, which is shared and must not be changed; None if the module has no such fact."""
        self._record(_new(Query, ("fact", path, key)))
        interface = self._project.interface(path)
        text = interface.facts.get(key) if interface else None
        return None if text is None else _parse(text)

    def signature(self, namespace: Namespace, name: GlobalName) -> Signature | None:
        fact = self.fact(name.module, f"{namespace}:{name.name}")
        return None if fact is None else Signature(*fact)

    def definition(self, namespace: Namespace, name: GlobalName) -> Definition | None:
        key = f"{namespace}-body:{name.name}"
        self._record(Query("fact", name.module, key))
        interface = self._project.interface(name.module)
        if interface is None or key not in interface.facts:
            return None
        return deserialize(interface.facts[key], interface.positions[key], name.module)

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

    def _record(self, query: Query) -> None:
        if query not in self.dependencies:
            self.dependencies[query] = fingerprint(query, self._project)
