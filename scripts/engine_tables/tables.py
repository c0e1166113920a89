"""Puts the facts about both engines into the format that `gdlisp_watch.engine.api` reads."""

import argparse
import json
import tempfile
from collections.abc import Iterable
from pathlib import Path

from gdlisp_watch.engine.declarations import Row, plain_type, stored
from scripts.engine_tables.dumps import Engine, Function, read_engine
from scripts.engine_tables.enum_groups import Groups, godot_4_groups, library_groups
from scripts.engine_tables.look_alikes import find_look_alikes
from scripts.engine_tables.probes import probe_engine
from scripts.engine_tables.renames import find_successors
from tests.support.godot import REPOSITORY


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the tables of each engine's names from the real engines.")
    parser.add_argument("folder", nargs="?", type=Path, default=REPOSITORY / "gdlisp_watch/engine/tables")
    write_tables(parser.parse_args().folder)


def write_tables(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        old, new = (read_engine(major, Path(scratch, f"dump{major}")) for major in (3, 4))
        for engine in (old, new):
            probe_engine(engine, Path(scratch, f"probes{engine.major}"))
        successors = find_successors(old, new, Path(scratch, "converted"))
        look_alikes = find_look_alikes(Path(scratch, "look-alikes"))
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "godot3-names.tsv", _names(old, library_groups(old), {}))
    _write(folder / "godot4-names.tsv", _names(new, godot_4_groups(old, new, successors), successors))
    _write(folder / "godot4-look-alikes.tsv", {"letters": look_alikes})
    for engine in (old, new):
        _write(
            folder / f"godot{engine.major}-classes.tsv", {name: _members(row) for name, row in engine.classes.items()}
        )
        owners = (
            engine.classes | engine.types | {"": {"methods": engine.functions}, "@": {"methods": engine.annotations}}
        )
        _write(folder / f"godot{engine.major}-signatures.tsv", {name: _signatures(row) for name, row in owners.items()})


def _members(row: Row) -> Row:
    properties = {name: plain_type(type_) for name, type_ in row["properties"].items()}
    return row | {"properties": properties, "signals": {name: each.required for name, each in row["signals"].items()}}


def _signatures(row: Row) -> Row:
    callables = row.get("signals", {}) | row["methods"]
    return {
        "callables": {name: stored(each.declared) for name, each in callables.items()},
        "properties": {name: type_ for name, type_ in row.get("properties", {}).items() if "[" in type_},
    }


def _names(engine: Engine, groups: Groups, godot_3_names: dict[str, str | None]) -> Row:
    return {
        "version": engine.version,
        "functions": engine.functions,
        "annotations": engine.annotations,
        "constants": engine.constants,
        "singletons": engine.singletons,
        "parents": engine.parents,
        "underscored": sorted(engine.underscored),
        "enums": groups,
        "global_enum_names": sorted(name for name in engine.global_enums if engine.major == 4 and name.isidentifier()),
        "godot_3_names": godot_3_names,
        "void_class_methods": _void_methods(engine.classes.values()),
        "void_type_methods": _void_methods(engine.types.values()),
        "type_methods": sorted({name for row in engine.types.values() for name in row["methods"]}),
        "type_names": sorted(engine.types, key=lambda name: engine.types[name]["id"]),
        **{f"type {name}": row for name, row in engine.types.items()},
        **{f"operators {name}": row for name, row in engine.operators.items()},
    }


def _void_methods(owners: Iterable[Row]) -> list[str]:
    methods = (item for owner in owners for item in owner["methods"].items())
    return sorted({name for name, method in methods if method.returns == "void" and not method.virtual})


def _compact(function: Function) -> list[object]:
    flags = "*" * function.variadic + "v" * function.virtual + "s" * function.static + "c" * function.constant
    return [function.parameters, function.required, function.returns, flags]


def _write(path: Path, rows: Row) -> None:
    encode = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=_compact).encode
    path.write_bytes("".join(f"{key}\t{encode(rows[key])}\n" for key in sorted(rows)).encode())
