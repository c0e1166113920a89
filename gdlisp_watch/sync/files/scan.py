"""Walks a project's folders, as Godot does."""

import os
import sys
from collections import deque
from typing import NamedTuple

from gdlisp_watch.engine.game.uids import HOLDERS
from gdlisp_watch.sync.files.backups import is_backup_name
from gdlisp_watch.sync.files.disk import TEMPORARY_NAME, describe, is_link
from gdlisp_watch.sync.files.header import composed
from gdlisp_watch.sync.paths import RES, on_disk

FOLDER_STOPPERS = (".gdignore", "project.godot")
"""A folder that holds one of these is not part of the project."""
SCENES = (".tscn", ".tres")
"""A resource is read as a scene of one node."""
_ASSETS = (*SCENES, ".cs", ".GD", ".Gd", ".gD")
_TRACKED = (".lisp", ".gd", *_ASSETS, *HOLDERS)


class Listing(NamedTuple):
    """A folder's path ends in a slash."""

    files: list[str]
    """Those that have a tracked name."""
    folders: dict[str, object]
    """With each folder's identity, which tells when another has taken its place."""
    links: list[str]
    """Those of the folders that are links."""
    unreadable: dict[str, str]
    leftovers: list[str]
    """Temporary files of a build that was killed."""


def is_tracked_name(name: str) -> bool:
    return (name.endswith(_TRACKED) or is_backup_name(name)) and not name.startswith(".")


def is_asset(path: str) -> bool:
    """Whether the build learns from this file, though it can be neither a source nor an output."""
    return path.endswith(_ASSETS)


def as_godot_spells(name: str) -> str:
    """On macOS a name may be stored decomposed. Godot composes it there, and the disk takes either."""
    return composed(name) if sys.platform == "darwin" else name


def scan(root: str) -> Listing:
    """Visits each folder once. Links come last, so a folder that has a real path in the project is known by that."""
    listing = Listing([], {}, [], {}, [])
    seen: set[object] = set()
    folders, links = deque([RES]), deque[str]()
    while folders or links:
        is_linked = not folders
        folder = (folders or links).popleft()
        location = on_disk(root, folder)
        try:
            identity = _identity(location)
            if identity in seen or (is_linked and _leads_above(root, location)):
                continue
            seen.add(identity)
            with os.scandir(location) as found:
                entries = {as_godot_spells(entry.name): entry for entry in found}
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            listing.unreadable[folder] = describe(error)
            continue
        if folder != RES and any(name in entries for name in FOLDER_STOPPERS):
            continue
        listing.folders[folder] = identity
        if is_linked:
            listing.links.append(folder)
        if TEMPORARY_NAME in entries:
            listing.leftovers.append(folder + TEMPORARY_NAME)
        for name in sorted(entries):
            if name.startswith("."):
                continue
            if is_folder := _is_folder(entries[name]):
                (links if is_link(entries[name]) else folders).append(f"{folder}{name}/")
            # A folder may stand in an output's place.
            if name.endswith(".gd") or (not is_folder and (name.endswith(_TRACKED) or is_backup_name(name))):
                listing.files.append(folder + name)
    return listing


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link to itself.
        return False


def _identity(location: str) -> object:
    status = os.stat(location)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(location)


def _leads_above(root: str, link: str) -> bool:
    return os.path.realpath(root).startswith(os.path.join(os.path.realpath(link), ""))
