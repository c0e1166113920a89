"""The input actions that every project has."""

from __future__ import annotations

_COMMON = "accept select cancel focus_next focus_prev left right up down page_up page_down home end"
_GODOT_4 = "cut copy paste undo redo menu close_dialog focus_mode unicode_start swap_input_direction"
_FAMILIES = ("ui_text_", "ui_graph_", "ui_filedialog_", "ui_colorpicker_", "ui_accessibility_")
"""Godot 4's controls have dozens, and each release adds some."""


def built_in_actions(major: int) -> list[str]:
    """Those that games use."""
    return [f"ui_{name}" for name in f"{_COMMON} {_GODOT_4 if major == 4 else ''}".split()]


def is_built_in_action(name: str, major: int) -> bool:
    return name in built_in_actions(major) or (major == 4 and name.startswith(_FAMILIES))
