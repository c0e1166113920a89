"""What a `.tscn` file says of its root node."""

from __future__ import annotations

import re

_SCENE_RESOURCE = re.compile(r'^\[ext_resource (?=.*\bpath="([^"]*)")(?=.*\bid="?([^"\s\]]+))', re.M)
_ROOT_SCRIPT = re.compile(r'^\[node [^\n]*\n(?:(?!\[node )[^\n]*\n)*?script = ExtResource\(\s*"?([^"\s)]+)')


def root_script(scene: str) -> str:
    """The path of the root node's script. It is empty if there is none."""
    start = scene.find("[node ")
    root = _ROOT_SCRIPT.match(scene[start:]) if start >= 0 else None
    if root is None:
        return ""
    return next((path for path, id_ in _SCENE_RESOURCE.findall(scene) if id_ == root[1]), "")
