"""The records on disk: a log that each build appends to, and that is rewritten once it is mostly dead lines.

The first line names what every record depends on. Each other line is a checksum and a record; the last one wins.
"""

from __future__ import annotations

import json
import os
from typing import BinaryIO
from zlib import crc32

from gdlisp_watch.core.inputs import Options
from gdlisp_watch.sync.files.disk import current_stamp
from gdlisp_watch.sync.files.state_folder import CACHE_FILE, write_state_file
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.sync.plan.records import Record, decode_record, encode_record

_SPARE_LINES = 64
_BUFFER_BYTES = 2**16
_REASONS = {
    "version": "gdlisp itself changed",
    "target": "the target changed",
    "runtime_path": "the runtime's path changed",
    "macro_budget": "the macro budget changed",
}


class Cache:
    def __init__(self, root: str, version: str, options: Options) -> None:
        self._root, self._location = root, on_disk(root, CACHE_FILE)
        self._premises = {"version": version, **options._asdict(), "target": list(options.target)}
        self.records: dict[str, Record] = {}
        self.why_unknown = "it has not been compiled before"
        """Why a module has no result."""
        self._unsaved: set[str] = set()
        self._lines = 0
        self._stamp: object = None
        """Of the file as we left it. None when it cannot be appended to."""
        self._load()

    def put(self, path: str, record: Record) -> None:
        self.records[path] = record
        self._unsaved.add(path)

    def drop(self, path: str) -> None:
        self.records.pop(path, None)
        self._unsaved.discard(path)

    def is_on_disk(self) -> bool:
        return current_stamp(self._location) is not None

    def save(self) -> None:
        """Raises OSError, and then saves everything the next time."""
        stamp, self._stamp = self._stamp, None
        too_long = self._lines + len(self._unsaved) > 2 * len(self.records) + _SPARE_LINES
        if stamp is None or too_long or stamp != current_stamp(self._location):
            lines = [json.dumps(self._premises).encode() + b"\n", *map(self._line, self.records)]
            write_state_file(self._root, CACHE_FILE, b"".join(lines))
            self._lines = len(self.records)
        elif self._unsaved:
            with open(self._location, "ab") as file:
                file.writelines(map(self._line, self._unsaved))
            self._lines += len(self._unsaved)
        self._unsaved.clear()
        self._stamp = current_stamp(self._location)
        self.why_unknown = "it has not been compiled before"

    def _line(self, path: str) -> bytes:
        encoded = encode_record(path, self.records[path])
        return b"%08x%b\n" % (crc32(encoded), encoded)

    def _load(self) -> None:
        if not os.path.isfile(self._location):  # Opening a named pipe would wait for ever.
            return
        try:
            with open(self._location, "rb", buffering=_BUFFER_BYTES) as file:
                self._load_from(file)
        except OSError:
            pass
        except (ValueError, TypeError, KeyError, RecursionError):
            self.why_unknown = "the cache was damaged"

    def _load_from(self, file: BinaryIO) -> None:
        first = file.readline()
        premises = json.loads(first)
        if differing := [reason for key, reason in _REASONS.items() if premises[key] != self._premises[key]]:
            self.why_unknown = differing[0]
            return
        intact = [self._load_line(line) for line in file]
        self._lines = len(intact)
        if all(intact) and first.endswith(b"\n"):
            self._stamp = current_stamp(self._location)
        else:
            self.why_unknown = "the cache was damaged"

    def _load_line(self, line: bytes) -> bool:
        encoded = line[8:-1]
        if line[:8] != b"%08x" % crc32(encoded) or not line.endswith(b"\n"):
            return False
        try:
            path, record = decode_record(encoded)
            self.records[path] = record
        except (ValueError, TypeError, RecursionError):
            return False
        return True
