"""Finds import cycles, and describes them."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping

from gdlisp_watch.compiler.results import Import
from gdlisp_watch.sync.paths import short
from gdlisp_watch.syntax.diagnostics import Diagnostic, Note

_MOST_LISTINGS = 50
"""In a larger tangle only the first module lists its cycle, or the report would grow with the square of its size."""
_MOST_NOTES = 8
_HINT = "move what these modules share into a module of its own, or `load` one of them at run time"

Imports = Mapping[str, list[Import]]


def diagnose_cycles(imports: Imports) -> dict[str, Diagnostic]:
    """An error for each module that is in a cycle. The order of the mapping does not matter."""
    errors = {}
    for component in _strong_components(imports):
        inside = {path: [edge for edge in imports[path] if edge.path in component] for path in component}
        first = min(component)
        if not inside[first]:
            continue
        errors[first] = _cycle_error(first, inside)
        for path in component - {first}:
            if len(component) <= _MOST_LISTINGS:
                errors[path] = _cycle_error(path, inside)
            else:
                edge = inside[path][0]
                message = f"this import of {short(edge.path)} is part of an import cycle"
                note = Note("the whole cycle is listed here", errors[first].span)
                errors[path] = Diagnostic("error", "import-cycle", message, edge.span, _HINT, (note,))
    return errors


def _cycle_error(start: str, imports: Imports) -> Diagnostic:
    edges = _shortest_cycle(start, imports)
    members = [start, *(edge.path for edge in edges)]
    notes = tuple(
        Note(f"{short(importer)} imports {short(edge.path)} here", edge.span)
        for importer, edge in zip(members[1:], edges[1 : _MOST_NOTES + 1], strict=False)
    )
    message = f"these imports form a cycle: {' -> '.join(map(short, members))}"
    return Diagnostic("error", "import-cycle", message, edges[0].span, _HINT, notes)


def _shortest_cycle(start: str, imports: Imports) -> list[Import]:
    reached_by: dict[str, tuple[str, Import]] = {}
    queue = deque([start])
    while start not in reached_by:
        path = queue.popleft()
        for edge in imports[path]:
            if edge.path not in reached_by:
                reached_by[edge.path] = path, edge
                queue.append(edge.path)
    edges: list[Import] = []
    path = start
    while not edges or path != start:
        path, edge = reached_by[path]
        edges.append(edge)
    return edges[::-1]


def _strong_components(imports: Imports) -> Iterator[set[str]]:
    """Kosaraju's algorithm, without recursion, since a chain of imports may be thousands long."""
    finished: list[str] = []
    seen: set[str] = set()
    stack = [(path, False) for path in imports]
    importers: dict[str, list[str]] = {path: [] for path in imports}
    while stack:
        path, leaving = stack.pop()
        if leaving:
            finished.append(path)
        elif path not in seen:
            seen.add(path)
            stack.append((path, True))
            for edge in imports[path]:
                if edge.path in imports:
                    importers[edge.path].append(path)
                    stack.append((edge.path, False))
    for start in reversed(finished):
        if start in seen:
            seen.remove(start)
            component = [start]
            for path in component:
                joining = seen.intersection(importers[path])
                seen -= joining
                component += joining
            yield set(component)
