"""Completion lists. An item gets its documentation only when the client asks for it."""

from __future__ import annotations

import asyncio
from types import SimpleNamespace

from lsprotocol import types

from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.features.completion import complete
from gdlisp_watch.ide.features.hover import describe
from gdlisp_watch.ide.meaning.entity import Kind
from gdlisp_watch.lsp.handlers import Handler
from gdlisp_watch.lsp.markup import markdown
from gdlisp_watch.lsp.session import Context, Session
from gdlisp_watch.sync.paths import short

_Kind = types.CompletionItemKind
_KINDS: dict[Kind, types.CompletionItemKind] = {
    "variable": _Kind.Variable, "function": _Kind.Function, "macro": _Kind.Keyword, "form": _Kind.Keyword,
    "constant": _Kind.Constant, "enum": _Kind.Enum, "entry": _Kind.EnumMember, "class": _Kind.Class,
    "field": _Kind.Field, "method": _Kind.Method, "signal": _Kind.Event, "autoload": _Kind.Module, "file": _Kind.File,
    "folder": _Kind.Folder, "node": _Kind.Reference, "action": _Kind.Value, "animation": _Kind.Value,
}  # fmt: skip
_OPTIONS = types.CompletionOptions(trigger_characters=[*'(@:$/"%'], resolve_provider=True)


class Completer:
    def __init__(self) -> None:
        self.handler = Handler(self._complete, _OPTIONS)
        self.most: int | None = None
        """A client that asks again at each key may want only the best."""
        self._latest: tuple[int, str, list[Choice]] = (0, "", [])
        """The number of the last list, its document and its choices."""

    def _complete(self, context: Context, params: types.CompletionParams) -> SimpleNamespace:
        """pygls writes this as it is. Converting thousands of items would take longer than finding them."""
        span, choices = complete(context.catalog, context.path, context.position(params.position))
        number = self._latest[0] + 1
        self._latest = number, params.text_document.uri, choices
        replaced, items = _range(context.range(span)), []
        for index, choice in enumerate(choices[: self.most]):
            item: dict[str, object] = {
                "label": choice.label,
                "kind": _KINDS[choice.entity.kind].value,
                "detail": choice.entity.signature + (f"  from {choice.entity.owner}" if choice.also else ""),
                "sortText": f"{index:04}",
                "textEdit": {"range": replaced, "newText": choice.text or choice.label},
                "data": [number, index],
            }
            if choice.also:
                item["labelDetails"] = {"description": short(choice.entity.owner)}
                item["additionalTextEdits"] = [context.text_edit(choice.also)]
            items.append(item)
        # The names of other modules come only once a few characters are there.
        return SimpleNamespace(isIncomplete=True, items=items)

    def resolve(
        self, session: Session, item: types.CompletionItem
    ) -> asyncio.Future[types.CompletionItem] | types.CompletionItem:
        number, uri, choices = self._latest
        match item.data:
            case [asked, int(index) | float(index)] if asked == number and 0 <= index < len(choices):
                choice = choices[int(index)]
            case _:
                return item

        def with_documentation(context: Context) -> types.CompletionItem:
            entity = (choice.in_full and choice.in_full()) or choice.entity
            item.detail = item.detail if choice.also else entity.signature
            item.documentation = markdown(describe(context.catalog, entity), with_signature=False)
            return item

        file = session.file(uri)
        return session.ask(file, with_documentation, False) if file else item


def _range(where: types.Range) -> dict[str, dict[str, int]]:
    ends = {"start": where.start, "end": where.end}
    return {name: {"line": each.line, "character": each.character} for name, each in ends.items()}
