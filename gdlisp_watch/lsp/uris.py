"""`file:` URIs. Clients spell one path in many ways, such as `C:` and `c%3A`, so we compare paths and never URIs."""

from __future__ import annotations

import os
import re
from urllib.parse import quote, unquote

_WINDOWS = os.name == "nt"


def to_path(uri: str, windows: bool = _WINDOWS) -> str | None:
    """None for another scheme."""
    parts = re.fullmatch(r"(?is)file:(?://([^/]*))?(/.*)", uri)
    if parts is None:
        return None
    host, path = (unquote(part or "", errors="surrogateescape") for part in parts.groups())
    if re.fullmatch(r"[A-Za-z]:", host):  # One slash too few.
        path = f"/{host}{path}"
    elif host not in ("", "localhost"):
        path = f"//{host}{path}"
    if windows and re.match(r"/[A-Za-z]:", path):
        path = path[1].upper() + path[2:]
    return None if "\0" in path else path.replace("/", "\\") if windows else path


def to_uri(path: str, windows: bool = _WINDOWS) -> str:
    path = path.replace("\\", "/") if windows else path
    escaped = quote(path, safe="/:" if windows else "/", errors="surrogateescape")
    return "file:" + ("" if path.startswith("//") else "//" if path.startswith("/") else "///") + escaped
