"""What the build remembers about a module.

A result says: this text, with these answers, compiles to this. That stays true whatever happens to the project,
so an old or missing record costs time and never gives a wrong build.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from gdlisp_watch.compiler.results import Import, Outline
from gdlisp_watch.core.inputs import Dependencies, Interface, Summary, digest
from gdlisp_watch.core.json_text import to_json
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note
from gdlisp_watch.syntax.spans import Span

_SEPARATOR = "\x1f"
"""No fact holds it, and no list of positions."""


class Result(NamedTuple):
    source_hash: str
    imports: list[Import]
    dependencies: Dependencies
    diagnostics: list[Diagnostic]
    body_hash: str = ""
    """Of the GDScript. A failed result keeps the last good one, with its line map, as the `.gd` file does."""
    line_map: str = ""
    """The source's line and column for each of its lines, packed."""
    summary_hash: str = ""
    """That of what other files can see of the summary, a space, and that of the rest."""
    interface: bytes = b""
    """Empty after an error. It stays encoded until a module imports it."""
    summary: bytes = b""


class Record(NamedTuple):
    source_hash: str
    outline: Outline
    result: Result | None
    """May be of an earlier text, while the module waits for an import."""
    methods: Sequence[str] = ()
    """Those that its text seems to define, as `engine.game.words.methods_in` gives them."""


def encode_interface(interface: Interface) -> bytes:
    """Its texts are ASCII lines already, and quoting them again would make them slow to write and to read."""
    facts, positions = interface
    return _SEPARATOR.join([to_json([[*facts], [*positions]]), *facts.values(), *positions.values()]).encode()


def decode_interface(data: bytes) -> Interface:
    keys, *texts = data.decode().split(_SEPARATOR)
    facts, positions = json.loads(keys)
    return Interface(dict(zip(facts, texts, strict=False)), dict(zip(positions, texts[len(facts) :], strict=True)))


def encode_summary(summary: Summary) -> tuple[bytes, str]:
    """With its hash."""
    data = "\t".join(summary).encode()
    seen, _, body = data.rpartition(b"\t")
    return data, f"{digest(seen)} {digest(body)}"


def decode_summary(data: bytes) -> Summary:
    return Summary(*data.decode().split("\t"))


def encode_record(path: str, record: Record) -> bytes:
    """One line, with tabs before the interface and the summary. Imports that are the outline's are left out."""
    result = record.result
    fields = None
    if result:
        imports = None if result.imports == record.outline.imports else result.imports
        fields = [result.source_hash, imports, *result[2:-2]]
    head = to_json([path, record.source_hash, record.outline, record.methods, fields]).encode()
    return b"\t".join((head, *(result[-2:] if result else (b"", b""))))


def decode_record(line: bytes) -> tuple[str, Record]:
    head, interface, summary = line.split(b"\t", 2)
    path, source_hash, (imports, global_class, names), methods, fields = json.loads(head.decode())
    outline = Outline(_imports(imports), global_class, names)
    if fields is None:
        return path, Record(source_hash, outline, None, methods)
    compiled_hash, imports, dependencies, diagnostics, body_hash, line_map, summary_hash = fields
    diagnostics = [decode_diagnostic(*diagnostic) for diagnostic in diagnostics]
    imports = outline.imports if imports is None else _imports(imports)
    result = Result(
        compiled_hash, imports, dependencies, diagnostics, body_hash, line_map, summary_hash, interface, summary
    )
    return path, Record(source_hash, outline, result, methods)


def _imports(items: list[Any]) -> list[Import]:
    return [Import(path, _span(span)) for path, span in items]


def decode_diagnostic(
    severity: Any, code: str, message: str, span: Any, hint: str | None, notes: list[Any]
) -> Diagnostic:
    placed_notes = tuple(Note(text, place and _span(place)) for text, place in notes)
    return Diagnostic(severity, code, message, _span(span), hint, placed_notes)


def _span(fields: list[Any]) -> Span:
    return Span(*fields[:5])
