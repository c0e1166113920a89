"""Which Godot we compile for."""

from typing import NamedTuple

ENGINE_FILE = "res://gdlisp.engine"


class Target(NamedTuple):
    major: int
    minor: int
    differences: str = ""
    """The text of the project's `gdlisp.engine`, for `api_for`."""


GODOT_3 = Target(3, 6)
GODOT_4 = Target(4, 5)
"""The oldest Godot 4 that we support, and the one assumed when a project does not say."""
