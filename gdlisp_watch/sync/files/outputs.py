"""Writes and removes generated files, and never loses what a person wrote."""

from __future__ import annotations

import errno
import os
from typing import Literal

from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.sync.files import disk
from gdlisp_watch.sync.files.header import Script, body_of, hash_body, with_header
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.paths import name_of, on_disk, short
from gdlisp_watch.syntax.diagnostics import Diagnostic, Severity
from gdlisp_watch.syntax.spans import start_of

Mode = Literal["write", "check", "check-outputs"]


class Outputs:
    def __init__(self, snapshot: Snapshot, mode: Mode, *, builds_again: bool = False) -> None:
        """With `builds_again`, any change to a file leads to another build, which can be left to deal with it."""
        self._snapshot, self._mode, self._builds_again = snapshot, mode, builds_again
        self.adopt = False
        self.problems: dict[str, Diagnostic] = {}
        """Each lasts until its file is dealt with again."""
        self.unwritten: dict[str, bytes] = {}
        """The bodies that could not be written, kept for another try."""
        self.changed: list[str] = []
        self.warnings: list[Diagnostic] = []
        """About what this build did."""
        self._spare_uids: list[str] = []
        """Those that were held open when they had to move, and were copied instead."""

    def begin_build(self) -> None:
        self.changed, self.warnings = [], []
        self._spare_uids = [uid for uid in self._spare_uids if not self._remove_spare(uid)]

    def forget(self, output: str) -> None:
        self.problems.pop(output, None)
        self.unwritten.pop(output, None)

    def why_needed(self, output: str, body_hash: str) -> str | None:
        """A reason to generate the file's text again, although nothing that it is made from has changed."""
        script = self._snapshot.scripts.get(output)
        if self._mode != "write" or (script and self._obstacle(output, script)):
            return None
        if output in self.unwritten and hash_body(self.unwritten[output]) == body_hash:
            return None
        flaw = _flaw(script, body_hash)
        return flaw and f"{name_of(output)} {flaw}"

    def update(self, output: str, origin: str, body_hash: str, body: bytes | None) -> None:
        """`body` is None when `why_needed` saw no need for it."""
        is_retry = output in self.unwritten
        body = self.unwritten.get(output) if body is None else body
        self.forget(output)
        if body is not None and self._mode == "write":
            # While we compiled, a person may have saved it, or git may have replaced it along with its source.
            if self._builds_again and self._has_changed(output):
                self.unwritten[output] = body
                return
            self._snapshot.read(output)
        script = self._snapshot.scripts.get(output)
        flaw = _flaw(script, body_hash)
        if script and (obstacle := self._obstacle(output, script)):
            self.problems[output] = obstacle
        elif self._mode == "check-outputs" and (flaw or (script and script.origin != origin)):
            self._report_stale(output, f"this generated file {flaw or 'names another source'}")
        elif self._mode == "write" and flaw and body is not None:
            self._write(output, origin, body, script, is_patient=not is_retry)
        else:
            self._correct_header(output, origin)

    def keep_last_good(self, output: str, origin: str) -> None:
        self.forget(output)
        self._correct_header(output, origin)

    def report_if_stray(self, output: str) -> None:
        """For a `.gd` file that is no module's output."""
        script = self._snapshot.scripts.get(output)
        if script and script.origin not in (None, output) and source_of(output) not in self._snapshot.sources:
            message = f"this file was generated from {short(script.origin or '')}, and has moved away from it"
            if script.origin and not script.origin.endswith(".lisp"):
                message = f"this copy of the runtime library has moved away from {short(script.origin)}"
            hint = "it is no longer updated: delete it, or remove its first line to make it a script of your own"
            self.problems[output] = _about(output, "warning", "stray-output", message, hint)

    def remove(self, output: str) -> None:
        """Only if it is still ours."""
        self.forget(output)
        if self._mode == "check-outputs":
            self._report_stale(output, "this generated file has no source any more")
        if self._mode != "write":
            return
        self._snapshot.read(output)
        script = self._snapshot.scripts.get(output)
        if script is None or script.origin is None:
            return
        try:
            if script.edited:
                self._note_backup(output, script, disk.move_to_backup(self._on_disk(output)))
            else:
                os.unlink(self._on_disk(output))
        except OSError as error:
            self.problems[output] = write_failed(output, "remove", error)
            return
        self._snapshot.note_own_write(output, None)
        self.changed.append(output)

    def move_uid(self, old_source: str, new_source: str) -> None:
        """Scenes find a script by the id in this file."""
        old, new = (f"{script_of(source)}.uid" for source in (old_source, new_source))
        try:
            try:
                disk.rename(self._on_disk(old), self._on_disk(new))
            except PermissionError:  # It cannot wait: Godot gives a new id to a script that has none.
                disk.write_whole(self._on_disk(new), disk.read_file(self._on_disk(old))[0])
                self._spare_uids.append(old)
        except OSError as error:
            hint = f"move it to {short(new)} yourself, so that scenes still find the script"
            self.warnings.append(write_failed(old, "move", error)._replace(hint=hint))

    def _remove_spare(self, uid: str) -> bool:
        """False while it is still held."""
        try:
            if not os.path.lexists(self._on_disk(uid.removesuffix(".uid"))):
                os.unlink(self._on_disk(uid))
        except OSError as error:
            return not isinstance(error, PermissionError)
        return True

    def _has_changed(self, output: str) -> bool:
        before = self._snapshot.scripts.get(output)
        self._snapshot.refresh([output])
        return self._snapshot.scripts.get(output) != before

    def _obstacle(self, output: str, script: Script) -> Diagnostic | None:
        if script.unreadable:
            message = f"cannot read this file, so it is left alone: {script.unreadable}"
            return _about(output, "error", "unreadable-file", message, "check its permissions, or delete it")
        if script.origin is None and not self.adopt:
            message = "gdlisp did not generate this file, so it will not replace it"
            hint = f"`gdlisp sync --adopt` saves it as {name_of(output)}.bak, and generates the new one"
            return _about(output, "error", "foreign-file", message, hint)
        return None

    def _correct_header(self, output: str, origin: str) -> None:
        """For a file that has moved together with its source."""
        script = self._snapshot.scripts.get(output)
        if self._mode != "write" or not script or script.edited or script.origin in (None, origin):
            return
        try:
            body = body_of(disk.read_file(self._on_disk(output))[0])
        except OSError:  # It has just changed, and the next build will see how.
            return
        if hash_body(body) == script.body_hash:
            self._write(output, origin, body, script)

    def _write(self, output: str, origin: str, body: bytes, before: Script | None, is_patient: bool = True) -> None:
        location, data = self._on_disk(output), with_header(origin, body)
        try:
            if origin == output and not os.path.isdir(os.path.dirname(location)):
                os.makedirs(os.path.dirname(location))
            if before and (before.edited or before.origin is None):
                self._note_backup(output, before, disk.write_with_backup(location, data, is_patient))
            else:
                disk.write_whole(location, data, is_patient)
        except OSError as error:
            self.problems[output] = write_failed(output, "write", error)
            self.unwritten[output] = body
            return
        self._snapshot.note_own_write(output, Script(origin, hash_body(body)))
        self.changed.append(output)

    def _note_backup(self, output: str, script: Script, backup: str) -> None:
        name = os.path.basename(backup)
        self._snapshot.backups.add(output.removesuffix(name_of(output)) + name)
        if script.origin is None:
            message = f"the file that was here is saved as {name}"
            self.warnings.append(_about(output, "warning", "adopted-file", message, None))

    def _report_stale(self, output: str, message: str) -> None:
        self.problems[output] = _about(output, "error", "stale-output", message, "run `gdlisp sync`")

    def _on_disk(self, path: str) -> str:
        return on_disk(self._snapshot.root, path)


def is_orphan(output: str, snapshot: Snapshot) -> bool:
    """Whether this file stands where we generated it, and its source is gone. An old runtime library has none."""
    script = snapshot.scripts.get(output)
    source = source_of(output)
    return script is not None and script.origin in (source, output) and source not in snapshot.sources


def write_failed(path: str, verb: str, error: OSError) -> Diagnostic:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    hint = "free some space on the disk" if full else "check that its folder is writable, and that nothing has it open"
    return _about(path, "error", "write-failed", f"cannot {verb} this file: {disk.describe(error)}", hint)


def _flaw(script: Script | None, body_hash: str) -> str | None:
    if script is None:
        return "is missing"
    if script.origin is None:
        return "is being adopted"
    if script.edited:
        return "was edited"
    return None if script.body_hash == body_hash else "is out of date"


def _about(path: str, severity: Severity, code: str, message: str, hint: str | None) -> Diagnostic:
    return Diagnostic(severity, code, message, start_of(path), hint)
