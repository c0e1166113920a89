"""`.gdlisp/status.json`: the one file that the editor plugin reads."""

import json
import os
from contextlib import suppress
from typing import Any, NamedTuple

from gdlisp_watch.sync.files.disk import current_stamp, read_file
from gdlisp_watch.sync.files.state_folder import STATUS_FILE, write_state_file
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note
from gdlisp_watch.syntax.spans import Span

PROTOCOL = 1
_REMEMBERED_BUILDS = 20

Status = dict[str, Any]


class Report(NamedTuple):
    """What one build did."""

    modules: int
    milliseconds: int
    compiled: dict[str, str]
    """With the reason for each."""
    changed: list[str]
    diagnostics: list[Diagnostic]
    unusable: bool = False
    """The project's settings cannot be used, so nothing was built."""

    @property
    def errors(self) -> int:
        return sum(diagnostic.severity == "error" for diagnostic in self.diagnostics)


class StatusFile:
    """Call its methods with the writer's lock held. Another process may have written the file since the last call."""

    def __init__(self, root: str) -> None:
        self._root, self._location = root, on_disk(root, STATUS_FILE)
        self._stamp: object = None
        self.status: Status = {
            "protocol": PROTOCOL,
            "pid": None,
            "state": "building",
            "build": 0,
            "modules": 0,
            "milliseconds": 0,
            "compiled": [],
            "changed": {},
            "diagnostics": [],
        }

    def is_truthful(self, pid: int | None) -> bool:
        """False when it is missing or damaged, or was left by a build that never ended."""
        return self._catch_up() and self.status["pid"] == pid and self.status["state"] != "building"

    def begin(self, pid: int | None, modules: int) -> None:
        self._catch_up()
        number = self.status["build"] + 1
        self.status |= {"pid": pid, "state": "building", "build": number, "modules": modules}
        self.status |= {"milliseconds": 0, "compiled": []}

    def finish(self, report: Report, only_files: set[str] | None = None) -> None:
        """With `only_files`, the build looked at no others, so what was said about those still stands."""
        number, before = self.status["build"], self.status["diagnostics"]
        diagnostics = [diagnostic_as_json(diagnostic) for diagnostic in report.diagnostics]
        if only_files is not None:
            diagnostics += [item for item in before if item["file"] not in only_files and item not in diagnostics]
        recent = {path: build for path, build in self.status["changed"].items() if build >= number - _REMEMBERED_BUILDS}
        self.status |= {
            "state": "failed" if any(item.get("severity") == "error" for item in diagnostics) else "ok",
            "modules": report.modules,
            "milliseconds": report.milliseconds,
            "compiled": list(report.compiled),
            "changed": recent | dict.fromkeys(report.changed, number),
            "diagnostics": diagnostics,
        }

    def write(self) -> None:
        """Raises OSError. It then removes the old file if it can, so that nobody takes an old "ok" for current."""
        self._stamp = None
        try:
            write_state_file(self._root, STATUS_FILE, json.dumps(self.status).encode() + b"\n")
        except OSError:
            with suppress(OSError):
                os.unlink(self._location)
            raise
        self._stamp = current_stamp(self._location)

    def _catch_up(self) -> bool:
        stamp = current_stamp(self._location)
        if stamp is not None and stamp == self._stamp:
            return True
        found = read_status(self._root)
        if found is None or found["build"] < self.status["build"]:
            return False
        self.status, self._stamp = {key: found.get(key) for key in self.status}, stamp
        return True


def diagnostic_as_json(diagnostic: Diagnostic) -> dict[str, Any]:
    severity, code, message, span, hint, notes = diagnostic
    return {
        "severity": severity,
        "code": code,
        "message": message,
        "file": span.file,
        "line": span.line,
        "column": span.column,
        "end_line": span.end_line,
        "end_column": span.end_column,
        "hint": hint,
        "notes": [_note_as_json(note) for note in notes],
    }


def report_in(status: Status) -> Report:
    """What another process's build did. It says nothing of why a module was compiled."""
    changed = [path for path, build in status["changed"].items() if build == status["build"]]
    diagnostics = [
        Diagnostic(
            item["severity"],
            item["code"],
            item["message"],
            Span(*(item[key] for key in ("file", "line", "column", "end_line", "end_column"))),
            item["hint"],
            tuple(map(_note_in, item["notes"])),
        )
        for item in status["diagnostics"]
    ]
    return Report(
        status["modules"], status["milliseconds"], dict.fromkeys(status["compiled"], ""), changed, diagnostics
    )


def read_status(root: str) -> Status | None:
    try:
        found: Status = json.loads(read_file(on_disk(root, STATUS_FILE))[0])
    except (OSError, ValueError, RecursionError):
        return None
    return found if _is_well_formed(found) else None


def _note_in(item: dict[str, Any]) -> Note:
    place = item["line"], item["column"]
    return Note(item["message"], item["file"] and Span(item["file"], *place, *place))


def _note_as_json(note: Note) -> dict[str, Any]:
    file, line, column = note.span[:3] if note.span else (None, None, None)
    return {"message": note.message, "file": file, "line": line, "column": column}


def _is_well_formed(status: Any) -> bool:
    try:
        numbers = [status["build"], *status["changed"].values()]
        return (
            status["protocol"] == PROTOCOL
            and status["state"] in ("building", "ok", "failed")
            and all(type(number) is int and 0 <= number < 2**53 for number in numbers)
            and isinstance(status["diagnostics"], list)
            and all(isinstance(item["file"], str) for item in status["diagnostics"])
        )
    except (TypeError, KeyError, AttributeError):
        return False
