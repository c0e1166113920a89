"""From a term to the kinds of value that it may stand for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from gdlisp_watch.analyze import primitives
from gdlisp_watch.analyze.likely.classes import Classes
from gdlisp_watch.analyze.likely.facts import LIST, NUMBER, Game, Member, Tag, Term
from gdlisp_watch.analyze.likely.kinds import Callee, Kind, Kinds
from gdlisp_watch.analyze.likely.nodes import Nodes
from gdlisp_watch.analyze.likely.terms import operation_results
from gdlisp_watch.core.paths import resolve_from, script_of
from gdlisp_watch.engine.game.scenes import ROOT

_DEEPEST = 60
_MOST_KINDS = 64
_INSTANTIATE = ("instantiate", "instance")
_AUTOLOADS = "/root/"


class Resolver:
    """It remembers its answers, so it serves one file's checks, or one question."""

    def __init__(self, game: Game) -> None:
        self.game, self.api = game, game.api
        self.classes = Classes(game, self.resolve)
        self.nodes = Nodes(game, self.classes)
        self._known: dict[int, tuple[Term, Kinds]] = {}
        """By the term's identity, which keeping the term keeps unique."""
        self._depth = 0

    def resolve(self, term: Term) -> Kinds:
        if term is None or isinstance(term, str):
            return self._named(term)
        if id(term) not in self._known:
            if self._depth > _DEEPEST:
                return ()
            self._known[id(term)] = term, ()  # What a member that is defined by itself sees.
            self._depth += 1
            self._known[id(term)] = term, _RULES[term[0]](self, *term[1:])
            self._depth -= 1
        return self._known[id(term)][1]

    def is_primitive(self, kind: Kind) -> bool:
        return not kind.is_class and (kind.base in self.api.type_names or kind.base == LIST)

    def value_of(self, name: str, member: Member) -> Kinds:
        """What reading a member gives."""
        if member.kind in ("method", "signal"):
            base = "Callable" if member.kind == "method" else "Signal"
            return (Kind(base, callee=Callee(name, member)),) if self.api.major == 4 else ()
        return self.resolve(member.type)

    def _named(self, name: str | None) -> Kinds:
        if name == NUMBER:
            return Kind("int"), Kind("float")
        if name is None or name == "null":
            return ()
        if name in self.api.type_names or name == LIST:
            return (Kind(name),)
        found = self.api.engine_class(name)
        return (Kind(found.name),) if found else ()

    def _each(self, term: Term, step: Callable[[Kind], Kinds | None]) -> Kinds:
        """A step gives None for a kind that it cannot be taken from, which then is not the one that is meant."""
        kinds = self.resolve(term)
        if len(kinds) == 1:
            return step(kinds[0]) or ()
        return _union(found for found in map(step, kinds) if found is not None)

    # Names

    def _self(self, script: str, name: str) -> Kinds:
        return (self.classes.instance((script, name)),)

    def _class(self, script: str, name: str) -> Kinds:
        return (Kind(self.classes.lineage((script, name)).base, (script, name), is_class=True),)

    def _global(self, name: str) -> Kinds:
        api = self.api
        if name in api.singletons:
            return self._named(api.singletons[name])
        if name in api.type_names or name in api.class_names:
            return (Kind(name, is_class=True),)
        found = self.game.project_global(name)
        if found is None:
            return ()
        path = script_of(found.path)
        if found.kind == "class":
            return self._file(path)
        if path.endswith(".tscn"):
            return self._root(path)
        return (self.classes.instance((path, ""))._replace(is_exact=True),)

    def _file(self, written: str) -> Kinds:
        is_uid = written.startswith("uid://")
        path = (self.game.locate("", written) if is_uid else resolve_from("res://", written)) or ""
        if path.lower().endswith(".gd"):
            return self._class(path, "")
        return (Kind("PackedScene", is_exact=True, scene=path),) if path.endswith((".tscn", ".scn")) else ()

    def _root(self, scene: str) -> Kinds:
        return (root,) if (root := self.nodes.kind_at((scene, ROOT))) else ()

    def _of(self, term: Term) -> Kinds:
        def instance(kind: Kind) -> Kinds:
            if kind.enum:
                return (Kind("int"),)
            return (Kind(kind.base, kind.script),) if kind.is_class or kind.script else ()

        return self._each(term, instance)

    # Members

    def _field(self, owner: Term, name: str) -> Kinds:
        def field(kind: Kind) -> Kinds | None:
            if kind.enum:
                return (Kind("int"),) if name in kind.enum[1] else ()
            member = self.classes.find(kind, name)
            if member is None:
                return None if kind.base and (kind.is_exact or self.is_primitive(kind)) and not kind.script else ()
            is_computed = member.kind == "field" and member.is_read_only and kind.script
            return () if is_computed and self._is_overridden(kind, name) else self.value_of(name, member)

        return self._each(owner, field)

    def _call(self, owner: Term, name: str) -> Kinds:
        def result(kind: Kind) -> Kinds:
            if kind.is_class and name == "new":
                return (kind._replace(is_class=False, is_exact=True),)
            if kind.scene and name in _INSTANTIATE:
                return self._root(kind.scene)
            if name == "get_parent" and kind.node and (parents := self.nodes.find((kind,), "..")):
                return tuple(parent._replace(is_exact=False) for parent in parents)
            if name == "duplicate" and not kind.is_class:
                return (kind,)
            member = self.classes.find(kind, name, "method")
            if member is None or member.kind != "method":
                return ()
            if kind.script and self._is_overridden(kind, name):
                return self.resolve(_declared_part(member.type))
            return self.resolve(member.type)

        return self._each(owner, result)

    def _is_overridden(self, kind: Kind, name: str) -> bool:
        return not kind.is_exact and any(True for _ in self.classes.in_subclasses(kind, name))

    def _node(self, owner: Term, path: str) -> Kinds:
        kinds = self.resolve(owner)
        if path.startswith(_AUTOLOADS):
            name, _, path = path.removeprefix(_AUTOLOADS).partition("/")
            found = self.game.project_global(name)
            kinds = self._global(name) if found and found.kind == "autoload" else ()
            if not path:
                return kinds
        return self.nodes.find(kinds, path)

    def _parameter(self, own: Term, name: str, index: int) -> Kinds:
        (kind,) = self.resolve(own)
        inherited = [each for address in self.classes.scripts(kind)[1:] for each in self.classes.own(address, name)]
        engine = self.api.method(kind.base, name)
        if engine and engine.virtual and (member := self.classes.find(Kind(kind.base), name, "method")):
            inherited.append(member)
        types = (self.resolve(each.parameters[index]) for each in inherited if index < len(each.parameters))
        return next(filter(None, types), ()) or _union(self._signalled(kind, name, index))

    def _signalled(self, kind: Kind, method: str, index: int) -> Iterator[Kinds]:
        """What each connection in the class's scenes passes to a method."""
        for scene, path in self.nodes.places((kind,)) or ():
            for each in self.game.fact(scene, "connections") or ():
                if (each.target, each.method) == (path, method):
                    source = self.nodes.kind_at((scene, each.source))
                    signal = source and self.classes.find(source, each.signal, "signal")
                    types = signal.parameters[: max(0, signal.least + each.extra)] if signal else ()
                    yield self.resolve(types[index]) if index < len(types) else ()

    def _stored(self, name: str, declared: Term, likely: Term) -> Kinds:
        if self.game.tagged(Tag.SETS + name) or self.game.tagged(Tag.WORD + name):
            return self.resolve(declared)
        return self._declared(declared, likely) if declared else self.resolve(likely)

    def _declared(self, declared: Term, likely: Term) -> Kinds:
        types, values = self.resolve(declared), self.resolve(likely)
        if len(types) != 1 or self.is_primitive(types[0]):
            return types
        fitting = tuple(each for each in values if not each.is_class and self.classes.extends(each, types[0]))
        return fitting if fitting and all(each.base for each in values) else types

    # Function values, collections and operators

    def _function(self, least: int, most: int | None) -> Kinds:
        base = "Callable" if self.api.major == 4 else ""
        return (Kind(base, callee=Callee("", Member("method", None, least, most))),)

    def _bound(self, owner: Term, count: int) -> Kinds:
        def bound(kind: Kind) -> Kinds:
            if kind.base != "Callable" or not kind.callee:
                return ()
            name, member = kind.callee
            most = None if member.most is None else member.most - count
            return (kind._replace(callee=Callee(name, Member("method", None, member.least - count, most))),)

        return self._each(owner, bound)

    def _contents(self, owner: Term, index: int) -> Kinds:
        def contents(kind: Kind) -> Kinds:
            if kind.elements:
                return self.resolve(kind.elements[index])
            return self._named(primitives.element_type(kind.base))

        return self._each(owner, contents)

    def _await(self, term: Term) -> Kinds:
        return self._each(term, lambda kind: () if kind.base == "Signal" else (kind,))

    def _operation(self, operator: str, left: Term, right: Term) -> Kinds:
        lefts, rights = self.resolve(left), self.resolve(right)
        if not all(map(self.is_primitive, lefts + rights)):
            return ()
        names = [name for a in lefts for b in rights for name in operation_results(self.api, operator, a.base, b.base)]
        return _union(map(self._named, names))


def _union(choices: Iterable[Kinds]) -> Kinds:
    found: list[Kind] = []
    for kinds in choices:
        if not kinds:
            return ()
        found += (kind for kind in kinds if kind not in found)
    return tuple(found) if len(found) <= _MOST_KINDS else ()


def _declared_part(term: Term) -> Term:
    """What an override must keep of a method's result."""
    is_compound = term is not None and not isinstance(term, str)
    return term[1] if is_compound and term[0] == "declared" else term if is_compound and term[0] == "of" else None


_RULES: dict[str, Callable[..., Kinds]] = {
    "self": Resolver._self,
    "class": Resolver._class,
    "global": Resolver._global,
    "file": Resolver._file,
    "enum": lambda _, name, entries: (Kind("Dictionary", enum=(name, entries)),),
    "function": Resolver._function,
    "of": Resolver._of,
    "array": lambda _, *elements: (Kind("Array", elements=elements),),
    "dictionary": lambda _, *elements: (Kind("Dictionary", elements=elements),),
    "field": Resolver._field,
    "call": Resolver._call,
    "node": Resolver._node,
    "item": lambda resolver, owner: resolver._contents(owner, 0),
    "element": lambda resolver, owner: resolver._contents(owner, -1),
    "bound": Resolver._bound,
    "await": Resolver._await,
    "operation": Resolver._operation,
    "any": lambda resolver, *terms: _union(map(resolver.resolve, terms)),
    "declared": Resolver._declared,
    "stored": Resolver._stored,
    "parameter": Resolver._parameter,
}
