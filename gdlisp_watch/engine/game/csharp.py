"""The global class that a C# file declares."""

from __future__ import annotations

import re

_NOT_CODE = r'(?s)//[^\n]*|/\*.*?(?:\*/|\Z)|@"(?:[^"]|"")*"?|"(?:[^"\\\n]|\\.)*"?' + r"|'(?:[^'\\\n]|\\.)'"
_LANDMARK = r"[\[,]\s*(?:Godot\.)?(GlobalClass)(?:Attribute)?\b|\bclass\s+@?(\w+)"


def global_class(path: str, text: str) -> str | None:
    """Godot takes only the class that is named like its file."""
    if "GlobalClass" not in text:
        return None
    name, is_marked = path.rpartition("/")[2].removesuffix(".cs"), False
    for match in re.finditer(_LANDMARK, re.sub(_NOT_CODE, " ", text)):
        if is_marked and match[2] == name:
            return name
        is_marked = bool(match[1])
    return None
