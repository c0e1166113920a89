"""Reads and checks `gdlisp.toml`."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import tomli

from gdlisp_watch.engine.game.project_file import require_supported
from gdlisp_watch.engine.target import GODOT_3, GODOT_4, Target
from gdlisp_watch.sync.paths import CONFIG_FILE, RES
from gdlisp_watch.sync.settings.config import Config, matcher
from gdlisp_watch.sync.settings.levels import LEVELS, WARNINGS
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.spans import Span, start_of
from gdlisp_watch.syntax.text import decode

_STRING_OR_COMMENT = r'''(?s)("""(?:\\.|.)*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)'''


class _WrongValue(Exception):
    """Holds what the value must be, and an example."""


def read_config(data: bytes) -> Config:
    text = _with_plain_spaces(decode(data, CONFIG_FILE))
    try:
        table = tomli.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(str(error), text) from None
    values = {}
    for key, value in table.items():
        if key not in _READERS:
            near = nearest(key, _READERS)
            hint = f"did you mean `{near}`?" if near else f"the keys are {', '.join(f'`{k}`' for k in _READERS)}"
            raise CompileError("unknown-config-key", f"there is no setting `{key}`", _span_of(key, text), hint)
        if key == "warnings" and isinstance(value, dict):
            _check_levels(value, text)
        try:
            values[key] = _READERS[key](value)
        except _WrongValue as error:
            wanted, example = error.args
            hint = f"for example, `{key} = {example}`"
            raise CompileError("bad-config", f"`{key}` must be {wanted}", _span_of(key, text), hint) from None
    config = Config(**values)
    if config.target:
        require_supported(config.target, _span_of("target", text))
    return config


def _patterns(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(pattern, str) for pattern in value):
        raise _WrongValue("a list of patterns", '["drafts/", "*.old.lisp"]')
    patterns = tuple(re.sub(r"^(!?)(?:res://|\./)", r"\1/", pattern) for pattern in value)
    try:
        if any(re.search(r"\\[\w]|\\\*\*|\\\*\.", pattern) for pattern in patterns):
            raise ValueError
        matcher(patterns)
    except (ValueError, re.error):
        raise _WrongValue("patterns as in .gitignore, with `/` between folders", '["drafts/*.lisp"]') from None
    return patterns


def _target(value: object) -> Target:
    match = re.fullmatch(r"([34])(?:\.([0-9]{1,4})(?:\.[0-9]+)?)?", str(value).strip())
    if not match:
        raise _WrongValue("a version of Godot 4 or Godot 3", '"4.5"')
    if match[1] == "3":
        return GODOT_3
    return Target(4, int(match[2])) if match[2] else GODOT_4


def _runtime(value: object) -> str:
    path = value.removeprefix(RES) if isinstance(value, str) else ""
    odd_part = any(not part or part.startswith(".") for part in path.split("/"))
    if odd_part or not path.endswith(".gd") or not path.isprintable() or "\\" in path or ":" in path:
        raise _WrongValue(
            "the path of a `.gd` file inside the project, outside hidden folders", '"res://lib/GDLisp.gd"'
        )
    return RES + path


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise _WrongValue("`true` or `false`", "true")
    return value


def _count(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < 1:
        raise _WrongValue("a whole number above 0", "10_000_000")
    return value


def _table(value: object) -> dict[str, str]:
    if not isinstance(value, dict):
        raise _WrongValue("a table of levels", '{ unknown-node = "error" }')
    return value


def _check_levels(levels: dict[str, object], text: str) -> None:
    for code, level in levels.items():
        if code not in WARNINGS:
            near = nearest(code, WARNINGS)
            hint = f"did you mean `{near}`?" if near else "the code of each warning stands below its message"
            if code in _READERS:
                hint = "move this setting above the line `[warnings]`"
            raise CompileError("unknown-config-key", f"there is no warning `{code}`", _span_of(code, text), hint)
        if level not in LEVELS:
            message = f'the level of `{code}` must be "off", "warn" or "error"'
            raise CompileError("bad-config", message, _span_of(code, text), f'for example, `{code} = "off"`')


_READERS: dict[str, Callable[[object], Any]] = {
    "include": _patterns,
    "exclude": _patterns,
    "target": _target,
    "runtime": _runtime,
    "poll": _flag,
    "macro_budget": _count,
    "warnings": _table,
}


def _with_plain_spaces(text: str) -> str:
    """Text pasted from a web page has non-breaking spaces, which TOML does not count as spaces."""
    if text.isascii():
        return text
    parts = re.split(_STRING_OR_COMMENT, text)
    parts[::2] = [re.sub(r"[^\S\n\t]|[\u200b\ufeff]", " ", part) for part in parts[::2]]
    return "".join(parts)


def _syntax_error(report: str, text: str) -> CompileError:
    lines = text.split("\n")
    reason, _, place = report.partition(" (at ")
    numbers = re.findall(r"\d+", place)
    line, column = map(int, numbers) if numbers else (len(lines), len(lines[-1]) + 1)
    span = Span(CONFIG_FILE, line, column, line, column + 1)
    if lines[line - 1].startswith(("<<<<<<<", "=======", ">>>>>>>")):
        hint = "resolve the conflict, and delete the marker lines"
        return CompileError("bad-config", "this file holds a merge conflict marker", span, hint)
    if curly := re.search("[“”„‘’]", lines[line - 1]):
        span = span._replace(column=curly.start() + 1, end_column=curly.end() + 1)
        return CompileError("bad-config", f"`{curly[0]}` is a curly quote", span, 'write a straight `"`')
    return CompileError("bad-config", f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}", span)


def _span_of(key: str, text: str) -> Span:
    for line, content in enumerate(text.split("\n"), 1):
        if match := re.match(rf"""[\s\[]*["']?({re.escape(key)})["']?\s*[=.\]]""", content):
            return Span(CONFIG_FILE, line, match.start(1) + 1, line, match.end(1) + 1)
    return start_of(CONFIG_FILE)
