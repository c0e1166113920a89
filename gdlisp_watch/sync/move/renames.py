"""Which files a move renames: the one that was named, and those that belong to it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.sync.files.backups import is_backup_name
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.header import Script, inspect_script
from gdlisp_watch.sync.files.scan import FOLDER_STOPPERS
from gdlisp_watch.sync.move.relocation import Relocation
from gdlisp_watch.sync.paths import RES, fold, name_of, on_disk, short
from gdlisp_watch.sync.settings.config import SETTINGS_FILES, load_settings


class Refused(Exception):
    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.hint = hint


class Renames(NamedTuple):
    removals: list[str]
    """They come first. Each is a spare: a generated file as we wrote it, or an id that nothing will name."""
    renames: list[tuple[str, str]]
    uids: dict[str, str]


def readings(root: str, old: str, new: str) -> list[Relocation]:
    """What the two paths may mean. As for `mv`, a new path that is a folder, or ends in `/`, is one to move into."""
    if RES in (old, old + "/") or old in SETTINGS_FILES:
        raise Refused(f"{short(old) or 'the project'} cannot be moved within the project")
    old = _as_source(root, old.removesuffix("/"), new)
    inside = Relocation(root, old, f"{new.removesuffix('/')}/{name_of(old)}")
    if new.endswith("/"):
        return [inside]
    exact = Relocation(root, old, source_of(new) if old.endswith(".lisp") and new.endswith(".gd") else new)
    if not os.path.isdir(on_disk(root, new)) or _is_one_file(root, old, new):
        return [exact]
    if _exists(root, old) or old.endswith(".lisp") or os.path.isfile(on_disk(root, inside.new)):
        return [inside]
    return [exact, inside] if _exists(root, inside.new) else [exact]


def plan_renames(move: Relocation, is_named: Callable[[str], bool]) -> Renames:
    """`is_named` tells whether any file holds a uid."""
    _check(move)
    root, old, new, _ = move
    files = Renames([], [], {})
    is_pending = _is_listed(root, old)
    if is_pending:
        _rename(root, old, new, files)
    elif not _exists(root, new):
        raise Refused(f"there is no file or folder {short(old)}, nor {short(new)}")
    if old.endswith(".lisp"):
        _take_script_along(move, files, is_pending, is_named)
    elif not any(os.path.isdir(on_disk(root, each)) for each in (old, new)):
        for ending in (".uid", ".import"):
            if _is_listed(root, old + ending) and (is_pending or not _exists(root, new + ending)):
                _rename(root, old + ending, new + ending, files)
    return files


def _as_source(root: str, old: str, new: str) -> str:
    """A generated script stands for its source."""
    if not old.endswith(".gd"):
        return old
    arrived = new if new.endswith((".gd", ".lisp")) else f"{new.removesuffix('/')}/{name_of(old)}"
    script = _script(root, old) if os.path.isfile(on_disk(root, old)) else Script(source_of(old))
    has_arrived = script and script.origin == source_of(old) and _exists(root, source_of(script_of(arrived)))
    return source_of(old) if has_arrived or _exists(root, source_of(old)) else old


def _check(move: Relocation) -> None:
    root, old, new, _ = move
    if new == old:
        raise Refused(f"{short(old)} is there already")
    if new.startswith(old + "/"):
        raise Refused(f"{short(old)} cannot be moved into itself")
    if old.endswith(".lisp") and not new.endswith(".lisp") and not os.path.isdir(on_disk(root, old)):
        raise Refused(f"{short(new)} does not end in .lisp", f"for a new folder, write `{short(new)}/`")
    runtime = load_settings(root).config.runtime
    if move.forward(runtime) != runtime or script_of(new) == runtime:
        raise Refused(f"{short(runtime)} is the runtime library", "set `runtime` in gdlisp.toml to move it")
    if new.endswith(".gd") and _exists(root, source_of(new)):
        raise Refused(f"{short(new)} is the script of {short(source_of(new))}")
    for folder in _folders_above(new):
        if any(_exists(root, f"{folder}/{name}") for name in FOLDER_STOPPERS):
            raise Refused(f"{short(folder)} is not part of the project, since Godot ignores it")
    if "/." in new:
        raise Refused(f"{short(new)} would be hidden, so Godot would not find it")


def _take_script_along(move: Relocation, files: Renames, is_pending: bool, is_named: Callable[[str], bool]) -> None:
    root = move.root
    old, new = script_of(move.old), script_of(move.new)
    there = None if _is_one_file(root, old, new) else _script(root, new)
    here = _script(root, old) if _is_listed(root, old) else None
    if there and is_pending and there.origin != move.old:
        raise _in_the_way(new)
    if here and not there:
        files.renames.append((old, new))
    elif here and here.origin and not here.edited:
        files.removals.append(old)
    _take_uid_along(root, f"{old}.uid", f"{new}.uid", files, is_named, has_arrived=bool(there) or not is_pending)
    folder = old.removesuffix(name_of(old))
    for name in sorted(os.listdir(on_disk(root, folder))) if _exists(root, folder) else ():
        backup = new + name.removeprefix(name_of(old))
        if is_backup_name(name) and name.rpartition(".")[0] == name_of(old) and not _exists(root, backup):
            files.renames.append((folder + name, backup))


def _take_uid_along(
    root: str, old: str, new: str, files: Renames, is_named: Callable[[str], bool], *, has_arrived: bool
) -> None:
    if not _exists(root, new) or _is_one_file(root, old, new):
        if _is_listed(root, old):
            files.renames.append((old, new))
    elif not has_arrived:
        raise _in_the_way(new)
    elif _exists(root, old):
        # Godot has given the script a second id meanwhile. The one that scenes know stays.
        first, second = (read_file(on_disk(root, each))[0].decode(errors="replace").strip() for each in (old, new))
        if is_named(second):
            files.removals.append(old)
            files.uids[first] = second
        else:
            files.removals.append(new)
            files.renames.append((old, new))


def _rename(root: str, old: str, new: str, files: Renames) -> None:
    if _exists(root, new) and not _is_one_file(root, old, new):
        raise _in_the_way(new)
    files.renames.append((old, new))


def _in_the_way(path: str) -> Refused:
    return Refused(f"{short(path)} exists already, and gdlisp does not overwrite it", "delete it, or pick another name")


def _script(root: str, path: str) -> Script | None:
    return inspect_script(read_file(on_disk(root, path))[0], source_of(path)) if _exists(root, path) else None


def _folders_above(path: str) -> Iterator[str]:
    while "/" in short(path):
        path = path.rpartition("/")[0]
        yield path


def _exists(root: str, path: str) -> bool:
    return os.path.lexists(on_disk(root, path))


def _is_listed(root: str, path: str) -> bool:
    """Whether it exists in this very spelling, also on a disk that ignores letter case."""
    folder, name = os.path.split(on_disk(root, path))
    return _exists(root, path) and name in os.listdir(folder)


def _is_one_file(root: str, old: str, new: str) -> bool:
    if fold(old) != fold(new) or not (_exists(root, old) and _exists(root, new)):
        return False
    return os.path.samefile(on_disk(root, old), on_disk(root, new))
