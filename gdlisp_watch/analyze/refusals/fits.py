"""Whether a value fits a place that has a declared type; and the verdicts that the generator reads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gdlisp_watch.analyze import primitives
from gdlisp_watch.analyze.callees import Callees
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.refusals.certainty import is_declared
from gdlisp_watch.analyze.refusals.folding import Folding
from gdlisp_watch.analyze.refusals.guesses import Guesses
from gdlisp_watch.analyze.results import last_of, results_of
from gdlisp_watch.analyze.types import DYNAMIC, NUMBERS, Collection, Enum, Named, StaticType, Type, plain, title
from gdlisp_watch.analyze.verdicts import Verdicts
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.syntax.spans import Span

INTEGERS_AS_ENUMS = ("int_as_enum_without_cast", "int_as_enum_without_match")
_LITERALS = {t.MakeArray: "Array", t.MakeDict: "Dictionary"}


class Fits:
    def __init__(self, types: Inference, verdicts: Verdicts) -> None:
        self.types = types
        self.rules = types.rules
        self.api = types.rules.api
        self.hierarchy = types.rules.hierarchy
        self.verdicts = verdicts
        self.folding = Folding(types)
        self.guesses = Guesses(types)
        self.callees = Callees(types, self.guesses)
        self.firm = types if self.api.major == 4 else self.guesses
        """What the parser holds operators and assignments to."""
        self.unreached: set[t.Expr] = set()
        """In a branch that a constant test rules out."""

    def is_sure(self, *nodes: t.Expr) -> bool:
        return all(node not in self.unreached and is_declared(self.types, node) for node in nodes)

    def is_class(self, type_: StaticType | None) -> bool:
        """Whether the parser knows the value for a class itself. The runtime has objects for primitive types."""
        if not isinstance(type_, Named) or isinstance(type_.type, Enum) or self.rules.is_primitive(type_.type):
            return False
        return (type_.type, self.api.major) != ("Object", 3)

    def refuse(self, node: t.Expr, is_sure: bool, message: str, span: Span, hint: str | None = None) -> None:
        if is_sure:
            self.verdicts.error("type-mismatch", message, span, hint)
        self.verdicts.hidden.add(node)

    def count(self, name: str, arity: Arity, count: int, span: Span, hint: str | None = None) -> bool:
        """Whether a call has the right number of arguments. If not, that is an error."""
        if not arity.accepts(count):
            self.verdicts.error("argument-count", f"`{name}` takes {arity}, but gets {count}", span, hint)
        return arity.accepts(count)

    def arguments(
        self, name: str, types: Sequence[str], nodes: Sequence[t.Expr], is_sure: bool = True, is_seen: bool = True
    ) -> None:
        for number, (text, node) in enumerate(zip(types, nodes, strict=False), 1):
            if text and text != DYNAMIC and text != self.firm.type_of(node):
                self.check_text(node, text, f"argument {number} of `{lisp_spelling(name)}`", is_sure, is_seen)

    def check_text(self, node: t.Expr, text: str, what: str, is_sure: bool = True, is_seen: bool = True) -> None:
        """For a type as a signature gives it. One that is out of sight is an enum, if it takes an integer."""
        expected = self.rules.declared(text)
        if expected is None and text not in ("", DYNAMIC) and plain(self.firm.type_of(node)) == "int":
            expected = Enum(None)
        self.check(node, expected, what, is_sure, is_seen)

    def check(
        self, node: t.Expr, expected: StaticType | None, what: str, is_sure: bool = True, is_seen: bool = True
    ) -> None:
        """The place `is_sure` if it is declared, and `is_seen` if the parser knows its type."""
        if expected is None or expected == DYNAMIC:
            return
        if isinstance(expected, Collection):
            self._type_literals(node, expected, is_sure, is_seen)
        actual = self.firm.type_of(node)
        if isinstance(actual, Named) and not isinstance(actual.type, Enum):
            self._check_class(node, actual, expected, what, is_sure)
        elif actual is not None and actual != expected and not self.converts(actual, expected):
            self._misfit(node, actual, expected, what, is_sure)
        elif isinstance(expected, Enum):
            self._check_enum(node, actual, expected)
        elif expected == "int" and actual == "float":
            self.verdicts.quiet("narrowing_conversion")

    def check_branches(self, node: t.Expr, expected: StaticType | None, what: str, is_result: bool = False) -> None:
        """For a value whose branches each go to the place by a statement of their own."""
        if expected is None or expected == DYNAMIC:
            return
        node = last_of(node)
        if isinstance(node, (t.Cond, t.Logic)):
            clauses = node.clauses if isinstance(node, t.Cond) else [t.Clause(e, None) for e in node.operands[:-1]]
            for clause in clauses:
                if clause.body:
                    self.check_branches(clause.body, expected, what, is_result)
                else:
                    self._check_tested(node, clause.test, expected, what)
            last = node.otherwise if isinstance(node, t.Cond) else node.operands[-1]
            self.check_branches(last, expected, what, is_result)
        elif not isinstance(node, (t.Return, t.Jump)):
            # A branch that gives nothing may be one that never runs.
            self.check(node, expected, what, is_sure=not (is_result and self.firm.type_of(node) == "null"))

    def _check_tested(self, choice: t.Expr, test: t.Expr, expected: StaticType, what: str) -> None:
        """It is given only if it decides the choice, so the choice as a whole is hidden."""
        actual, value = self.firm.type_of(test), self.folding.value(test)
        if isinstance(expected, Enum) or (actual, expected) == ("float", "int"):
            self.verdicts.quiet(*INTEGERS_AS_ENUMS if isinstance(expected, Enum) else ("narrowing_conversion",))
        if actual is not None and not self.converts(actual, expected):
            self.verdicts.hidden.add(choice)
            if value and bool(value[0]) != (isinstance(choice, t.Logic) and choice.operator == "and"):
                self.check(test, expected, what)

    def converts(self, actual: StaticType, expected: StaticType) -> bool:
        if isinstance(actual, Collection) and isinstance(expected, Collection):
            pairs = zip(actual.elements, expected.elements, strict=False)
            return actual.name == expected.name and all(wanted in (given, DYNAMIC) for given, wanted in pairs)
        given, wanted = plain(actual), plain(expected)
        if given is None or wanted is None:
            return False
        if not self.rules.is_primitive(wanted):
            return given == "null" if self.rules.is_primitive(given) else self.hierarchy.is_related(given, wanted)
        return isinstance(given, str) and primitives.converts(given, str(wanted))

    def _misfit(self, node: t.Expr, actual: StaticType, expected: StaticType, what: str, is_sure: bool) -> None:
        wanted = plain(expected)
        message = f"{what} must be of type `{title(expected)}`, but this is of type `{title(actual)}`"
        hint = "`str` makes a string of any value" if expected == "String" else None
        if actual == "PackedScene" and not self.rules.is_primitive(wanted):
            hint = f"`(scene:{'instance' if self.api.major == 3 else 'instantiate'})` makes a node of a scene"
        may_convert = not isinstance(expected, Collection) and self._may_construct(plain(actual), wanted)
        self.refuse(node, is_sure and not may_convert and self.is_sure(node), message, node.span, hint)

    def _may_construct(self, actual: Type | None, expected: Type | None) -> bool:
        if expected in (*NUMBERS, "bool", "String") or not self.rules.is_primitive(expected):
            return False
        is_resource = expected == "RID" and not self.rules.is_primitive(actual)
        return is_resource or (actual,) in self.api.types[str(expected)].constructors

    def _check_class(self, node: t.Expr, actual: Named, expected: StaticType, what: str, is_sure: bool) -> None:
        if self.is_class(actual) and not self.hierarchy.may_extend("GDScript", plain(expected) or ""):
            message = f"{what} must be of type `{title(expected)}`, but this is the class `{title(actual)}` itself"
            self.refuse(node, is_sure, message, node.span, f"`({title(actual)}:new)` makes an instance")

    def _check_enum(self, node: t.Expr, actual: StaticType | None, expected: Enum) -> None:
        """Godot 4 warns of a plain integer where it wants one of its enums, and refuses an entry of another enum."""
        if self.api.major == 3 or (actual == expected and expected != Enum(None)) or self._is_entry(node, expected):
            return
        self.verdicts.quiet(*INTEGERS_AS_ENUMS)
        if actual in ("float", "bool"):
            self.verdicts.hidden.add(node)
        elif actual and any(isinstance(self.guesses.type_of(each), Enum) for each in results_of(node)):
            self.verdicts.as_integers.add(node)

    def _is_entry(self, node: t.Expr, enum: Enum) -> bool:
        """Whether it names one of the engine's constants, of that enum."""
        name = node.name if isinstance(node, (t.EngineValue, t.GetField)) else ""
        if isinstance(node, t.GetField):
            member = self.types.member_of(node)
            name = f"{member.owner}.{name}" if member and isinstance(member.owner, str) else ""
        owner = f"{enum.owner}." if isinstance(enum.owner, str) else ""
        return bool(name) and self.api.enum_has(owner + enum.name, name)

    def type_literals(self, types: Sequence[str], nodes: Sequence[t.Expr]) -> None:
        """For arguments that reach their parameters out of the parser's sight."""
        for text, node in zip(types, nodes, strict=False):
            if isinstance(expected := self.rules.declared(text), Collection):
                self._type_literals(node, expected, is_sure=False, is_seen=False)

    def check_unseen_place(self, name: str, nodes: Sequence[t.Expr]) -> None:
        """For the values that go to a field or a method of an object whose class we do not know."""
        literals = [node for node in nodes if any(type(each) in _LITERALS for each in self._literals_of(node))]
        if literals and self.api.major == 4 and "typed" in self.callees.scripts_say(name):
            self.verdicts.typed_at_run_time.update(literals)

    def _literals_of(self, node: t.Expr) -> Iterator[t.Expr]:
        """Its results, where the array that a form such as `array/map` fills counts as a literal."""
        for result in results_of(node):
            is_made_up = isinstance(result, t.Local) and result.variable.span is None
            yield self.types.variables.origin(result) if is_made_up else result

    def _type_literals(self, node: t.Expr, expected: Collection, is_sure: bool, is_seen: bool) -> None:
        for result in self._literals_of(node):
            if isinstance(result, (t.MakeArray, t.MakeDict)) and _LITERALS[type(result)] == expected.name:
                self.verdicts.typed_literals[result] = expected
                if is_seen and result is last_of(node):
                    self.verdicts.typed_by_place.add(result)
                for index, item in enumerate(result.items):
                    element = expected.elements[index % len(expected.elements)]
                    held = self.rules.declared(element) if isinstance(element, str) else element
                    self.check(item, held, f"an element of `{title(expected)}`", is_sure)
