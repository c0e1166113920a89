"""From a line of a generated file to the Lisp that made it."""

from __future__ import annotations

from gdlisp_watch.core.packing import unpack_numbers
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.sync.files.disk import current_stamp, describe, read_file
from gdlisp_watch.sync.files.header import HEADER_LINES, inspect_script
from gdlisp_watch.sync.paths import on_disk, short
from gdlisp_watch.sync.plan.cache import Cache
from gdlisp_watch.sync.preview import preview
from gdlisp_watch.sync.version import installed_version
from gdlisp_watch.syntax.spans import Span

_LineMap = list[tuple[int, int]]


class NoSource(Exception):
    """The line was not generated from Lisp."""


class OutOfDate(NoSource):
    """It was, but it is no longer known from where."""


class Tracer:
    """Its answers follow the files as they change, since Godot's output may flow for hours."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._known: dict[str, tuple[object, _LineMap | NoSource]] = {}

    def trace(self, output: str, line: int) -> Span:
        """Raises NoSource, or CompileError when the project's settings are unusable."""
        line_map = self.lines(output)
        # An editor's caret can stand after the last line break.
        if not 1 <= line <= len(line_map) + 1:
            raise NoSource(f"{short(output)} has no line {line}")
        place = line_map[min(line, len(line_map)) - 1]
        return Span(source_of(output), *place, *place)

    def lines(self, output: str) -> _LineMap:
        """The source's line and column for each line of the file. It raises what `trace` does."""
        stamps = [current_stamp(on_disk(self._root, path)) for path in (output, source_of(output))]
        if output not in self._known or self._known[output][0] != stamps:
            self._known[output] = stamps, self._line_map(output)
        line_map = self._known[output][1]
        if isinstance(line_map, NoSource):
            raise type(line_map)(*line_map.args)
        return line_map

    def _line_map(self, output: str) -> _LineMap | NoSource:
        source = source_of(output)
        try:
            script = inspect_script(read_file(on_disk(self._root, output))[0], source)
        except (OSError, ValueError) as error:
            return NoSource(f"cannot read {short(output)}: {describe(error) if isinstance(error, OSError) else error}")
        if script.origin is None or not script.origin.endswith(".lisp"):
            return NoSource(f"{short(output)} was not generated from a module")
        if script.edited:
            return OutOfDate(f"{short(output)} has been edited since it was generated")
        built = preview(self._root, [source])
        # The source as it is now gives the truest places. If it no longer gives this file, the last build's must do.
        for records in (built.records, Cache(self._root, installed_version(), built.options).records):
            result = records[source].result if source in records else None
            if result and result.body_hash == script.body_hash:
                return [(1, 1)] * HEADER_LINES + unpack_numbers(result.line_map, 2)
        return OutOfDate(f"{short(output)} is not what its source compiles to now")
