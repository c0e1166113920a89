"""The engine's own descriptions, kept in the cache: a line for each class, with a tab before its JSON."""

from __future__ import annotations

import json
import re
from functools import lru_cache

from gdlisp_watch.engine.declarations import Row
from gdlisp_watch.sync.files.disk import Stamp, current_stamp, read_file
from gdlisp_watch.sync.files.state_folder import HELP_FILE, write_state_file
from gdlisp_watch.sync.paths import on_disk

_PARENT = "^"
_MEMBERS = ("methods", "properties", "members", "signals", "constants")
_STYLES = {"b": "**", "i": "*", "kbd": "`", "br": "\n", "lb": "\\[", "rb": "\\]"}
_REFERENCES = "method|member|signal|constant|enum|param|annotation|constructor|operator|theme_item"
_MARKUP = re.compile(
    r"\[csharp\b.*?\[/csharp\]\n?"
    r"|\[(?:codeblock|gdscript)\b[^\]]*\]\n?(?P<block>.*?)\n?\[/(?:codeblock|gdscript)\]"
    r"|\[code\b[^\]]*\](?P<code>.*?)\[/code\]"
    rf"|\[(?:(?:{_REFERENCES}) |(?=[A-Z@]|(?:int|float|bool)\]))(?P<name>[^\]\n]+)\]"
    r"|\[/?(?P<tag>[a-z_]+)(?:[= ][^\]\n]*)?\]"
    r"|(?P<special>[*_<`\\])|(?P<end>\n)",
    re.DOTALL,
)


def store_descriptions(root: str, dump: Row) -> None:
    scope = {"methods": dump["utility_functions"], "constants": dump["global_constants"], "enums": dump["global_enums"]}
    owners = [{"name": "", **scope}, *dump["builtin_classes"], *dump["classes"]]
    lines = (f"\n{owner['name']}\t{json.dumps(_descriptions(owner))}" for owner in owners)
    write_state_file(root, HELP_FILE, "".join(lines).encode() + b"\n")


def description(root: str, owner: str, member: str = "") -> str | None:
    """Markdown about a class or a type, or its member, inherited or not. The owner of a global name is ""."""
    location = on_disk(root, HELP_FILE)
    row = _row(location, current_stamp(location), owner)
    if member in row:
        return _MARKUP.sub(_as_markdown, row[member]).strip()
    return description(root, row[_PARENT], member) if member and _PARENT in row else None


def _descriptions(owner: Row) -> dict[str, str]:
    entries = [entry for enum in owner.get("enums", []) for entry in enum["values"]]
    members = [*entries, *(each for kind in _MEMBERS for each in owner.get(kind, []))]
    texts = {each["name"]: each.get("description") for each in members}
    texts |= {"": owner.get("description") or owner.get("brief_description"), _PARENT: owner.get("inherits")}
    return {name: text for name, text in texts.items() if text}


@lru_cache(32)
def _row(location: str, stamp: Stamp | None, owner: str) -> dict[str, str]:
    try:
        data = read_file(location)[0]
        start = data.index(key := f"\n{owner}\t".encode()) + len(key)
        return {name: str(text) for name, text in dict(json.loads(data[start : data.index(b"\n", start)])).items()}
    except (OSError, ValueError, TypeError):
        return {}


def _as_markdown(found: re.Match[str]) -> str:
    if found["block"] is not None:
        return f"\n```gdscript\n{found['block']}\n```\n"
    if text := found["code"] or found["name"]:
        return f"`{text}`"
    if found["special"]:
        return "\\" + found["special"]
    return "\n\n" if found["end"] else _STYLES.get(found["tag"], "")
