"""Removes what the build generated."""

from __future__ import annotations

import os
from contextlib import suppress

from gdlisp_watch.core.paths import source_of
from gdlisp_watch.sync.files.backups import edited_outputs
from gdlisp_watch.sync.files.outputs import Outputs, is_orphan, write_failed
from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.sync.files.state_folder import remove_state_folder
from gdlisp_watch.sync.files.status import Report
from gdlisp_watch.sync.paths import STATE_FOLDER, on_disk
from gdlisp_watch.sync.settings.config import load_settings, module_filter


def clean(root: str) -> Report:
    """Leaves the output of an excluded source, which no build would bring back. Raises CompileError."""
    config = load_settings(root).config
    is_wanted = module_filter(config)
    snapshot = Snapshot(root)
    snapshot.track_runtime(config.runtime)
    snapshot.scan()
    outputs = Outputs(snapshot, "write")
    for output in sorted(snapshot.scripts):
        source = source_of(output)
        if (
            output == config.runtime
            or is_orphan(output, snapshot)
            or (source in snapshot.sources and is_wanted(source))
        ):
            outputs.remove(output)
        else:
            outputs.report_if_stray(output)
    for leftover in snapshot.listing.leftovers:
        with suppress(OSError):
            os.unlink(on_disk(root, leftover))
    diagnostics = [*outputs.problems.values(), *edited_outputs(root, snapshot.backups)]
    try:
        remove_state_folder(root)
    except OSError as error:
        diagnostics.append(write_failed(STATE_FOLDER, "remove", error))
    return Report(0, 0, {}, outputs.changed, diagnostics)
