"""`gdlisp.engine`: what a project's own Godot 4 has that our tables lack. docs/commands.md gives the format."""

from __future__ import annotations

import json
import os
from typing import Any, NamedTuple

from gdlisp_watch.engine.declarations import Row, plain_type
from gdlisp_watch.engine.table import ABSENT
from gdlisp_watch.engine.target import ENGINE_FILE
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span, start_of

FORMAT = 1

# A shape is a type; a tuple of shapes, for a list of just those; a list of the shapes that any element may have; or a
# dictionary, with the shape for each key, or with the key `str` for all.
_PARAMETERS = [(str, str), (str, str, str)]
_FUNCTIONS = {str: (_PARAMETERS, str, str)}
_CLASS = {
    "parent": str,
    "instantiable": bool,
    "extension": bool,
    "methods": _FUNCTIONS,
    "properties": {str: str},
    "read_only": [str],
    "signals": {str: _PARAMETERS},
    "constants": {str: int},
    "enums": {str: [str]},
}
_FILE = {
    "format": int,
    "godot": str,
    "absent": [str],
    "functions": _FUNCTIONS,
    "constants": {str: int},
    "enums": {str: [str]},
    "singletons": {str: str},
    "types": {str: {"methods": _FUNCTIONS, "constants": {str: str}}},
    "classes": {str: _CLASS},
}


class LaterFormatError(CompileError):
    pass


class Patches(NamedTuple):
    """One for each table."""

    names: Row
    classes: Row
    signatures: Row


def read_differences(text: str) -> Row:
    """Raises CompileError."""
    try:
        found = json.loads(text)
    except json.JSONDecodeError as error:
        raise _damaged("it is not JSON", error.lineno, error.colno) from None
    except (ValueError, RecursionError):
        raise _damaged("it is not JSON") from None
    version = found.get("format") if isinstance(found, dict) else None
    if isinstance(version, int) and version > FORMAT:
        message = f"this file has format {version}, from a later release of gdlisp"
        raise LaterFormatError("bad-engine-file", message, start_of(ENGINE_FILE), "upgrade gdlisp")
    if version != FORMAT or not _has_shape(found, _FILE):
        raise _damaged("it does not hold what `gdlisp engine` writes")
    parents = {name: row["parent"] for name, row in found.get("classes", {}).items() if "parent" in row}
    for name in parents:
        line = {name}
        while (name := parents.get(name, "")) and name not in line:
            line.add(name)
        if name:
            raise _damaged(f"`{name}` is its own ancestor")
    return dict(found)


def write_differences(differences: Row) -> str:
    """One line for each member, so that a change is a small diff."""

    def written(value: Any, indent: str) -> str:
        if not isinstance(value, dict) or not value:
            return json.dumps(value, ensure_ascii=False)
        lines = (f"{indent} {json.dumps(key)}: {written(each, indent + ' ')}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    return written({"format": FORMAT} | {key: differences[key] for key in _FILE if differences.get(key)}, "") + "\n"


def patches_of(differences: Row) -> Patches:
    classes, types = differences.get("classes", {}), differences.get("types", {})
    functions, enums = differences.get("functions", {}), differences.get("enums", {})
    absent = dict.fromkeys(differences.get("absent", ()), ABSENT)
    names = {
        "functions": _compact(functions),
        "constants": differences.get("constants", {}),
        "singletons": absent | differences.get("singletons", {}),
        "parents": absent | {name: row["parent"] for name, row in classes.items() if "parent" in row},
        "enums": {name: _entries(constants) for name, constants in enums.items()},
        "global_enum_names": set(enums),
        "void_class_methods": _void_methods(classes),
        "void_type_methods": _void_methods(types),
        "type_methods": {name for row in types.values() for name in row.get("methods", ())},
    }
    for name, row in types.items():
        names[f"type {name}"] = {"methods": _compact(row.get("methods", {})), "constants": row.get("constants", {})}
    signatures = {name: _signatures(row) for name, row in (classes | types | {"": {"methods": functions}}).items()}
    return Patches(names, {name: _members(row) for name, row in classes.items()}, signatures)


def _members(row: Row) -> Row:
    return {
        **({"instantiable": row["instantiable"]} if "instantiable" in row else {}),
        "methods": _compact(row.get("methods", {})),
        "properties": {name: plain_type(type_) for name, type_ in row.get("properties", {}).items()},
        "read_only": set(row.get("read_only", ())),
        "signals": {name: len(parameters) for name, parameters in row.get("signals", {}).items()},
        "constants": row.get("constants", {}),
        "enums": row.get("enums", {}),
    }


def _signatures(row: Row) -> Row:
    signals = {name: [parameters, "void"] for name, parameters in row.get("signals", {}).items()}
    return {"callables": signals | row.get("methods", {}), "properties": row.get("properties", {})}


def _compact(functions: Row) -> Row:
    return {
        name: [[plain_type(p[1]) for p in parameters], sum(len(p) == 2 for p in parameters), plain_type(returns), flags]
        for name, (parameters, returns, flags) in functions.items()
    }


def _void_methods(owners: Row) -> set[str]:
    methods = (item for row in owners.values() for item in row.get("methods", {}).items())
    return {name for name, (_, returns, flags) in methods if returns == "void" and "v" not in flags}


def _entries(constants: list[str]) -> dict[str, str]:
    """A global enum's entries go by their whole names, and without the words that they share."""
    shared = os.path.commonprefix(constants)
    return {entry: name for name in constants for entry in (name, name[shared.rfind("_") + 1 :])}


def _has_shape(value: object, shape: Any) -> bool:
    if isinstance(shape, type):
        return type(value) is shape
    if isinstance(shape, dict):
        # A later release may add keys without a new format.
        return isinstance(value, dict) and all(
            _has_shape(each, inner) for key, each in value.items() if (inner := shape.get(str, shape.get(key)))
        )
    if not isinstance(value, list):
        return False
    if isinstance(shape, tuple):
        return len(value) == len(shape) and all(map(_has_shape, value, shape))
    return all(any(_has_shape(each, inner) for inner in shape) for each in value)


def _damaged(reason: str, line: int = 1, column: int = 1) -> CompileError:
    span = Span(ENGINE_FILE, line, column, line, column)
    return CompileError("bad-engine-file", f"this file is damaged: {reason}", span, "`gdlisp engine` writes it again")
