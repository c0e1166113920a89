"""Names that reach across the project: autoloads, global classes, and who defines what."""

from typing import NamedTuple

from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.plan.index import Index


class Declared(NamedTuple):
    global_class: str | None = None
    names: frozenset[str] = frozenset()
    methods: frozenset[str] = frozenset()


NOTHING = Declared()


class Names:
    def __init__(self) -> None:
        self.autoloads: dict[str, str] = {}
        self.classes = Index()
        """The files that claim each global class name."""
        self._declared: dict[str, Declared] = {}
        self._indexes: dict[str, Index] = {}
        """Each is made when it is first needed, which in most builds is never."""

    @property
    def definers(self) -> Index:
        return self._index("names")

    @property
    def methods(self) -> Index:
        return self._index("methods")

    def _index(self, field: str) -> Index:
        if field not in self._indexes:
            index = Index()
            for path, declared in list(self._declared.items()):
                index.add(path, getattr(declared, field))
            self._indexes[field] = index
        return self._indexes[field]

    def set_autoloads(self, autoloads: dict[str, str]) -> set[str]:
        """Gives the global names that changed."""
        changed = {name for name, _ in self.autoloads.items() ^ autoloads.items()}
        self.autoloads = autoloads
        return changed

    def declare(self, path: str, declared: Declared) -> Declared:
        """Gives what the file declared before."""
        before = self._declared.pop(path, NOTHING)
        if declared != NOTHING:
            self._declared[path] = declared
        if before.global_class != declared.global_class:
            old, new = ({name} if name else set() for name in (before.global_class, declared.global_class))
            self.classes.replace(path, old, new)
        for field, index in self._indexes.items():
            index.replace(path, getattr(before, field), getattr(declared, field))
        return before

    def rivals(self, path: str, name: str) -> list[str]:
        """The other files that claim this global name."""
        return sorted(self.classes.get(name) - {path}) + [PROJECT_FILE] * (name in self.autoloads)
