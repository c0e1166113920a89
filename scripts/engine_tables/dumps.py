"""Reads what an engine says about itself: its class reference, and its API for native extensions.

Both are needed. The reference leaves out the getters and setters of properties, and the native API leaves out what
only scripts have, such as `range`, `free` and `_init`.
"""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from gdlisp_watch.engine.declarations import (
    ENUM_PREFIX,
    EngineSignature,
    Parameter,
    Row,
    plain_type,
    signature_in_dump,
    type_in_dump,
)
from tests.support.godot import headless_command, private_home, run

SYNTAX = ("assert", "preload", "yield")


@dataclass
class Function:
    declared: EngineSignature
    parameters: list[str]
    required: int
    returns: str
    variadic: bool = False
    virtual: bool = False
    static: bool = False
    constant: bool = False


@dataclass
class Engine:
    major: int
    version: list[int]
    functions: dict[str, Function] = field(default_factory=dict)
    annotations: dict[str, Function] = field(default_factory=dict)
    constants: dict[str, int | float] = field(default_factory=dict)
    global_enums: dict[str, list[str]] = field(default_factory=dict)
    singletons: dict[str, str] = field(default_factory=dict)
    classes: dict[str, Row] = field(default_factory=dict)
    parents: dict[str, str | None] = field(default_factory=dict)
    underscored: list[str] = field(default_factory=list)
    types: dict[str, Row] = field(default_factory=dict)
    operators: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)

    def global_names(self) -> set[str]:
        return {*self.functions, *self.constants, *self.singletons, *self.classes, *self.types}


def read_engine(major: int, scratch: Path) -> Engine:
    def ask(*arguments: str) -> str:
        return run([*headless_command(major), *arguments], scratch, env=private_home(scratch / "home"))

    (scratch / "reference").mkdir(parents=True)
    ask("--doctool", "reference")
    ask(*(["--dump-extension-api"] if major == 4 else ["--gdnative-generate-json-api", "extension_api.json"]))
    roots = (ElementTree.parse(path).getroot() for path in (scratch / "reference").rglob("*.xml"))
    pages = {root.attrib["name"]: root for root in roots}
    native = json.loads((scratch / "extension_api.json").read_text(encoding="utf-8"))
    version = re.search(r"^(\d+)\.(\d+)(?:\.(\d+))?\.", ask("--version"), re.MULTILINE)
    assert version is not None

    engine = Engine(major, [int(part) for part in version.groups("0")])
    _read_globals(engine, pages)
    _read_classes(engine, pages, native["classes"] if major == 4 else native)
    _read_types(engine, pages)
    if major == 4:
        _read_operators(engine, native["builtin_classes"])
    return engine


def _type(text: str) -> str:
    return plain_type(type_in_dump(text))


def _documented_type(element: Element, keeps_enums: bool) -> str:
    is_enum = keeps_enums and "enum" in element.attrib and "is_bitfield" not in element.attrib
    return ENUM_PREFIX + element.attrib["enum"] if is_enum else type_in_dump(element.attrib["type"])


def _function(signature: EngineSignature, **flags: bool) -> Function:
    types = [plain_type(each.type) for each in signature.parameters]
    required = sum(each.default is None for each in signature.parameters)
    return Function(signature, types, required, plain_type(signature.returns), **flags)


def _documented_function(element: Element, keeps_enums: bool = False) -> Function:
    parameters = [
        Parameter(child.attrib["name"], _documented_type(child, keeps_enums), child.get("default"))
        for child in element
        if child.tag in ("param", "argument")
    ]
    result = element.find("return")
    signature = EngineSignature(parameters, "void" if result is None else _documented_type(result, keeps_enums))
    words = element.get("qualifiers", "").split()
    return _function(signature, variadic="vararg" in words, virtual="virtual" in words, static="static" in words)


def _native_function(method: Row) -> Function:
    return _function(
        signature_in_dump(method),
        variadic=method.get("is_vararg") or method.get("has_varargs", False),
        virtual=method["is_virtual"],
        static=method.get("is_static", False),
    )


def _methods(page: Element, keeps_enums: bool = False) -> dict[str, Function]:
    return {method.attrib["name"]: _documented_function(method, keeps_enums) for method in page.iter("method")}


def _properties(page: Element, keeps_enums: bool = False) -> dict[str, str]:
    own = {member.attrib["name"]: member for member in page.iter("member") if "overrides" not in member.attrib}
    return {name: _documented_type(member, keeps_enums) for name, member in own.items() if name.isidentifier()}


def _enums(page: Element) -> dict[str, list[str]]:
    enums: dict[str, list[str]] = {}
    for constant in page.iter("constant"):
        if "enum" in constant.attrib:
            enums.setdefault(constant.attrib["enum"], []).append(constant.attrib["name"])
    return enums


def _constants(page: Element) -> dict[str, str]:
    return {constant.attrib["name"]: constant.attrib["value"] for constant in page.iter("constant")}


def _read_globals(engine: Engine, pages: dict[str, Element]) -> None:
    scope, language = pages["@GlobalScope"], pages["@GDScript"]
    functions = _methods(scope) | _methods(language)
    engine.functions = {name: function for name, function in functions.items() if name not in SYNTAX}
    engine.annotations = {each.attrib["name"][1:]: _documented_function(each) for each in language.iter("annotation")}
    # KEY_MASK_CMD differs among systems, and is KEY_MASK_CTRL on most.
    values = _constants(scope)
    engine.constants = {
        name: int(values["KEY_MASK_CTRL"] if value == "platform-dependent" else value) for name, value in values.items()
    }
    engine.constants |= {name: float(value) for name, value in _constants(language).items()}
    engine.global_enums = _enums(scope)
    engine.singletons = _properties(scope)


def _read_classes(engine: Engine, pages: dict[str, Element], native_classes: list[Row]) -> None:
    keeps_enums = engine.major == 4  # To Godot 3's parser an enum is an integer.
    for native in native_classes:
        name = native["name"].removeprefix("_")
        page = pages.get(name)
        if page is None:
            continue
        if name != native["name"]:
            engine.underscored.append(native["name"])
            if name in engine.singletons:
                engine.singletons[name] = native["name"]
        engine.parents[name] = page.get("inherits")
        engine.classes[name] = {
            "instantiable": native.get("is_instantiable") or native.get("instanciable", False),
            "methods": {each["name"]: _native_function(each) for each in native.get("methods", [])}
            | _methods(page, keeps_enums),
            "properties": {
                each["name"]: type_in_dump(each["type"])
                for each in native.get("properties", [])
                if each["name"].isidentifier()
            }
            | _properties(page, keeps_enums),
            "signals": {each.attrib["name"]: _documented_function(each, keeps_enums) for each in page.iter("signal")},
            "constants": {name: int(value) for name, value in _constants(page).items()},
            "enums": _enums(page),
            "read_only": [
                each.get("name") for each in page.iter("member") if each.get("getter") and not each.get("setter")
            ],
        }


def _read_types(engine: Engine, pages: dict[str, Element]) -> None:
    """All but what only a running engine can tell: see `probes`."""
    for name, page in sorted(pages.items()):
        if name[0] == "@" or name in engine.classes or name == "Variant" or page.get("inherits"):
            continue
        methods = _methods(page)
        methods.pop(name, None)
        constructors = [each for each in page.iter() if each.tag in ("constructor", "method")]
        engine.types[name] = {
            "constructors": [
                _documented_function(each).parameters for each in constructors if each.get("name") == name
            ],
            "methods": methods,
            "properties": _properties(page),
            "constants": _constants(page),
            "enums": sorted(_enums(page)),
        }
    engine.types["null"] = {"constructors": [], "methods": {}, "properties": {}, "constants": {}, "enums": []}


def _read_operators(engine: Engine, native_types: list[Row]) -> None:
    for native in native_types:
        operators = engine.operators[_type(native["name"])] = {}
        for operator in native["operators"]:
            # "Variant" stands for null on the right, except that a string formats any value.
            right = _type(operator.get("right_type", "")).replace("Variant", "null")
            if right != "Object" and operator["name"] != "xor":
                operators.setdefault(operator["name"].removeprefix("unary"), {})[right] = _type(operator["return_type"])
