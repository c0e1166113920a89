"""The tags that say what code does while the game runs, and those of the files whose code we only skim."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gdlisp_watch.analyze.likely.facts import Tag
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import resolve
from gdlisp_watch.engine.game.words import STRING

ADDERS = {
    "set_name": Tag.NAMES,
    "add_action": Tag.ACTION,
    "add_user_signal": Tag.SIGNAL,
    "add_animation": Tag.ANIMATION,
}
"""The engine's methods that make something which no file shows. The first argument is its name."""
CHANGERS = {
    **dict.fromkeys(("add_animation_library", "set_sprite_frames", "sprite_frames", "frames"), Tag.ANIMATION + Tag.ANY),
    **dict.fromkeys(("set_script", "script"), Tag.SCRIPTS),
    "reparent": Tag.NAMES + Tag.ANY,
}
"""The methods and fields that do so without a name."""
BARE_CALLBACKS = frozenset(
    ("ready", "process", "physics_process", "input", "unhandled_input", "enter_tree", "exit_tree", "draw")
)
_LONGEST_NAME = 200
_DECLARED = r"\b(?:func|var|const|signal|enum|class)[ \t]+(\w+)"
_ASSIGNED = r"(?:\.|\n[ \t]+)(\w+)[ \t]*=(?!=)"
_ADDED = rf"""\b({"|".join(ADDERS)}|name(?=[ \t]*=[^=]))[ \t]*[(=]\s*(?:&?["']([^"'\n]*)["'](?=[ \t]*[,)\n]))?"""
_CHANGED = rf"(?<!var )\b({'|'.join(CHANGERS)})[ \t]*(?:\(|=(?!=))"
_EMITTED = r"""\b(\w+)\.emit(?:\(\s*[^\s)]|\.)|emit_signal\W+(\w+)["']\s*,"""
_HANDLED = r"""\b(\w+)\.connect\(\s*[^\s&"']|connect\(\s*&?["'](\w+)|await [\w.]*?(\w+)\s"""


def could_be_callback(name: str) -> bool:
    return (name.startswith("_") and not name.startswith(("_on_", "__"))) or name in BARE_CALLBACKS


def tags_of_names(strings: Iterable[str]) -> set[str]:
    """For the strings in some code, which may name a scene or a method."""
    return {
        (Tag.CALLS if could_be_callback(text) else Tag.LOADS) + text
        for text in strings
        if len(text) < _LONGEST_NAME
        and (text.endswith(".tscn") or text.startswith("uid://") or could_be_callback(text))
    }


def script_tags(path: str, text: str) -> set[str]:
    """By patterns, since every hand-written script is asked. A tag too many only costs a warning."""
    strings = {each.strip("\"'") for each in re.findall(rf"(?s)#[^\n]*|({STRING})", text) if len(each) < _LONGEST_NAME}
    declared = set(re.findall(_DECLARED, text))
    declared.update(word for body in re.findall(r"enum\s*\{([^{}]*)", text) for word in re.findall(r"\w+", body))
    tags = {Tag.HAS + name for name in declared} | tags_of_names(strings)
    tags.update(Tag.SETS + name for name in re.findall(_ASSIGNED, text))
    tags.update(Tag.CALLS + name for name in re.findall(r"(?<!func )\b\w+", text) if could_be_callback(name))
    tags.update(Tag.EXTENDS + name for name in re.findall(r"extends\s+(\w+)", text))
    tags.update(Tag.EMITS + (one or other) for one, other in re.findall(_EMITTED, text))
    tags.update(Tag.HANDLES + "".join(names) for names in re.findall(_HANDLED, text))
    tags.update(Tag.MAKES + name for name in re.findall(r"\b([A-Z]\w*)\.new\(", text))
    for each in strings:
        if each.endswith((".gd", ".tscn")) and (found := beside(path, each)):
            tags.add((Tag.EXTENDS if each.endswith(".gd") else Tag.LOADS) + found)
    tags.update(CHANGERS[name] for name in re.findall(_CHANGED, text))
    for match in re.finditer(_ADDED, text):
        tag = ADDERS.get(match[1], Tag.NAMES)
        if match[2] is not None:
            tags.add(tag + match[2])
        else:
            tags.update(tag + each for each in (Tag.ANY, *(strings if tag == Tag.ACTION else ())))
    return tags


def word_tags(text: str) -> set[str]:
    """For a module with errors, a C# file or a built-in script."""
    words = {normalize(word) for word in re.findall(r"[\w?>-]+", text) if len(word) < _LONGEST_NAME}
    return {Tag.WORD + word for word in words}


def beside(file: str, written: str) -> str | None:
    """A path that a file holds, which may be relative to it."""
    return resolve(written if "://" in written else f"{file.rpartition('/')[0]}/{written}")
