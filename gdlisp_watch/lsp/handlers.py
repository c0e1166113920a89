"""The requests about one document. Each handler only translates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types

from gdlisp_watch.ide.features import formatting, rename, symbols
from gdlisp_watch.ide.features.definition import definition
from gdlisp_watch.ide.features.folding import folds
from gdlisp_watch.ide.features.hover import describe, hover
from gdlisp_watch.ide.features.quick_fixes import quick_fixes
from gdlisp_watch.ide.features.references import references
from gdlisp_watch.ide.features.signature_help import signature_help
from gdlisp_watch.ide.meaning.entity import HelpPage, Kind
from gdlisp_watch.ide.places import between
from gdlisp_watch.lsp.diagnostics import to_diagnostic
from gdlisp_watch.lsp.markup import markdown
from gdlisp_watch.lsp.session import Context, Failed
from gdlisp_watch.syntax.spans import Span

HELP_PAGE = "gdlisp/helpPage"
_Answer = TypeVar("_Answer", bound=Callable[[Context, Any], object])
_Symbol = types.SymbolKind
_SYMBOL_KINDS: dict[Kind, types.SymbolKind] = {
    "variable": _Symbol.Variable, "function": _Symbol.Function, "macro": _Symbol.Function, "enum": _Symbol.Enum,
    "constant": _Symbol.Constant, "entry": _Symbol.EnumMember, "class": _Symbol.Class, "field": _Symbol.Field,
    "method": _Symbol.Method, "signal": _Symbol.Event,
}  # fmt: skip


class Handler(NamedTuple):
    answer: Callable[[Context, Any], object]
    options: object = None
    is_search: bool = False


HANDLERS: dict[str, Handler] = {}


def _handles(method: str, options: object = None, is_search: bool = False) -> Callable[[_Answer], _Answer]:
    def register(answer: _Answer) -> _Answer:
        HANDLERS[method] = Handler(answer, options, is_search)
        return answer

    return register


@_handles(types.TEXT_DOCUMENT_HOVER)
def _hover(context: Context, params: types.HoverParams) -> types.Hover | None:
    found = hover(context.catalog, context.path, context.position(params.position))
    return found and types.Hover(markdown(found[1]), context.range(found[0]))


@_handles(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions([" "], [")"]))
def _signature_help(context: Context, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    found = signature_help(context.catalog, context.path, context.position(params.position))
    if found is None:
        return None
    label = found.entity.signature
    offsets = [(context.units(label[:first]), context.units(label[:last])) for first, last in found.parameters]
    documentation = markdown(describe(context.catalog, found.entity), with_signature=False)
    signature = types.SignatureInformation(label, documentation, [*map(types.ParameterInformation, offsets)])
    return types.SignatureHelp([signature], 0, len(offsets) if found.active is None else found.active)


@_handles(types.TEXT_DOCUMENT_DEFINITION)
def _definition(context: Context, params: types.DefinitionParams) -> list[types.Location] | None:
    found = definition(context.catalog, context.path, context.position(params.position))
    return [context.location(found)] if isinstance(found, Span) else None


@_handles(HELP_PAGE)
def _help_page(context: Context, params: types.HoverParams) -> dict[str, str] | None:
    page = definition(context.catalog, context.path, context.position(params.position))
    if not isinstance(page, HelpPage):
        return None
    topic = ":".join(filter(None, (f"class_{page.kind}", page.class_name, page.member)))
    return {"class": page.class_name, "member": page.member, "topic": topic}


@_handles(types.TEXT_DOCUMENT_REFERENCES, is_search=True)
def _references(context: Context, params: types.ReferenceParams) -> list[types.Location]:
    position = context.position(params.position)
    found = references(context.catalog, context.path, position, params.context.include_declaration)
    return [context.location(span) for span in found]


@_handles(types.TEXT_DOCUMENT_PREPARE_RENAME)
def _prepare_rename(context: Context, params: types.PrepareRenameParams) -> types.Range:
    try:
        return context.range(rename.renamable(context.catalog, context.path, context.position(params.position))[0])
    except rename.Refused as refusal:
        raise Failed(str(refusal)) from None


@_handles(types.TEXT_DOCUMENT_RENAME, is_search=True)
def _rename(context: Context, params: types.RenameParams) -> types.WorkspaceEdit:
    try:
        position = context.position(params.position)
        return context.workspace_edit(rename.rename(context.catalog, context.path, position, params.new_name))
    except rename.Refused as refusal:
        raise Failed(str(refusal)) from None


@_handles(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
def _code_actions(context: Context, params: types.CodeActionParams) -> list[types.CodeAction]:
    span = between(context.path, context.position(params.range.start), context.position(params.range.end))
    return [
        types.CodeAction(
            fix.title,
            types.CodeActionKind.QuickFix,
            [to_diagnostic(context, fix.diagnostic)],
            is_preferred=True,
            edit=context.workspace_edit([fix.edit]),
        )
        for fix in quick_fixes(context.view, context.diagnostics(), span)
    ]


@_handles(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _file_symbols(context: Context, _: object) -> list[types.DocumentSymbol]:
    def converted(each: symbols.Defined) -> types.DocumentSymbol:
        kind, whole, name = _SYMBOL_KINDS[each.kind], context.range(each.span), context.range(each.name_span)
        return types.DocumentSymbol(
            each.name, kind, whole, name, each.detail, children=[*map(converted, each.children)]
        )

    return [converted(each) for each in symbols.file_symbols(context.catalog, context.path)]


def project_symbols(context: Context, query: str) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(
            location=context.location(each.name_span),
            name=each.name,
            kind=_SYMBOL_KINDS[each.kind],
            container_name=holder or None,
        )
        for each, holder in symbols.project_symbols(context.view, query)
    ]


@_handles(types.TEXT_DOCUMENT_FOLDING_RANGE)
def _folding(context: Context, _: object) -> list[types.FoldingRange]:
    return [
        types.FoldingRange(first - 1, last - 1, kind=None if kind == "code" else kind)
        for first, last, kind in folds(context.view.text(context.path) or "", context.path)
    ]


@_handles(types.TEXT_DOCUMENT_FORMATTING)
def _formatting(context: Context, _: object) -> list[types.TextEdit] | None:
    edits = formatting.format_edits(context.view.text(context.path) or "", context.path, context.view.read)
    return None if edits is None else [context.text_edit(edit) for edit in edits]


@_handles(types.TEXT_DOCUMENT_RANGE_FORMATTING)
def _range_formatting(context: Context, params: types.DocumentRangeFormattingParams) -> list[types.TextEdit] | None:
    first, last = params.range.start, params.range.end
    lines = range(first.line, max(last.line + (last.character > 0), first.line + 1))
    edits = _formatting(context, None)
    return edits and [edit for edit in edits if edit.range.start.line in lines]


@_handles(types.TEXT_DOCUMENT_ON_TYPE_FORMATTING, types.DocumentOnTypeFormattingOptions("\n"))
def _new_line(context: Context, params: types.DocumentOnTypeFormattingParams) -> list[types.TextEdit]:
    text, line = context.view.text(context.path) or "", context.position(params.position).line
    edit = formatting.indent_edit(text, line, context.path, context.view.read)
    return [context.text_edit(edit)] if edit else []
