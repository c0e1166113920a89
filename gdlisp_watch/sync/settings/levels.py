"""What becomes of a warning: its level in `gdlisp.toml`, and the comment that silences one line."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.text import decode

LEVELS = ("off", "warn", "error")
_CODES = """adopted-file argument-count assignment-as-test bad-call bad-format bad-handler bad-modifier
    bad-parameters comma-at-field edited-output godot3-name macro-output misplaced-type misspelled-callback
    missing-handler missing-resource missing-script not-a-function not-a-resource not-ready read-only state-not-saved
    stray-output unknown-action unknown-animation
    unknown-member unknown-node unknown-signal wrong-count wrong-type"""
WARNINGS = _CODES.split()
_DIRECTIVE = r'(?s)"(?:\\.|[^"\\])*"|#\\\\?.|#\|.*?\|#|;+[ \t]*gdlisp:[ \t]*ignore\b(?P<codes>[^\n]*)|;[^\n]*'


def apply_levels(
    diagnostics: Iterable[Diagnostic], levels: Mapping[str, str], text_of: Callable[[str], bytes | None]
) -> list[Diagnostic]:
    """An error stays what it is."""
    kept = []
    for each in diagnostics:
        if each.severity == "warning":
            level, data = levels.get(each.code, "warn"), text_of(each.span.file)
            codes = _silenced(data).get(each.span.line) if data and b"gdlisp:" in data else None
            if level == "off" or (codes is not None and (not codes or each.code in codes)):
                continue
            each = each._replace(severity="error") if level == "error" else each
        kept.append(each)
    return kept


@lru_cache(maxsize=256)
def _silenced(data: bytes) -> dict[int, list[str]]:
    """The codes for each line; none means all. A comment that stands alone speaks of the next line of code."""
    try:
        text = decode(data, "")
    except CompileError:
        return {}
    lines, silenced, number, counted = text.split("\n"), {}, 1, 0
    for match in re.finditer(_DIRECTIVE, text):
        if match["codes"] is not None:
            number, counted = number + text.count("\n", counted, match.start()), match.start()
            line = number
            while line < len(lines) and lines[line - 1].lstrip().startswith(";"):
                line += 1
            words = re.findall(r"[\w-]+", re.split(r"[:;(]| -+ ", match["codes"])[0])
            silenced[line] = [word for word in words if "-" in word]
    return silenced
