"""Asks a Godot 4 for its API. It runs in a scratch project, so that it writes nothing into the real one."""

from __future__ import annotations

import json
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from gdlisp_watch.engine.declarations import Row
from gdlisp_watch.sync.engine.program import GodotError
from gdlisp_watch.sync.files.scan import scan
from gdlisp_watch.sync.files.state_folder import make_state_folder
from gdlisp_watch.sync.files.text_file import TextFile
from gdlisp_watch.sync.paths import RES, on_disk

_SECONDS = 300
_SECTION = re.compile(r"^(?=[ \t]*\[)", re.MULTILINE)
_LIBRARY = re.compile(r'^([^=;\n]*=\s*")([^"\n]+)', re.MULTILINE)
_LIBRARY_PREFIX = re.compile(r'^(\s*autodetect_library_prefix\s*=\s*")([^"\n]+)', re.MULTILINE)


class Dump(NamedTuple):
    api: Row
    not_loaded: list[str]
    """The project's extensions that the engine could not load."""


def dump_api(root: str, program: str) -> Dump:
    # A sandboxed Godot, such as Flatpak's, sees the project but not the system's temporary folder.
    with TemporaryDirectory(dir=make_state_folder(root), prefix="engine-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        copies = {f"{RES}{number}.gdextension": path for number, path in enumerate(_extensions(root))}
        (scratch / ".godot").mkdir()
        (scratch / ".godot/extension_list.cfg").write_text("".join(f"{copy}\n" for copy in copies))
        (scratch / "project.godot").write_text("config_version=5\n")
        for copy, path in copies.items():
            Path(on_disk(str(scratch), copy)).write_bytes(_with_full_paths(root, path).encode(errors="replace"))
        printed = _run([program, "--headless", "--path", str(scratch), "--dump-extension-api-with-docs"], scratch)
        try:
            api = json.loads((scratch / "extension_api.json").read_bytes())
        except (OSError, ValueError):
            hint = "only an editor can, not an export template; and an extension may have crashed it"
            raise GodotError(f"{program} did not describe its API: {printed.strip()[-300:]}", hint) from None
    failures = [line for line in printed.splitlines() if line.startswith("ERROR")]
    return Dump(api, [path for copy, path in copies.items() if any(copy in line for line in failures)])


def _extensions(root: str) -> list[str]:
    found = []
    for folder in scan(root).folders:
        names = os.listdir(on_disk(root, folder))
        found += [folder + name for name in names if name.endswith(".gdextension") and not name.startswith(".")]
    return sorted(found)


def _with_full_paths(root: str, extension: str) -> str:
    location = Path(os.path.abspath(on_disk(root, extension)))

    def full(match: re.Match[str]) -> str:
        path = Path(os.path.abspath(root), match[2].removeprefix(RES))
        path = path if match[2].startswith(RES) else location.parent / match[2]
        return match[1] + json.dumps(path.as_posix() + "/" * match[2].endswith("/"), ensure_ascii=False)[1:-1]

    return "".join(
        (_LIBRARY if section.lstrip().startswith("[libraries]") else _LIBRARY_PREFIX).sub(full, section)
        for section in _SECTION.split(TextFile(location).text)
    )


def _run(command: list[str], folder: Path) -> str:
    try:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise GodotError(f"{command[0]} did not describe its API within {_SECONDS} seconds") from None
    return done.stderr.decode(errors="replace")
