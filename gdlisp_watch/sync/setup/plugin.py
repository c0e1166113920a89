"""Installs or updates the editor plugin's files, without losing what a person has changed in them."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from gdlisp_watch.sync.files.disk import move_to_backup, write_whole
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.setup.bundle import plugin_files

NAME = "gdlisp"
FOLDER = f"addons/{NAME}"
_RECORD = ".installed"
"""The hash and name of each file as it was installed. It tells an older version's file from an edited one."""


def install_plugin(root: Path, major: int) -> tuple[bool, list[Path]]:
    """Gives whether anything changed, and the backups of the files that a person had written or edited."""
    folder = root / FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    files = plugin_files(major)
    wanted = {name: hash_body(data) for name, data in files.items()}
    recorded = _read_record(folder / _RECORD)
    present = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    found = {name: hash_body(path.read_bytes()) for name, path in present.items() if name in wanted or name in recorded}
    outdated = sorted(name for name in found | wanted if found.get(name) != wanted.get(name))
    backups = []
    for name in outdated:
        if name in found and found[name] != recorded.get(name):
            backups.append(Path(move_to_backup(str(folder / name))))
        if name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_whole(str(folder / name), files[name])
        else:
            for leftover in (name, f"{name}.uid"):
                (folder / leftover).unlink(missing_ok=True)
            with suppress(OSError):  # It goes with its last file.
                (folder / name).parent.rmdir()
    if recorded != wanted:
        write_whole(str(folder / _RECORD), "".join(f"{digest} {name}\n" for name, digest in wanted.items()).encode())
    return bool(outdated), backups


def _read_record(path: Path) -> dict[str, str]:
    try:
        lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    except FileNotFoundError:
        return {}
    return {name: digest for digest, _, name in (line.partition(" ") for line in lines)}
