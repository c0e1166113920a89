"""The backups of generated files that a person had edited."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gdlisp_watch.core.paths import source_of
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.header import inspect_script
from gdlisp_watch.sync.paths import name_of, on_disk, short
from gdlisp_watch.syntax.diagnostics import Diagnostic
from gdlisp_watch.syntax.spans import start_of


def is_backup_name(name: str) -> bool:
    return ".gd.bak" in name and re.fullmatch(r"[^.].*\.gd\.bak[0-9]*", name, re.DOTALL) is not None


def edited_outputs(root: str, backups: Iterable[str]) -> list[Diagnostic]:
    """A warning for each that still exists. The backup of a hand-written script is not one of these."""
    warnings = []
    for backup in sorted(set(backups)):
        output = backup.rpartition(".")[0]
        try:
            script = inspect_script(read_file(on_disk(root, backup))[0], source_of(output))
        except OSError:
            continue
        if script.origin and script.edited:
            message = (
                f"this generated file was edited by hand or by a merge; that version is saved as {name_of(backup)}"
            )
            step = f"make your changes in {short(source_of(output))}, then " if script.origin.endswith(".lisp") else ""
            hint = f"{step}delete {name_of(backup)}"
            warnings.append(Diagnostic("warning", "edited-output", message, start_of(output), hint))
    return warnings
