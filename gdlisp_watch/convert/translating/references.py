"""How the Lisp of one script names classes, types and members.

The script's constants, enums, classes and static functions become its module's own, which need no prefix, unless the
compiler would have to rename them there.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from gdlisp_watch.convert.meaning.game import BuiltIn, Declared, Game
from gdlisp_watch.convert.meaning.inference import Inference
from gdlisp_watch.convert.meaning.types import EnumType, Meta, Native, ScriptClass, Type
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import godot_3
from gdlisp_watch.convert.writing.forms import Form, call, string
from gdlisp_watch.core.names import is_reserved
from gdlisp_watch.library.reference import built_in_entries

_TYPE_WORDS = {"int": "Int", "float": "Float", "bool": "Bool", "Variant": "Any", "void": "Void"}
_MODIFIERS = ("private", "public", "inline", "static", "abstract", "explicit-super")
_INNER_UNDERSCORE = re.compile(r"(?<=[^_])_(?=[^_])")


def spelled(name: str) -> str:
    """With dashes, unless it is written as a class or a constant is."""
    return name if name.lstrip("_")[:1].isupper() else _INNER_UNDERSCORE.sub("-", name)


def is_modifier(name: str) -> bool:
    """Whether the word would be taken for one at the start of a body."""
    return name in _MODIFIERS


def type_word(name: str) -> str:
    return _TYPE_WORDS.get(name, name)


@cache
def _library_values() -> frozenset[str]:
    names = (name for name, entry in built_in_entries(4).items() if entry.kind == "value")
    return frozenset((*names, *_TYPE_WORDS.values(), "Null", "Reference", "nil", "GDLisp"))


class References:
    def __init__(self, game: Game, types: Inference, script: g.Script, main: ScriptClass, has_module: bool) -> None:
        self._game, self._types, self._api = game, types, game.api
        self._main, self._words = main, script.words
        self._aliases: dict[str, str] = {}
        """The name under which each other script is imported, by its path."""
        self._preloaded: dict[ScriptClass, str] | None = None
        self.name = main.node.name
        self.name = self.name or self._new_name(main.path)
        self.nil = "()" if "nil" in self._words else "nil"
        can_lift = has_module and game.is_known(main)
        self._lifted = {member for member in main.node.members if can_lift and self._can_lift(member)}
        self._lifted.update(*(each.entries for each in list(self._lifted) if isinstance(each, g.Enum)))

    def imports(self) -> list[Form]:
        return [call("use", string(path), "as", alias) for path, alias in self._aliases.items()]

    def is_lifted(self, member: g.Member) -> bool:
        return member in self._lifted

    def fresh(self, base: str, taken: set[str]) -> str:
        """A name for a variable of our own."""
        name, count = base, 1
        while name in taken or name.replace("-", "_") in self._words:
            count += 1
            name = f"{base}-{count}"
        return name

    # Classes and members

    def of_class(self, target: Native | ScriptClass) -> str:
        if isinstance(target, Native):
            return type_word(target.name)
        if target.outer:
            return self.of_member(Declared(target.outer, target.node))
        if target is self._main:
            return self.name
        name = target.node.name
        if name and self._game.files.global_class(name) == target.path and self._is_visible(name):
            return spelled(name)
        return self._preloaded_as(target) or self.of_file(target.path, name)

    def of_file(self, path: str, wanted: str = "") -> str:
        if path not in self._aliases:
            is_free = wanted and wanted not in _TYPE_WORDS.values() and not is_reserved(wanted)
            self._aliases[path] = wanted if is_free and wanted not in self._main.members else self._new_name(path)
        return self._aliases[path]

    def of_member(self, found: Declared) -> str:
        """One that needs no instance."""
        owner, member = found
        if member in self._lifted:
            return spelled(member.name)
        if isinstance(member, g.Field) and member.is_constant and self._game.files.global_class(member.name):
            held = self._types.of(member, owner)
            if isinstance(held, Meta) and isinstance(held.of, ScriptClass) and held.of.node.name == member.name:
                return self.of_class(held.of)
        return f"{self.of_class(owner)}:{spelled(member.name)}"

    def of_global(self, name: str) -> str | None:
        """A name of the engine or of the project. None if there is no such name."""
        api, files = self._api, self._game.files
        if name in api.type_names or name in api.class_names or name in api.singletons:
            return type_word(name)
        if name in api.constants or name in api.global_enum_names or name == "Variant":
            return name
        if path := files.global_class(name):
            return spelled(name) if path == self._main.path or self._is_visible(name) else self.of_file(path, name)
        if files.autoload(name):
            return f"(literally {name})" if name in _library_values() else spelled(name)
        return None

    def unknown(self, name: str, line: int) -> str:
        """A global name that we do not know is left to the compiler."""
        if self._api.was_in_godot_3(name):
            raise godot_3(line, f"`{name}`")
        return spelled(name)

    # Types

    def of_type(self, type_: Type | None) -> Form | str:
        match type_:
            case Native(name, elements) if elements:
                return call(name, *map(self.of_type, elements))
            case Native() | ScriptClass():
                return self.of_class(type_)
            case EnumType(ScriptClass() as owner, name):
                return self.of_member(Declared(owner, owner.members[name]))
            case EnumType(owner, name):
                return f"{owner.name}:{name}" if isinstance(owner, Native) else name
            case Meta(of):
                return "Dictionary" if isinstance(of, EnumType) else "GDScript"
        return "Any"

    def of_written_type(self, written: g.TypeName, site: ScriptClass) -> Form | str:
        first, *inner = written.parts
        if written.elements:
            return call(first, *(self.of_written_type(each, site) for each in written.elements))
        if first in _TYPE_WORDS and not inner:
            return _TYPE_WORDS[first]
        if written.constant:
            return self.of_type(self._types.named(written, site))
        if first.startswith('"'):
            path = self._game.resolve(first[1:], site) or first[1:]
            script = self._game.script(path)
            head = self.of_class(script) if script else self.of_file(path)
        elif isinstance(found := self._game.visible(site, first), Declared):
            head = self.of_member(found)
        elif isinstance(found, BuiltIn) and found.is_constant:
            head = f"{found.owner.name}:{first}"
        else:
            head = self.of_global(first) or self.unknown(first, written.line)
        return ":".join((head, *map(spelled, inner)))

    # What can stand at the top level

    def _can_lift(self, member: g.Member) -> bool:
        match member:
            case g.Function():
                nodes = _nodes_of(member)
                uses_super = any(isinstance(each, (g.Name, g.Call)) and each.name == "super" for each in nodes)
                if not member.is_static or member.annotations or member.name == "_static_init" or uses_super:
                    return False
                if member.rest:  # Only a method takes any number of arguments from GDScript.
                    return False
                return spelled(member.name) not in built_in_entries(4) and self._is_free(member.name)
            case g.Enum():
                names = [member.name] if member.name else [entry.name for entry in member.entries]
                return all(map(self._is_free_for_value, names))
            case g.Class() if self._main in self._game.lineage(self._main.classes[member.name]):
                return False  # Only a member of the main class may extend it.
            case g.Field(is_constant=True) | g.Class():
                return self._is_free_for_value(member.name)
        return False

    def _is_free(self, name: str) -> bool:
        api, game = self._api, self._game
        if name in api.functions or name in api.type_names or name in api.class_names or name == "new":
            return False
        if is_reserved(name) or is_modifier(name) or name == self.name:
            return False
        return not game.member(game.parent(self._main), name) and not game.member(Native("GDScript"), name)

    def _is_free_for_value(self, name: str) -> bool:
        if name in self._api.global_enum_names:  # At the top level it would get an underscore.
            return False
        if not self._is_free(name) or name in _library_values() or self._game.is_global(name):
            return False
        # Godot looks for a name among the members of a class and of its ancestors first.
        for inner in _inner_classes(self._main):
            for ancestor in self._game.lineage(inner):
                if ancestor is None or (ancestor is inner and name in inner.members):
                    return False
                if isinstance(ancestor, ScriptClass) and ancestor.path != inner.path:
                    holder = self._game.script(ancestor.path)
                    if name in ancestor.members or (holder and name in holder.members):
                        return False
        return True

    def _is_visible(self, global_name: str) -> bool:
        return global_name not in _library_values()

    def _preloaded_as(self, target: ScriptClass) -> str | None:
        if self._preloaded is None:
            self._preloaded = {}
            for member in self._main.node.members:
                is_constant = isinstance(member, g.Field) and member in self._lifted
                held = self._types.of(member, self._main) if isinstance(member, g.Field) and is_constant else None
                if isinstance(held, Meta) and isinstance(held.of, ScriptClass):
                    self._preloaded.setdefault(held.of, spelled(member.name))
        return self._preloaded.get(target)

    def _new_name(self, path: str) -> str:
        words = re.findall(r"[^\W_]+", path.rpartition("/")[2].rpartition(".")[0]) or ["main"]
        base = "".join(word[0].upper() + word[1:] for word in words)
        name = base = base if base[:1].isalpha() and base.isidentifier() else "Script" + re.sub(r"\D", "", base)
        count = 0
        while self._is_taken(name):
            count += 1
            name = f"{base}Script{count if count > 1 else ''}"
        return name

    def _is_taken(self, name: str) -> bool:
        if name in self._words or name == self.name or name in self._aliases.values() or name in _library_values():
            return True
        return self.of_global(name) is not None or name in self._api.enums


def _inner_classes(outer: ScriptClass) -> Iterator[ScriptClass]:
    for inner in outer.classes.values():
        yield inner
        yield from _inner_classes(inner)


def _nodes_of(function: g.Function) -> Iterator[g.Node]:
    for node in g.walk(*(statement.node for statement in function.body)):
        yield node
        if isinstance(node, g.Lambda):
            yield from _nodes_of(node.function)
