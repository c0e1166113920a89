"""A table has one row a line, a key and a tab before JSON, so that a row costs nothing until it is asked for."""

from __future__ import annotations

import json
import os
from functools import cached_property
from typing import Any

TABLES = os.path.join(os.path.dirname(__file__), "tables")
ABSENT = object()
"""In a patch, it takes an entry out."""


class Table:
    def __init__(self, file_name: str, patch: dict[str, Any]) -> None:
        self._path, self._patch = os.path.join(TABLES, file_name), patch

    @cached_property
    def _rows(self) -> dict[bytes, bytes]:
        with open(self._path, "rb") as file:
            return dict(line.partition(b"\t")[::2] for line in file)

    def __getitem__(self, key: str) -> Any:
        """An unknown key has an empty row."""
        row = json.loads(self._rows.get(key.encode(), b"{}"))
        return _patched(row, self._patch[key]) if key in self._patch else row

    def keys_with(self, word: str) -> list[str]:
        """Those of the rows that may hold this name. No row is decoded."""
        quoted = json.dumps(word).encode() + b":"
        return sorted({*self._patch, *(key.decode() for key, row in self._rows.items() if quoted in row)})


def _patched(old: Any, patch: Any) -> Any:
    """A dictionary changes the entries that it names, a set adds to a list, and anything else replaces."""
    if isinstance(patch, set):
        return [*(old or ()), *sorted(patch.difference(old or ()))]
    if not isinstance(patch, dict):
        return patch
    merged = {**(old or {}), **{key: _patched((old or {}).get(key), value) for key, value in patch.items()}}
    return {key: value for key, value in merged.items() if value is not ABSENT}
