"""The engine's names, and the built-in ones."""

from __future__ import annotations

import os
import re
from functools import cache, lru_cache

from gdlisp_watch.analyze.types import read_type
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling, normalize
from gdlisp_watch.engine.api import EngineApi, EngineClass
from gdlisp_watch.expand.engine_names import TYPE_NAMES, visible_names
from gdlisp_watch.ide.meaning.entity import Entity, HelpPage, Kind, parameter_list, type_name
from gdlisp_watch.ide.places import on_line
from gdlisp_watch.ide.project.view import LIBRARY_FOLDER
from gdlisp_watch.library.reference import built_in_entries
from gdlisp_watch.syntax.spans import Span

GLOBAL_SCOPE = "@GlobalScope"
_OF_GDSCRIPT = """Color8 char convert dict_to_inst get_stack inst_to_dict is_instance_of len load ord print_debug
    print_stack range type_exists PI TAU INF NAN""".split()  # noqa: SIM905
_LITERALS = {"true": "#t", "false": "#f", "null": "()", "<null>": "()"}
_BUILT_IN_KINDS: dict[str, Kind] = {"form": "form", "function": "function", "value": "class"}


def written_type(text: str) -> str:
    """A type as GDScript or the engine's tables write it, in Lisp."""
    return type_name(read_type(text.replace(", ", "|"), lambda name: name)).replace(".", ":")


def written_value(text: str) -> str:
    """A default value in GDScript, in Lisp where that is plain."""
    if call := re.fullmatch(r"(\w+)\(([^()]*)\)", text):
        return f"({call[1]} {call[2].replace(',', '')})".replace(" )", ")")
    return _LITERALS.get(text, text.lstrip("&^"))


def _global_page(api: EngineApi, name: str, is_function: bool) -> HelpPage:
    is_of_gdscript = name in _OF_GDSCRIPT or (api.major == 3 and is_function)
    return HelpPage("@GDScript" if is_of_gdscript else GLOBAL_SCOPE, name, "method" if is_function else "constant")


def _called(api: EngineApi, owner: str, name: str, entity: Entity) -> Entity:
    signature = api.signature(owner, name)
    function = api.method(owner, name) if owner else api.functions.get(name)
    if signature is None:
        return entity
    parameters = [
        (lisp_spelling(each.name), written_type(each.type), written_value(each.default) if each.default else None)
        for each in signature.parameters
    ]
    is_method = entity.kind != "signal"
    rest = "&rest arguments" if is_method and function and function.variadic else ""
    returns = written_type(signature.returns) if is_method else ""
    return entity._replace(parameters=parameter_list(parameters, rest), type=returns)


def engine_function(api: EngineApi, name: str) -> Entity:
    """A global function, or a primitive type's constructor."""
    if name in api.type_names and name not in api.functions:
        lisp_name = written_type(name)
        return Entity("class", lisp_name, lisp_name, ("argument...",), help=HelpPage(name))
    return _called(api, "", name, Entity("function", lisp_spelling(name), help=_global_page(api, name, True)))


def engine_value(api: EngineApi, value: t.EngineValue) -> Entity:
    name = value.name
    if value.kind == "constant":
        owner, _, name = name.rpartition(".")
        page = HelpPage(owner, name, "constant") if owner else _global_page(api, name, False)
        return Entity("constant", name, "Float" if isinstance(api.constants.get(name), float) else "Int", help=page)
    if value.kind == "enum":
        return Entity("enum", name, help=HelpPage(GLOBAL_SCOPE, name, "enum"))
    found = api.engine_class(name)
    return Entity("class", written_type(name), owner=(found and found.parent) or "", help=HelpPage(name))


@lru_cache(8)
def engine_globals(api: EngineApi, namespace: str) -> list[Entity]:
    """In less detail than the two functions above, since there are thousands."""
    names = dict.fromkeys(visible_names(api, namespace))
    if namespace == "function":
        return [engine_function(api, TYPE_NAMES.get(name) or normalize(name)) for name in names]
    return [
        Entity("constant", name, help=_global_page(api, name, False))
        if name in api.constants or name == "nil"
        else Entity("enum", name)
        if name in api.enums
        else Entity("class", name, help=HelpPage(TYPE_NAMES.get(name, name)))
        for name in names
        if not name.startswith("_")
    ]


@lru_cache(64)
def engine_members(api: EngineApi, owner: str) -> list[Entity]:
    """Without the inherited ones."""
    holder = api.owners(owner)[0]
    found = []
    for name, method in holder.methods.items():
        page = HelpPage(owner, name, "method")
        entity = Entity("method", lisp_spelling(name), owner=owner, help=page, is_static=method.static)
        found.append(_called(api, owner, name, entity._replace(is_virtual=method.virtual)))
    if owner == "Object" and "free" not in holder.methods:
        found.append(Entity("method", "free", "Void", (), owner, help=HelpPage(owner, "free", "method")))
    for name in filter(str.isidentifier, holder.properties):
        type_ = written_type(api.declared_property_type(owner, name) or "")
        found.append(Entity("field", lisp_spelling(name), type_, owner=owner, help=HelpPage(owner, name, "property")))
    for name in holder.signals if isinstance(holder, EngineClass) else ():
        entity = Entity("signal", lisp_spelling(name), owner=owner, help=HelpPage(owner, name, "signal"))
        found.append(_called(api, owner, name, entity))
    found += [
        Entity("constant", name, owner=owner, help=HelpPage(owner, name, "constant")) for name in holder.constants
    ]
    return found + [Entity("enum", name, owner=owner, help=HelpPage(owner, name, "enum")) for name in holder.enums]


def engine_entries(api: EngineApi, owner: str, enum: str) -> list[Entity]:
    """The owner of a global enum is empty."""
    if not owner:
        pages = {name: _global_page(api, value, False) for name, value in api.enums.get(enum, {}).items()}
    else:
        names = next((each.enums[enum] for each in api.ancestry(owner) if enum in each.enums), [])
        pages = {name: HelpPage(owner, name, "constant") for name in names}
    return [Entity("entry", name, owner=enum, help=page) for name, page in pages.items()]


@cache
def built_ins(major: int) -> dict[str, Entity]:
    """The forms and the library."""
    places, found = _library_places(major), {}
    for name, entry in built_in_entries(major).items():
        parameters = None if entry.kind == "value" else operands(entry.usage)
        place = None if entry.kind == "form" else places.get(name)
        found[name] = Entity(_BUILT_IN_KINDS[entry.kind], name, "", parameters, t.LIBRARY, entry.text, place)
    return found


def operands(usage: str) -> tuple[str, ...]:
    words, depth = [""], 0
    for character in usage[1:-1]:
        depth += (character in "([{") - (character in ")]}")
        if character == " " and depth == 0:
            words.append("")
        else:
            words[-1] += character
    return tuple(filter(None, words[1:]))


def _library_places(major: int) -> dict[str, Span]:
    places = {}
    for name in os.listdir(LIBRARY_FOLDER):
        if name.endswith(".lisp") and (not name.startswith("godot") or name == f"godot{major}.lisp"):
            with open(file := os.path.join(LIBRARY_FOLDER, name), encoding="utf-8") as lines:
                for number, line in enumerate(lines, 1):
                    if found := re.match(r"\(def\w+ (\S+)", line):
                        places[found[1]] = on_line(file, number, found.start(1) + 1, len(found[1]))
    return places
