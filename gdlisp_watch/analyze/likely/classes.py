"""The members of any class of the game or of the engine, and which subclasses there are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from gdlisp_watch.analyze.likely.facts import Address, Game, Member, Tag, Term
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds
from gdlisp_watch.analyze.likely.terms import engine_term
from gdlisp_watch.engine.api import EngineApi

_MOST_ANCESTORS = 100
_MOST_SUBCLASSES = 200


class Lineage(NamedTuple):
    scripts: list[Address]
    """The class, and then its parents."""
    base: str
    """Empty if we do not know them all, and all that they declare."""


class Classes:
    def __init__(self, game: Game, resolve: Callable[[Term], Kinds]) -> None:
        self._game, self._api, self._resolve = game, game.api, resolve
        self._lineages: dict[Address, Lineage] = {}

    def instance(self, address: Address) -> Kind:
        return Kind(self.lineage(address).base, address)

    def lineage(self, address: Address) -> Lineage:
        if address not in self._lineages:
            self._lineages[address] = Lineage([address], "")  # What a class that extends itself sees.
            parent_term, is_whole = self._game.fact(address[0], f"class:{address[1]}") or (None, False)
            parents = self._resolve(parent_term)
            if len(parents) == 1:
                above = self.lineage(parents[0].script).scripts if parents[0].script else []
                is_known = is_whole and address not in above and len(above) < _MOST_ANCESTORS
                self._lineages[address] = Lineage([address, *above], parents[0].base if is_known else "")
        return self._lineages[address]

    def scripts(self, kind: Kind) -> list[Address]:
        return self.lineage(kind.script).scripts if kind.script else []

    def own(self, address: Address, name: str) -> list[Member]:
        return [Member(*each) for each in self._game.fact(address[0], f"member:{address[1]}:{name}") or ()]

    def find(self, kind: Kind, name: str, wanted: str = "") -> Member | None:
        """Where one name has several members, the one of the `wanted` kind is preferred."""
        found = [member for address in self.scripts(kind) for member in self.own(address, name)]
        if not found or (wanted and found[0].kind != wanted):
            found += engine_members(self._api, kind.base, name)
        if not found and kind.is_class and kind.script:
            found += engine_members(self._api, "GDScript", name)
        is_value = not wanted and len(found) > 1
        fitting = (each for each in found if (each.kind != "method" if is_value else each.kind == wanted))
        return next(fitting, found[0] if found else None)

    def members(self, kind: Kind) -> dict[str, Member]:
        names = [
            name for script, inner in self.scripts(kind) for name in self._game.fact(script, f"names:{inner}") or ()
        ]
        for owner in self._api.owners(kind.base):
            names += [*owner.methods, *owner.properties, *owner.constants, *owner.enums, *getattr(owner, "signals", ())]
        found = {name: self.find(kind, name) for name in names if not name.startswith("__")}
        return {name: member for name, member in found.items() if member}

    def extends(self, kind: Kind, other: Kind) -> bool:
        """Whether every object of the one kind is of the other too."""
        if other.script:
            return other.script in self.scripts(kind)
        return self._api.inherits(kind.base, other.base)

    def may_be(self, kind: Kind, other: Kind) -> bool:
        """Whether some object of the one kind is of the other too."""
        if not (kind.base and other.base) or self.extends(kind, other):
            return True
        if kind.is_exact and not (other.script and self._scripts_change()):
            return False
        are_related = self._api.inherits(kind.base, other.base) or self._api.inherits(other.base, kind.base)
        return are_related and not (kind.script and other.script and not self.extends(other, kind))

    def in_subclasses(self, kind: Kind, name: str) -> Iterator[Member | None]:
        """The members of this name that the project's subclasses declare. None stands for one that we cannot see."""
        game = self._game
        if kind.is_class or kind.base in self._api.type_names or (kind.is_exact and not self._scripts_change()):
            return
        if game.tagged(Tag.WORD + name):
            yield None
        if kind.script and not kind.is_exact:
            for address in self.descendants(kind.script):
                yield from self.own(address, name) if address else [None]
                # A subclass that we cannot read whole may have anything.
                yield from [None] if address and not self.lineage(address).base else []
            return
        loose = kind._replace(script=None, is_exact=False)
        for file in sorted(game.tagged(Tag.HAS + name)):
            for inner in game.fact(file, "classes") or ():
                if (members := self.own((file, inner), name)) and self.may_be(loose, self.instance((file, inner))):
                    yield from members

    def descendants(self, address: Address) -> list[Address | None]:
        """None stands for those that we cannot see, or that are too many to look at."""
        game = self._game
        found: list[Address | None] = []
        files = [address[0]]
        for file in files:
            for inner in game.fact(file, "classes") or ():
                if (file, inner) != address and address in self.lineage((file, inner)).scripts:
                    found.append((file, inner))
            if file == address[0] or any(each and each[0] == file for each in found):
                keys = [key for key in (file, game.fact(file, "global")) if key]
                files += sorted({each for key in keys for each in game.tagged(Tag.EXTENDS + key)}.difference(files))
                if len(files) > _MOST_SUBCLASSES:
                    return [None]
        return found

    def _scripts_change(self) -> bool:
        return bool(self._game.tagged(Tag.SCRIPTS))


@lru_cache(maxsize=4096)
def engine_members(api: EngineApi, owner: str, name: str) -> tuple[Member, ...]:
    found = []
    if method := api.method(owner, name):
        declared = api.signature(owner, name) if method.returns in ("Array", "Dictionary") else None
        result = None if method.virtual else engine_term(declared.returns if declared else method.returns)
        most = None if method.variadic else len(method.parameters)
        found.append(Member("method", result, method.required, most, tuple(map(engine_term, method.parameters))))
    if type_ := api.property_type(owner, name):
        term = engine_term(type_)
        found.append(Member("field", term, parameters=(term,), is_read_only=api.is_read_only(owner, name)))
    for each in api.ancestry(owner):
        if name in each.signals:
            declared = api.signature(owner, name)
            parameters = declared.parameters if declared else []
            types, names = [engine_term(each.type) for each in parameters], [each.name for each in parameters]
            found.append(Member("signal", None, each.signals[name], each.signals[name], types, names=names))
        elif name in each.constants:
            found.append(Member("constant", "int"))
        elif name in each.enums:
            found.append(Member("constant", ("enum", name, each.enums[name])))
    if owner in api.type_names and (name in api.types[owner].constants or name in api.types[owner].enums):
        text = api.types[owner].constants.get(name, "")
        found.append(Member("constant", owner if text.startswith(owner) else None))
    elif api.engine_class(owner) and name in ("script", "free") and not found:
        found.append(Member("field" if name == "script" else "method"))
    return tuple(found)
