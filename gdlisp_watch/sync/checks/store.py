"""The checks' results on disk. The file is whole in itself, so an old one costs time and never gives a wrong answer.

It has two lines, each after its checksum. A build with nothing to do decodes only the first.
"""

import json
from typing import Any, NamedTuple
from zlib import crc32

from gdlisp_watch.core.json_text import to_json
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.state_folder import CHECKS_FILE, write_state_file
from gdlisp_watch.sync.paths import on_disk
from gdlisp_watch.sync.plan.records import decode_diagnostic
from gdlisp_watch.syntax.diagnostics import Diagnostic


class Stored(NamedTuple):
    inputs: str
    """The digest of every file's version."""
    answers: dict[str, Any]
    findings: dict[str, list[Diagnostic]]
    details: bytes
    """Each file's version and tags, and the keys that its checks asked for."""


def load(root: str, premise: str) -> Stored | None:
    try:
        lines = read_file(on_disk(root, CHECKS_FILE))[0].split(b"\n")
        head, details = (line[8:] for line in lines if line[:8] == b"%08x" % crc32(line[8:]) and line[8:])
        stored_premise, inputs, answers, findings = json.loads(head)
        if stored_premise != premise:
            return None
        decoded = {file: [decode_diagnostic(*each) for each in found] for file, found in findings.items()}
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return None
    return Stored(inputs, answers, decoded, details)


def save(root: str, premise: str, stored: Stored) -> None:
    """Raises OSError."""
    lines = to_json([premise, *stored[:3]]).encode(), stored.details
    write_state_file(root, CHECKS_FILE, b"".join(b"%08x%b\n" % (crc32(line), line) for line in lines))
