"""`res://` paths."""

from __future__ import annotations

from functools import lru_cache

_ROOT = "res://"


@lru_cache(maxsize=1024)
def resolve(path: str) -> str | None:
    """The path without `.` and `..`; None unless it names something inside the project."""
    if not path.startswith(_ROOT) or "\\" in path or "\0" in path or ":" in path[len(_ROOT) :].partition("/")[0][1:2]:
        return None
    parts: list[str] = []
    for part in path[len(_ROOT) :].split("/"):
        if part == "..":
            if not parts:
                return None
            parts.pop()
        elif part not in ("", "."):
            parts.append(part)
    return _ROOT + "/".join(parts) if parts else None


def resolve_from(module: str, path: str) -> str | None:
    """Also for a path that is relative to a module. A REPL's is relative to the project."""
    if ":" in path.partition("/")[0] or path.startswith("/") or not path:
        return resolve(path)
    return resolve((module.rpartition("/")[0] + "/" if module.startswith(_ROOT) else _ROOT) + path)


def script_of(path: str) -> str:
    """The `.gd` of a module. Any other file stands for itself."""
    return path.removesuffix(".lisp") + ".gd" if path.endswith(".lisp") else path


def source_of(script: str) -> str:
    return script.removesuffix(".gd") + ".lisp"


def without_extension(path: str) -> str:
    """`a/b` for `res://a/b.lisp`."""
    folder, slash, name = path.removeprefix(_ROOT).rpartition("/")
    return folder + slash + (name.rpartition(".")[0] or name)
