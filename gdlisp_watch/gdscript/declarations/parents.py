"""What follows `extends`."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import quote
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit


def parent_text(unit: Unit, home: Home, body: t.Class) -> str:
    node, parent = body.parent, home.type.parent
    if isinstance(node, t.EngineValue):
        return node.name
    address = parent.address if isinstance(parent, ScriptClass) else unit.layout.address_of(node)
    path, *inner = address or [unit.script_path]
    if path == unit.script_path and inner:
        # A class sees the members of those around it.
        around = home.type.address[1:-1]
        shared = next((count for count in range(len(inner) - 1, 0, -1) if (*inner[:count],) == around[:count]), 0)
        return ".".join(inner[shared:])
    if path == unit.expander.options.runtime_path:
        unit.ignore("missing_tool")
    elif inner and unit.api.major == 3:
        unit.script_constant(path)  # An inner class does not keep its script alive, and needs its constants.
    return ".".join([quote(path), *inner])
