"""Finds Godot 4's name for each global name of Godot 3 that it lacks."""

import re
from pathlib import Path

from scripts.engine_tables.dumps import Engine
from tests.support.godot import run_godot, write_project

# What the engine's converter leaves alone. A rule counts only where its result exists in Godot 4.
RULES = (
    (r"(.+)", r"\g<1>3D"),
    (r"(\w+)2(\w+)", r"\1_to_\2"),
    (r"BUTTON_(MASK_)(XBUTTON\d)", r"MOUSE_BUTTON_\1MB_\2"),
    (r"BUTTON_(.+)", r"MOUSE_BUTTON_\1"),
    (r"MARGIN_(.+)", r"SIDE_\1"),
    (r"HALIGN_(.+)", r"HORIZONTAL_ALIGNMENT_\1"),
    (r"VALIGN_(.+)", r"VERTICAL_ALIGNMENT_\1"),
    (r"JOY_(?:XBOX_)?(.+)", r"JOY_BUTTON_\1"),
)
RENAMED = {
    "File": "FileAccess",
    "FuncRef": "Callable",
    "funcref": "Callable",
    "JavaScript": "JavaScriptBridge",
    "Particles": "GPUParticles3D",
    "WebSocketClient": "WebSocketPeer",
    "WebSocketServer": "WebSocketPeer",
    "decimals": "step_decimals",
    "parse_json": "JSON",
    "rand_seed": "rand_from_seed",
    "CONNECT_ONESHOT": "CONNECT_ONE_SHOT",
    "KEY_MASK_CMD": "KEY_MASK_CMD_OR_CTRL",
    "PROPERTY_USAGE_NOEDITOR": "PROPERTY_USAGE_NO_EDITOR",
    "SPKEY": "KEY_SPECIAL",
    "JOY_INVALID_OPTION": "JOY_BUTTON_INVALID",
    "JOY_SELECT": "JOY_BUTTON_BACK",
    "JOY_L": "JOY_BUTTON_LEFT_SHOULDER",
    "JOY_R": "JOY_BUTTON_RIGHT_SHOULDER",
    "JOY_L3": "JOY_BUTTON_LEFT_STICK",
    "JOY_R3": "JOY_BUTTON_RIGHT_STICK",
    "JOY_ANALOG_LX": "JOY_AXIS_LEFT_X",
    "JOY_ANALOG_LY": "JOY_AXIS_LEFT_Y",
    "JOY_ANALOG_RX": "JOY_AXIS_RIGHT_X",
    "JOY_ANALOG_RY": "JOY_AXIS_RIGHT_Y",
    "JOY_ANALOG_L2": "JOY_AXIS_TRIGGER_LEFT",
    "JOY_ANALOG_R2": "JOY_AXIS_TRIGGER_RIGHT",
}
# Godot 3 has several names for each button and axis of a gamepad. Those of one value share a successor.
SYNONYMS = (r"JOY_(AXIS_\d+|ANALOG_\w+)", r"JOY_(?!AXIS|ANALOG|VR|OPENVR|OCULUS|BUTTON_MAX)\w+")


def find_successors(old: Engine, new: Engine, scratch: Path) -> dict[str, str | None]:
    """Each global name that only Godot 3 has, with its new name if there is one."""
    known = new.global_names() | set(new.classes["Object"]["constants"])
    gone = sorted((old.global_names() | set(old.classes["Object"]["constants"])) - known)
    converted = _convert(gone, old, scratch)
    found = {name: next((each for each in _candidates(name, converted[name]) if each in known), None) for name in gone}
    for pattern in SYNONYMS:
        family = [name for name in gone if re.fullmatch(pattern, name)]
        by_value = {old.constants[name]: found[name] for name in family if found[name]}
        found |= {name: by_value.get(old.constants[name]) for name in family}
    return found


def _candidates(name: str, converted: str) -> list[str]:
    by_rule = [match.expand(result) for pattern, result in RULES if (match := re.fullmatch(pattern, name))]
    return [RENAMED.get(name, ""), converted, *by_rule]


def _convert(names: list[str], old: Engine, project: Path) -> dict[str, str]:
    """What the engine's own project converter makes of each name."""
    write_project(project, 3)
    script = project / "names.gd"
    script.write_text("".join(f"\tvalue = {name}{'(a)' * (name in old.functions)}\n" for name in names))
    run_godot(4, project, "--convert-3to4", seconds=300)
    converted = dict(zip(names, re.findall(r"value = (\w+)", script.read_text()), strict=True))
    # The converter also writes Node3D as a placeholder, for classes that were never nodes.
    return {name: "" if new == "Node3D" and old.parents[name] != "Node" else new for name, new in converted.items()}
