"""Lisp as it will be written: words and brackets, with the comments around them."""

from __future__ import annotations

import re
from typing import Literal, TypeVar

Style = Literal["call", "body", "column", "fill", "pair"]
"""How a list is broken: as operands, as a head and a body, an item a line, as running text, or as a key and a value."""

_ESCAPES = dict(zip('\n\t\r\a\b\f\v"\\', (f"\\{letter}" for letter in 'ntrabfv"\\'), strict=True))
_SPECIAL = re.compile(r"[^ !#-\[\]-~]")


class Form:
    __slots__ = ("above", "below", "is_spaced", "line", "remarks", "width")

    def __init__(self) -> None:
        self.line = 0
        """That of the GDScript, for a form that comments can stand by."""
        self.above: tuple[str, ...] = ()
        """Lines of comment, and blank ones."""
        self.remarks: tuple[str, ...] = ()
        """Comments for the end of its first line."""
        self.below: tuple[str, ...] = ()
        self.is_spaced = False
        """Whether a blank line comes first."""
        self.width = 0


class Word(Form):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text


class Group(Form):
    __slots__ = ("closer", "heads", "items", "most", "opener", "style")

    def __init__(self, items: list[Form], style: Style, opener: str = "(", closer: str = ")") -> None:
        super().__init__()
        self.items, self.style, self.opener, self.closer = items, style, opener, closer
        self.heads = 0
        """How many items of a body's form stand on its first line."""
        self.most = 1000
        """It takes several lines when it is wider than this."""


_Form = TypeVar("_Form", bound=Form)


def at(line: int, form: _Form) -> _Form:
    form.line = line
    return form


def _forms(items: tuple[Form | str, ...] | list[Form | str]) -> list[Form]:
    return [Word(item) if isinstance(item, str) else item for item in items]


def call(*items: Form | str) -> Group:
    return Group(_forms(items), "call")


def listed(style: Style, *items: Form | str) -> Group:
    return Group(_forms(items), style)


def pair(key: Form, value: Form) -> Group:
    """Two items that belong on one line, with no brackets."""
    return at(key.line, Group([key, value], "pair", "", ""))


def block(heads: list[Form | str], body: list[Form], most: int = 0) -> Group:
    """With one form as its body, it stays on one line up to a width of `most`."""
    group = Group([*_forms(heads), *body], "body")
    group.heads = len(heads)
    if body:
        group.most = most if len(body) == 1 else 0
    return group


def slot(owner: Form, name: str) -> Form:
    """`owner:name`. It uses up the owner."""
    if isinstance(owner, Word) and owner.text.startswith("#'"):  # A colon binds more tightly than a prefix.
        owner = call("function", owner.text[2:])
    if isinstance(owner, Word):
        return Word("@" + name if owner.text == "self" else f"{owner.text}:{name}")
    assert isinstance(owner, Group)
    owner.closer += ":" + name
    return owner


def is_call(form: Form, name: str) -> bool:
    if not isinstance(form, Group) or (form.opener, form.closer) != ("(", ")") or not form.items:
        return False
    return isinstance(head := form.items[0], Word) and head.text == name


def string(value: str, spans_lines: bool = False) -> Word:
    def escape(match: re.Match[str]) -> str:
        character = match[0]
        if spans_lines and character in "\n\t":
            return character

        return _ESCAPES.get(character) or (character if character.isprintable() else f"\\u{{{ord(character):X}}}")

    return Word(f'"{_SPECIAL.sub(escape, value)}"')
