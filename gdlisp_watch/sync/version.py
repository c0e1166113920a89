"""Our own version, as an input of the build."""

from __future__ import annotations

import os

import gdlisp_watch
from gdlisp_watch.core.inputs import digest

_NOT_THE_COMPILER = ("__pycache__", "cli", "convert", "edit", "ide", "live", "lsp", "watch")


def installed_version() -> str:
    """Changes with the installed files too, since every commit installed from git has the same version number."""
    stamps = []
    folders = [os.path.dirname(gdlisp_watch.__file__)]
    for folder in folders:
        with os.scandir(folder) as entries:
            for entry in entries:
                if entry.name in _NOT_THE_COMPILER or entry.name.startswith("."):
                    continue
                if entry.is_dir():
                    folders.append(entry.path)
                else:
                    status = entry.stat()
                    stamps.append((entry.name, status.st_size, status.st_mtime_ns))
    return f"{gdlisp_watch.__version__}+{digest(ascii(sorted(stamps)).encode())}"
