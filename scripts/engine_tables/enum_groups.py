"""Groups the engine's constants into the library's enums, such as `Key:SHIFT`."""

import os

from scripts.engine_tables.dumps import Engine

# Each group: the enums of Godot 3 and of Godot 4 that it holds, and the prefixes that its entries lose.
GROUPS = {
    "Key": (("KeyList", "Key"), ("KEY_",)),
    "KeyMask": (("KeyModifierMask",), ("KEY_MASK_", "KEY_")),
    "Mouse": (("ButtonList", "MouseButton", "MouseButtonMask"), ("BUTTON_", "MOUSE_BUTTON_")),
    "Joy": (("JoystickList", "JoyButton", "JoyAxis"), ("JOY_",)),
    "Corner": (("Corner",), ("CORNER_",)),
    "Margin": (("Margin", "Side"), ("MARGIN_", "SIDE_")),
    "HAlign": (("HAlign", "HorizontalAlignment"), ("HALIGN_", "HORIZONTAL_ALIGNMENT_")),
    "VAlign": (("VAlign", "VerticalAlignment"), ("VALIGN_", "VERTICAL_ALIGNMENT_")),
    "Orientation": (("Orientation",), ()),
    "Err": (("Error",), ("ERR_",)),
    "MethodFlag": (("MethodFlags",), ("METHOD_FLAG_", "METHOD_FLAGS_")),
    "MidiMessage": (("MidiMessageList", "MIDIMessage"), ("MIDI_MESSAGE_",)),
    "Op": (("Variant.Operator",), ("OP_",)),
    "PropertyHint": (("PropertyHint",), ("PROPERTY_HINT_",)),
    "PropertyUsage": (("PropertyUsageFlags",), ("PROPERTY_USAGE_",)),
    "Type": (("Variant.Type",), ("TYPE_",)),
}
OBJECT_GROUPS = {"ConnectFlags": "CONNECT_", "Notification": "NOTIFICATION_"}

Groups = dict[str, dict[str, str]]


def library_groups(engine: Engine) -> Groups:
    groups: Groups = {}
    for group, (enums, prefixes) in GROUPS.items():
        constants = [name for enum in enums for name in engine.global_enums.get(enum, [])]
        groups[group] = _entries(constants, prefixes)
    for group, prefix in OBJECT_GROUPS.items():
        constants = [name for name in engine.classes["Object"]["constants"] if name.startswith(prefix)]
        groups[group] = {entry: f"Object.{name}" for entry, name in _entries(constants, (prefix,)).items()}
    return groups


def godot_4_groups(old: Engine, new: Engine, successors: dict[str, str | None]) -> Groups:
    """The library's groups, with the old entries that live on, and the engine's own enums."""
    groups = library_groups(new)
    for group, entries in library_groups(old).items():
        for entry, constant in entries.items():
            owner, dot, name = constant.rpartition(".")
            if successor := successors.get(name):
                groups[group].setdefault(entry, owner + dot + successor)
    for enum, constants in new.global_enums.items():
        if enum.isidentifier():
            shared = os.path.commonprefix(constants)
            prefixes = next((p for enums, p in GROUPS.values() if enum in enums), ())
            own = _entries(constants, (shared[: shared.rfind("_") + 1],)) | {name: name for name in constants}
            groups[enum] = own | _entries(constants, prefixes) | groups.get(enum, {})
    return groups


def _entries(constants: list[str], prefixes: tuple[str, ...]) -> dict[str, str]:
    entries = {}
    for name in constants:
        entry = next((name.removeprefix(prefix) for prefix in prefixes if name.startswith(prefix)), name)
        entries[entry] = name
        if entry[0].isdigit():
            entries[f"_{entry}"] = name
    return entries
