"""Descriptions as Markdown."""

from __future__ import annotations

import re

from lsprotocol import types

from gdlisp_watch.ide.features.hover import Description

_CODE_OR_MARK = re.compile(r"(`[^`\n]+`)|([\\`*_\[\]<>#|~&])")


def markdown(description: Description, with_signature: bool = True) -> types.MarkupContent:
    parts = [_code(description.signature)] * with_signature
    parts += [_as_text(description.about), description.manual or _as_text(description.doc)]
    if description.expansion:
        parts += ["It expands to:", _code(description.expansion)]
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(filter(None, parts)))


def _code(text: str) -> str:
    fence = "`" * max(3, *(len(run) + 1 for run in re.findall("`*", text)))
    return f"{fence}gdlisp\n{text}\n{fence}"


def _as_text(text: str) -> str:
    """A comment is no markup, but for its code: in backquotes, or on an indented line."""
    return "\n".join(
        "  " + line if line.startswith("  ") else _CODE_OR_MARK.sub(lambda found: found[1] or "\\" + found[2], line)
        for line in text.split("\n")
    )
