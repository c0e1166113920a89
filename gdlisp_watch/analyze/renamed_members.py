"""The much-used methods and fields of Godot 3 that Godot 4 names otherwise."""

from __future__ import annotations

RENAMED = {
    "instance": "instantiate",
    "empty": "is_empty",
    "remove": "remove_at",
    "invert": "reverse",
    "linear_interpolate": "lerp",
    "clamped": "limit_length",
    "tangent": "orthogonal",
    "find_last": "rfind",
    "plus_file": "path_join",
    "is_valid_integer": "is_valid_int",
    "change_scene": "change_scene_to_file",
    "change_scene_to": "change_scene_to_packed",
    "find_node": "find_child",
    "is_a_parent_of": "is_ancestor_of",
    "raise": "move_to_front",
    "update": "queue_redraw",
    "get_world": "get_world_3d",
    "filename": "scene_file_path",
    "pause_mode": "process_mode",
    "translation": "position",
    "rect_position": "position",
    "rect_global_position": "global_position",
    "rect_size": "size",
    "rect_scale": "scale",
    "rect_min_size": "custom_minimum_size",
    "hint_tooltip": "tooltip_text",
    "scancode": "keycode",
    "cast_to": "target_position",
}
MOVED_TO_TIME = ("get_ticks_msec", "get_ticks_usec")
"""Methods of `OS`."""
