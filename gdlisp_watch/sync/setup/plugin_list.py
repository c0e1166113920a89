"""Adds a plugin to the list of enabled ones in `project.godot`, and leaves every other character as it is."""

from __future__ import annotations

import re

from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.files.text_file import line_end_of, with_lines
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

_STRING = r'"(?:[^"\\]|\\.)*"'
_COMMENT = r";[^\r\n]*"
_LINE_START = r"(?<![^\r\n])[^\S\r\n]*"
# Strings and comments are matched so that what they hold is passed over.
_LANDMARK = re.compile(
    rf'{_LINE_START}(?:\[ *(?P<section>[^\W\d][^\]\r\n"=,]*?) *\][^\r\n]*|(?P<key>"?enabled"?[^\S\r\n]*=\s*))'
    rf"|{_STRING}|{_COMMENT}",
    re.DOTALL,
)
_LIST = re.compile(rf"(?:\w*StringArray\s*\(|\[)(?P<items>(?:{_STRING}|{_COMMENT}(?=[\r\n])|[\s,])*)[)\]]", re.DOTALL)
_ITEM = re.compile(rf"(?P<string>{_STRING})|{_COMMENT}", re.DOTALL)


def with_plugin_enabled(text: str, name: str, major: int) -> str:
    """`name` is that of the plugin's folder. Raises CompileError if the setting is not a list of strings."""
    entry = f'"res://addons/{name}/plugin.cfg"'
    setting = f"enabled=PackedStringArray({entry})" if major == 4 else f"enabled=PoolStringArray( {entry} )"
    section_end, value_start = _find_setting(text)
    if section_end is None:
        return with_lines(text, ["[editor_plugins]", "", setting])
    if value_start is None:
        return text[:section_end] + 2 * line_end_of(text) + setting + text[section_end:]
    value = _LIST.match(text, value_start)
    if value is None:
        line = len(re.split(r"\r\n?|\n", text[:value_start]))
        hint = f"write it as `{setting}`, or delete the line"
        span = Span(PROJECT_FILE, line, 1, line, len("enabled") + 1)
        raise CompileError("bad-project-file", "the enabled plugins are not a list of strings", span, hint)
    items = [item for item in _ITEM.finditer(text, *value.span("items")) if item["string"]]
    # Up to Godot 3.2, the list held the folders' names.
    if any(item["string"] in (entry, f'"{name}"') for item in items):
        return text
    place, addition = (items[-1].end(), f", {entry}") if items else (value.start("items"), entry)
    return text[:place] + addition + text[place:]


def _find_setting(text: str) -> tuple[int | None, int | None]:
    """Where the section's heading ends, and where the value starts. Of two values, Godot takes the last."""
    section, section_end, value_start = "", None, None
    for landmark in _LANDMARK.finditer(text):
        section = landmark["section"] or section
        if section == "editor_plugins" and landmark["section"]:
            section_end = landmark.end()
        elif section == "editor_plugins" and landmark["key"]:
            value_start = landmark.end()
    return section_end, value_start
