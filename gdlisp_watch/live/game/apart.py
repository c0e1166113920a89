"""Starts a process that the terminal's Ctrl-C does not reach: we decide what that means for it."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Mapping

_NEW_PROCESS_GROUP = 0x200 if sys.platform == "win32" else 0


def start_apart(
    command: list[str],
    *,
    stdin: int | None = subprocess.DEVNULL,
    outputs: tuple[int, int] = (subprocess.DEVNULL, subprocess.DEVNULL),
    env: Mapping[str, str] | None = None,
) -> subprocess.Popen[bytes]:
    stdout, stderr = outputs
    return subprocess.Popen(
        command,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        env=env,
        start_new_session=True,
        creationflags=_NEW_PROCESS_GROUP,
    )


def own_module(name: str) -> list[str]:
    """The command that runs one of our modules. With `-m` alone, Python would look in the current folder first."""
    return [
        sys.executable,
        "-c",
        f"import runpy, sys; del sys.path[0]; runpy.run_module({name!r}, run_name='__main__')",
    ]
