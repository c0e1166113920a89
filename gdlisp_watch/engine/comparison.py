"""Compares the API that a Godot 4 dumps for native extensions with our tables."""

from __future__ import annotations

from collections.abc import Container, Mapping

from gdlisp_watch.engine.api import EngineApi, EngineClass, EngineFunction
from gdlisp_watch.engine.declarations import ENUM_PREFIX, Row, plain_type, signature_in_dump, stored, type_in_dump

_NO_CLASS = EngineClass("", None, False, {}, {}, {}, {}, {}, [])


def differences_between(api: EngineApi, dump: Row) -> Row:
    """A dump leaves out the members that only scripts have, so of what it lacks only whole classes count."""
    classes = {row["name"]: _class(row, api.engine_class(row["name"]) or _NO_CLASS) for row in dump["classes"]}
    types = {row["name"]: _type(row, api) for row in dump["builtin_classes"] if row["name"] in api.type_names}
    constants = _new(_constants(dump["global_constants"], dump["global_enums"]), api.constants)
    enums = {name: entries for name, entries in _enums(dump["global_enums"]).items() if name.isidentifier()}
    return _without_empty(
        godot="{version_major}.{version_minor}".format_map(dump["header"]),
        absent=sorted(api.class_names - classes.keys()),
        functions=_functions([row for row in dump["utility_functions"] if row["name"] not in api.functions], {}),
        constants=constants,
        enums={name: entries for name, entries in enums.items() if not constants.keys().isdisjoint(entries)},
        singletons=_new({row["name"]: row["type"] for row in dump["singletons"]}, api.singletons),
        types=_without_empty(**dict(sorted(types.items()))),
        classes=_without_empty(**dict(sorted(classes.items()))),
    )


def _class(row: Row, ours: EngineClass) -> Row:
    is_new = ours is _NO_CLASS or row.get("inherits") != ours.parent
    head = {"parent": row.get("inherits", "Object"), "instantiable": row["is_instantiable"]} if is_new else {}
    methods = {each["name"]: each for each in row.get("methods", [])}
    properties = [p for p in row.get("properties", []) if p["name"].isidentifier() and p["name"] not in ours.properties]
    signals = {each["name"]: stored(signature_in_dump(each))[0] for each in row.get("signals", [])}
    return head | _without_empty(
        extension=row["api_type"].endswith("extension"),
        methods=_functions(list(methods.values()), ours.methods),
        properties={each["name"]: _property_type(each, methods) for each in properties},
        read_only=[each["name"] for each in properties if each.get("getter") and not each.get("setter")],
        signals={name: each for name, each in signals.items() if ours.signals.get(name) != len(each)},
        constants=_new(_constants(row.get("constants", []), row.get("enums", [])), ours.constants),
        enums={name: each for name, each in _enums(row.get("enums", [])).items() if ours.enums.get(name) != each},
    )


def _type(row: Row, api: EngineApi) -> Row:
    ours = api.types[row["name"]]
    constants = {name: str(value) for name, value in _constants(row.get("constants", []), row.get("enums", [])).items()}
    return _without_empty(
        methods=_functions(row.get("methods", []), ours.methods), constants=_new(constants, ours.constants)
    )


def _functions(rows: list[Row], ours: Mapping[str, EngineFunction]) -> Row:
    found = {}
    for row in rows:
        signature = signature_in_dump(row)
        types = [_shape(each.type) for each in signature.parameters]
        shape = (types, sum(each.default is None for each in signature.parameters), _shape(signature.returns))
        known = ours.get(row["name"])
        if not known or shape != (list(map(_shape, known.parameters)), known.required, _shape(known.returns)):
            kinds = (("*", "is_vararg"), ("v", "is_virtual"), ("s", "is_static"))
            found[row["name"]] = [*stored(signature), "".join(flag for flag, key in kinds if row.get(key))]
    return found


def _shape(type_: str) -> str:
    """What a dump and the class reference, from which our tables come, agree on."""
    return "int" if type_.startswith(ENUM_PREFIX) else plain_type(type_)


def _property_type(row: Row, methods: Mapping[str, Row]) -> str:
    """GDScript goes by the getter, which also knows an enum from an integer."""
    getter = methods.get(row.get("getter", ""))
    return signature_in_dump(getter).returns if getter else type_in_dump(row["type"])


def _constants(constants: list[Row], enums: list[Row]) -> Row:
    return {each["name"]: each["value"] for each in [*constants, *(entry for row in enums for entry in row["values"])]}


def _enums(enums: list[Row]) -> dict[str, list[str]]:
    return {row["name"]: [entry["name"] for entry in row["values"]] for row in enums}


def _new(theirs: Row, ours: Container[str]) -> Row:
    return {name: value for name, value in theirs.items() if name not in ours}


def _without_empty(**entries: object) -> Row:
    return {key: value for key, value in entries.items() if value}
