"""Makes the paths in a Lisp source follow a move. It goes by tokens, so a source with errors is no obstacle."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gdlisp_watch.core.paths import without_extension
from gdlisp_watch.sync.move.relocation import Edit, Relocation, absolute
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import NOWHERE, Atom
from gdlisp_watch.syntax.printer import show
from gdlisp_watch.syntax.tokens import TOKEN, string_value

_TAKE_RELATIVE_PATHS = (("(", "use"), ("(", "preload"))
_TAKE_PATHS = (*_TAKE_RELATIVE_PATHS, ("(", "load"), ("(", "read-resource"), ("annotate", "icon"))


class _Token(NamedTuple):
    kind: str | None
    text: str
    end: int


def lisp_edits(text: str, path: str, move: Relocation) -> Iterator[Edit]:
    matches = TOKEN.finditer(text.replace("\r", "\n"))
    tokens = [
        _Token(each.lastgroup, each[0].lstrip("\t "), each.end()) for each in matches if each.lastgroup != "blank"
    ]
    for index, token in enumerate(tokens):
        head = tuple(each.text for each in tokens[max(0, index - 2) : index])
        if token.kind != "string" or head not in _TAKE_PATHS:
            continue
        try:
            written = string_value(token.text, NOWHERE)
        except CompileError:
            continue
        followed = move.followed(written, path) if "://" in written or head in _TAKE_RELATIVE_PATHS else written
        replacement = token.text if followed == written else show(Atom(followed, NOWHERE))
        if head == ("(", "use") and tokens[index + 1 : index + 2] and tokens[index + 1].text == ")":
            # Without `as`, the path gives the names.
            target = absolute(followed, move.forward(path))
            lost = _lost_aliases(move.backward(target), target, tokens) if target else []
            if lost and (followed != written or "://" not in written):
                replacement = ") (use ".join(f"{replacement} as {alias}" for alias in lost)
        if replacement != token.text:
            yield Edit(token.end - len(token.text), token.end, replacement)


def _lost_aliases(old: str, new: str, tokens: list[_Token]) -> list[str]:
    """All the aliases that the source uses, if the new path no longer gives one of them."""
    names = {token.text for token in tokens if token.kind == "symbol"}
    if old.endswith(".lisp"):
        used = [alias for alias in _aliases(old) if any(name.startswith(alias + "/") for name in names)]
    else:
        used = [alias for alias in _aliases(old) if alias in names]
    return [] if set(used) <= set(_aliases(new)) else used


def _aliases(path: str) -> list[str]:
    whole = without_extension(path)
    return list(dict.fromkeys((whole.rpartition("/")[2], whole)))
