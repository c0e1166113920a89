"""Names that reach across the project: autoloads, global classes, and who defines what."""

from __future__ import annotations

from typing import NamedTuple

from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.plan.index import Index


class Declared(NamedTuple):
    global_class: str | None = None
    names: frozenset[str] = frozenset()
    methods: frozenset[str] = frozenset()


class Names:
    def __init__(self) -> None:
        self.autoloads: dict[str, str] = {}
        self.classes = Index()
        """The files that claim each global class name."""
        self.definers = Index()
        self.methods = Index()
        self._declared: dict[str, Declared] = {}

    def set_autoloads(self, autoloads: dict[str, str]) -> set[str]:
        """Gives the global names that changed."""
        changed = {name for name, _ in self.autoloads.items() ^ autoloads.items()}
        self.autoloads = autoloads
        return changed

    def declare(self, path: str, declared: Declared) -> tuple[set[str], frozenset[str], frozenset[str]]:
        """Gives the global names that changed, the defined names that did, and the methods."""
        before = self._declared.pop(path, Declared())
        if declared != Declared():
            self._declared[path] = declared
        old, new = ({name} if name else set() for name in (before.global_class, declared.global_class))
        self.classes.replace(path, old, new)
        self.definers.replace(path, before.names, declared.names)
        self.methods.replace(path, before.methods, declared.methods)
        return old ^ new, before.names ^ declared.names, before.methods ^ declared.methods

    def rivals(self, path: str, name: str) -> list[str]:
        """The other files that claim this global name."""
        return sorted(self.classes.get(name) - {path}) + [PROJECT_FILE] * (name in self.autoloads)
