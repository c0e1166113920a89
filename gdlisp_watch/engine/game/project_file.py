"""Reads what the compiler needs from `project.godot`, and from the `override.cfg` beside it."""

import re
from contextlib import suppress
from typing import NamedTuple

from gdlisp_watch.engine.target import GODOT_3, GODOT_4, Target
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span, start_of
from gdlisp_watch.syntax.text import decode

PROJECT_FILE = "res://project.godot"
OVERRIDE_FILE = "res://override.cfg"

# A string may run over several lines, and hold anything that looks like a key or a section.
_PIECE = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*")|(?P<comment>;[^\n]*)|[^";\n]+|.', re.DOTALL)
_CONFLICT_MARKERS = ("<<<<<<<", "=======", ">>>>>>>")


class ProjectFile(NamedTuple):
    target: Target
    autoloads: dict[str, str]
    """The path or the uid of each autoload that is enabled as a global name."""
    autoload_lines: dict[str, tuple[str, int]]
    """The file and the line of each."""
    actions: tuple[str, ...]
    """Those of the input map, without the engine's own."""
    sets_warnings: bool


class _Setting(NamedTuple):
    value: str
    span: Span


def read_project_file(data: bytes, target: Target | None = None, override: bytes = b"") -> ProjectFile:
    """`target`, when given, stands in for the one that the file names."""
    settings = _read_settings(decode(data, PROJECT_FILE))
    target = target or _read_target(settings)
    with suppress(CompileError):  # Godot too starts without an override that it cannot read.
        overrides = _read_settings(decode(override, OVERRIDE_FILE))
        settings |= {
            key: _Setting(value, span._replace(file=OVERRIDE_FILE)) for key, (value, span) in overrides.items()
        }
    autoloads = {name: value[2:-1] for name, value in _under(settings, "autoload/") if value.startswith('"*')}
    # A name may end in a feature, as in `jump.mobile`.
    actions = {each for name, _ in _under(settings, "input/") for each in (name, name.partition(".")[0])}
    lines = {name: settings[f"autoload/{name}"].span[:2] for name in autoloads}
    return ProjectFile(
        target, autoloads, lines, tuple(sorted(actions)), bool(_under(settings, "debug/gdscript/warnings/"))
    )


def _under(settings: dict[str, _Setting], prefix: str) -> list[tuple[str, str]]:
    return [(key.removeprefix(prefix), setting.value) for key, setting in settings.items() if key.startswith(prefix)]


def require_supported(target: Target, span: Span) -> Target:
    if target.major == 4 and target < GODOT_4:
        message = f"this project is for Godot 4.{target.minor}, and gdlisp needs Godot 4.{GODOT_4.minor} or later"
        hint = "the generated code uses what 4.5 added to GDScript: open the project in a newer Godot, and save it"
        raise CompileError("unsupported-godot", message, span, hint)
    return target


def _read_target(settings: dict[str, _Setting]) -> Target:
    version = settings.get("/config_version")
    if version is None:
        message = "there is no `config_version`, so the project's Godot version is unknown"
        hint = "add `config_version=5` at the top for Godot 4, or `config_version=4` for Godot 3"
        raise CompileError("bad-project-file", message, start_of(PROJECT_FILE), hint)
    if version.value == "4":
        return GODOT_3
    if version.value != "5":
        message = f"`config_version={version.value}` is not that of a Godot that gdlisp supports"
        raise CompileError("unsupported-godot", message, version.span, "5 means Godot 4, and 4 means Godot 3")
    features = settings.get("application/config/features")
    if features and (minor := re.search(r'"\s*4\.(\d{1,4})(?:\.\d+)?\s*"', features.value)):
        return require_supported(Target(4, int(minor[1])), features.span)
    return GODOT_4


def _read_settings(text: str) -> dict[str, _Setting]:
    """Each `section/key`, with its value as written."""
    settings = {}
    section = ""
    for line, span in _statements(text):
        if line.startswith(_CONFLICT_MARKERS):
            hint = "resolve the conflict, and delete the marker lines"
            raise CompileError("bad-project-file", "this file holds a merge conflict marker", span, hint)
        key, equals, value = line.partition("=")
        if equals:
            name = key.strip().strip('"')
            if "\\" in name:
                from gdlisp_watch.engine.game.sections import text_in

                name = text_in(key)
            settings[f"{section}/{name}"] = _Setting(value.strip(), span)
        elif line.startswith("[") and line.endswith("]"):
            section = line[1:-1].strip()
    return settings


def _statements(text: str) -> list[tuple[str, Span]]:
    """The lines without comments, joined where a string or a bracket runs on."""
    statements = []
    pieces: list[str] = []
    first_line = line = 1
    depth = 0
    for match in _PIECE.finditer(text + "\n"):
        piece = match[0]
        if piece == "\n" and (depth <= 0 or text.startswith(_CONFLICT_MARKERS, match.end())):
            statement = "".join(pieces)
            width = len(statement.partition("\n")[0])
            statements.append((statement.strip(), Span(PROJECT_FILE, first_line, 1, first_line, width + 1)))
            pieces, depth, first_line = [], 0, line + 1
        elif match.lastgroup == "string":
            pieces.append(piece)
        elif match.lastgroup is None:
            _refuse_bad_quotes(piece, text, match.start(), line)
            depth += sum(map(piece.count, "([{")) - sum(map(piece.count, ")]}"))
            pieces.append(piece)
        line += piece.count("\n")
    if pieces:
        span = Span(PROJECT_FILE, first_line, 1, first_line, 2)
        raise CompileError("bad-project-file", "a bracket in this setting is never closed", span)
    return statements


def _refuse_bad_quotes(piece: str, text: str, offset: int, line: int) -> None:
    for quote in '"“”„':
        if quote in piece:
            column = offset + piece.index(quote) - text.rfind("\n", 0, offset)
            span = Span(PROJECT_FILE, line, column, line, column + 1)
            if quote == '"':
                raise CompileError("bad-project-file", "this string is never closed", span)
            raise CompileError("bad-project-file", f"`{quote}` is a curly quote", span, 'write a straight `"`')
