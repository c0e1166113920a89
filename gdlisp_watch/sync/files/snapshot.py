"""The project's files as last seen on the disk, and which of them have changed since the last build."""

import os
import time
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from gdlisp_watch.core.inputs import digest
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.engine.game.uids import HOLDERS, SIDECARS
from gdlisp_watch.sync.files.backups import is_backup_name
from gdlisp_watch.sync.files.disk import Stamp, current_stamp, describe, read_file, stamp_of
from gdlisp_watch.sync.files.header import Script, inspect_script
from gdlisp_watch.sync.files.scan import SCENES, Listing, as_godot_spells, is_asset, is_tracked_name, scan
from gdlisp_watch.sync.paths import name_of, on_disk
from gdlisp_watch.sync.settings.config import SETTINGS_FILES
from gdlisp_watch.syntax.text import MAX_SOURCE_BYTES, detect_encoding

_COARSEST_CLOCK_SECONDS = 2.0
"""A file that was read so soon after it was written may change again under the same time stamp."""
_REREAD_PER_SCAN = 8

_Content = TypeVar("_Content")


class Source(NamedTuple):
    data: bytes
    hash: str
    unreadable: str | None = None


class Asset(NamedTuple):
    version: str
    """It changes when the content does, and sometimes when it does not."""
    class_name: str | None = None
    methods: frozenset[str] = frozenset()


class Snapshot:
    """A time stamp only ever says where to look again. Whether a file has changed is decided by its content."""

    def __init__(self, root: str) -> None:
        self.root = root
        self.listing = Listing([], {}, [], {}, [])
        self.sources: dict[str, Source] = {}
        """Every `.lisp` file, excluded ones too, and the files of settings."""
        self.scripts: dict[str, Script] = {}
        self.assets: dict[str, Asset] = {}
        """Text scenes and resources, C# files, and scripts such as `Up.GD`."""
        self.uid_holders: set[str] = set()
        self.backups: set[str] = set()
        self.unsaved: dict[str, bytes] = {}
        """An editor's text of some sources, which stands in for the disk's."""
        self._changed_assets: set[str] = set()
        self._changes: dict[str, object] = {}
        """What each changed file was at the last build."""
        self._stamps: dict[str, Stamp | None] = {}
        self._reread_queue: deque[str] = deque()
        self._always_tracked: tuple[str, ...] = SETTINGS_FILES

    def track_runtime(self, path: str) -> None:
        """It may be set to lie in a folder that the scan skips."""
        self._always_tracked = (*SETTINGS_FILES, path)
        self.read(path)

    def scan(self) -> None:
        """Looks at the whole project, and reads the files that may have changed."""
        self.listing = scan(self.root)
        present = {*self.listing.files, *self._always_tracked, *self.unsaved}
        self.uid_holders.clear()
        self.uid_holders.update(path for path in present if path.endswith(HOLDERS))
        self.backups = {path for path in present if ".gd.bak" in path and is_backup_name(name_of(path))}
        present = {path for path in present - self.backups if not path.endswith(SIDECARS)}
        for path in self._stamps.keys() - present:
            self._forget(path)
        self._distrust_some_stamps()
        for path in present:
            stamp = self._stamps.get(path)
            if stamp is None or stamp != current_stamp(on_disk(self.root, path)):
                self.read(path)

    def refresh(self, paths: Iterable[str]) -> None:
        """Looks at just these paths, if they are files that a scan would find."""
        for path in map(as_godot_spells, paths):
            name, location = name_of(path), on_disk(self.root, path)
            is_in_sight = is_tracked_name(name) and path.removesuffix(name) in self.listing.folders
            if not is_in_sight and path not in self._always_tracked:
                continue
            is_spelled_so = path in self.unsaved or _is_spelled_so(location)
            if path.endswith(HOLDERS) or is_backup_name(name):
                listed = self.uid_holders if path.endswith(HOLDERS) else self.backups
                (listed.add if is_spelled_so and os.path.isfile(location) else listed.discard)(path)
                if not is_asset(path):
                    continue
            if is_spelled_so:
                self.read(path)
            else:
                self._forget(path)

    def read(self, path: str) -> None:
        if is_asset(path):
            return self._read_asset(path)
        if (text := self.unsaved.get(path)) is not None:
            return self._set(self.sources, path, Source(text, digest(text)))
        location = on_disk(self.root, path)
        is_script = path.endswith(".gd")
        try:
            data, status = read_file(location) if is_script else read_file(location, MAX_SOURCE_BYTES + 1)
        except OSError as error:
            if not os.path.lexists(location) and not isinstance(error, PermissionError):
                self._forget(path)
            elif is_script:
                self._set(self.scripts, path, Script(unreadable=describe(error)))
            elif os.path.isdir(location):
                self._forget(path)
            else:
                self._set(self.sources, path, Source(b"", "", describe(error)))
            return None
        if is_script:
            self._set(self.scripts, path, inspect_script(data, source_of(path)))
        else:
            self._set(self.sources, path, Source(data, digest(data)))
        if _is_settled(status):
            self._stamps[path] = stamp_of(status)
        return None

    def _read_asset(self, path: str) -> None:
        """Scenes can be large, and only warnings depend on what is noted here, so a settled one goes by its stamp."""
        location = on_disk(self.root, path)
        try:
            status = os.stat(location)
            is_settled, is_scene = _is_settled(status), path.endswith(SCENES)
            data = b"" if is_scene and is_settled else read_file(location, MAX_SOURCE_BYTES)[0]
        except OSError:
            return self._forget(path)
        asset = Asset(f"{stamp_of(status)}{digest(data) if data else ''}") if is_scene else _script_asset(path, data)
        self._stamps[path] = stamp_of(status) if is_settled else None
        if self.assets.get(path) != asset:
            self.assets[path] = asset
            self._changed_assets.add(path)
        return None

    def note_own_write(self, path: str, script: Script | None) -> None:
        """Keeps the build's own work from looking like a change."""
        if script is None:
            self._forget(path)
        else:
            self._set(self.scripts, path, script)
        self._changes.pop(path, None)

    def changes(self) -> dict[str, object]:
        """The files that differ from the last build, each with what it was then, or None if it is new."""
        return {
            path: before
            for path, before in self._changes.items()
            if before != (self.scripts if path.endswith(".gd") else self.sources).get(path)
        }

    def look_alikes_of_new_sources(self) -> list[str]:
        """The sources that share a name or their content with one that is new since the last build."""
        new = {path for path, before in self.changes().items() if before is None and path.endswith(".lisp")}
        if not new:
            return []
        names, hashes = {name_of(path) for path in new}, {self.sources[path].hash for path in new}
        alike = (path for path, source in self.sources.items() if source.hash in hashes or name_of(path) in names)
        return [path for path in alike if path not in new]

    def take_changes(self) -> list[str]:
        changed = sorted(self.changes())
        self._changes.clear()
        return changed

    def take_asset_changes(self) -> set[str]:
        changed, self._changed_assets = self._changed_assets, set()
        return changed

    def _set(self, table: dict[str, _Content], path: str, content: _Content) -> None:
        self._stamps[path] = None
        if table.get(path) != content:
            self._changes.setdefault(path, table.get(path))
            table[path] = content

    def _forget(self, path: str) -> None:
        self._stamps.pop(path, None)
        if self.assets.pop(path, None):
            self._changed_assets.add(path)
        if before := self.sources.pop(path, None) or self.scripts.pop(path, None):
            self._changes.setdefault(path, before)

    def _distrust_some_stamps(self) -> None:
        """Some disks let a file change under the very same stamp, so every file is read again in its turn."""
        if not self._reread_queue:
            self._reread_queue.extend(self.sources)
        for _ in range(min(_REREAD_PER_SCAN, len(self._reread_queue))):
            if (path := self._reread_queue.popleft()) in self._stamps:
                self._stamps[path] = None


def _is_settled(status: os.stat_result) -> bool:
    return abs(time.time() - max(status.st_mtime, status.st_ctime)) > _COARSEST_CLOCK_SECONDS


def _script_asset(path: str, data: bytes) -> Asset:
    if not path.endswith(".cs"):
        script = inspect_script(data, path)
        return Asset(digest(data), script.class_name, script.methods)
    from gdlisp_watch.engine.game.csharp import global_class

    mark, encoding = detect_encoding(data)
    return Asset(digest(data), global_class(path, data[len(mark) :].decode(encoding, "replace")))


def _is_spelled_so(location: str) -> bool:
    """False when a disk that ignores letter case has this file under another spelling."""
    folder, name = os.path.split(location)
    try:
        has_twin = os.path.lexists(os.path.join(folder, name.swapcase()))
        return not has_twin or name in map(as_godot_spells, os.listdir(folder))
    except OSError:
        return True
