"""Lisp names to GDScript identifiers, and back for messages."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from gdlisp_watch.engine.table import Table

_COMMON_KEYWORDS = """_ and as assert break breakpoint class class_name const continue elif else enum extends false for
    func if in is match not null or pass preload return self signal static true var void while yield PI TAU INF NAN"""
KEYWORDS = {
    3: frozenset(
        f"""{_COMMON_KEYWORDS} export master mastersync onready puppet puppetsync remote remotesync setget slave sync
        tool""".split()
    ),
    4: frozenset(f"{_COMMON_KEYWORDS} await namespace super trait when".split()),
}
# The engine has members of these names, such as `String.match` and `Vector2.INF`, and takes them after a dot.
_MEMBER_WORDS = frozenset(("match", "sync", "INF"))

_PUNCTUATION = {
    "~": "tilde", "+": "plus", "=": "eq", "\\": "backslash", "/": "slash", "!": "bang", "%": "percent", "^": "caret",
    "&": "amp", "*": "star", "<": "lt", ">": "gt", "?": "query", ".": "dot",
}  # fmt: skip
_LISP_OPERATORS = {
    "%": "mod", "==": "=", "!=": "/=", "in": "member?", "&": "bit-and", "|": "bit-or", "^": "bit-xor", "~": "bit-not",
    "<<": "shift-left", ">>": "shift-right",
}  # fmt: skip
_GENSYM_COUNT = re.compile(r"#\w+\Z")


@lru_cache(maxsize=2048)
def normalize(name: str, ascii_only: bool = False) -> str:
    """The identifier for a name, which may still be a keyword. A gensym keeps its count."""
    if name.endswith("?") and len(name) > 1:
        name = "is_" + name[:-1]
    name = name.replace("->", "_to_").replace("-", "_").replace("#", "_")
    if not name.isidentifier() or (ascii_only and not name.isascii()):
        spelled = "".join(_spell(character, ascii_only) for character in name)
        name = spelled.strip("\0").replace("\0\0", "_").replace("\0", "_")
    return name if name.isidentifier() else "_" + name


def _spell(character: str, ascii_only: bool) -> str:
    if ("_" + character).isidentifier() and (character.isascii() or not ascii_only):
        return character
    return f"\0{_PUNCTUATION.get(character) or f'u{ord(character):04x}'}\0"


@lru_cache(maxsize=2048)
def identifier(name: str, major: int) -> str:
    """The name that GDScript knows a definition by, unless the engine would refuse it there."""
    word = normalize(name, major == 3)
    return "_" + word if word in KEYWORDS[major] or (not word.isascii() and _looks_like_keyword(word)) else word


def _looks_like_keyword(word: str) -> bool:
    """Godot 4 refuses such a name too."""
    letters = _plain_letters()
    return word.translate(letters) in {keyword.translate(letters) for keyword in KEYWORDS[4]}


@cache
def _plain_letters() -> dict[int, str]:
    table = Table("godot4-look-alikes.tsv", {})
    return {code: letter for letter, codes in table["letters"].items() for code in codes}


@lru_cache(maxsize=2048)
def member_name(name: str, major: int) -> str:
    """The name of a field, method, signal or enum entry."""
    return name if name in _MEMBER_WORDS else identifier(name, major)


def local_name(name: str, major: int) -> str:
    """The preferred name of a local variable. Locals are renamed apart, so a gensym needs no count."""
    return identifier(_GENSYM_COUNT.sub("", name) if "#" in name else name, major)


def is_reserved(name: str) -> bool:
    return name in ("self", "super", "GDLisp") or name.startswith(("sys/", "__gdlisp"))


def lisp_spelling(name: str) -> str:
    """A member's name as a program would write it."""
    return name if name.isupper() else name[:1] + name[1:].replace("_", "-")


def lisp_operator(operator: str) -> str:
    return _LISP_OPERATORS.get(operator, operator)
