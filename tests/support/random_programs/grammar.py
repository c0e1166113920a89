"""What the generators of both dialects share: scopes, and the choice and filling of rules.

A rule is a template, or a function that builds a form which binds names. In a template,

    <int>        is a new expression of that kind, <same> one of the kind being made, and <block> a few statements
    <read:int>   is a variable of that kind, and <write:int> one to assign; without one the rule is passed over
    <NAME>       is a value that the caller gives
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from random import Random

from tests.support.random_programs import names
from tests.support.random_programs.code import Code, joined

_HOLE = re.compile(r"<([A-Za-z]+(?::[a-z]+)?)>")
PASSES = 4
"""About how often the body of a loop runs."""
MOST_STEPS = 1500
"""About how many forms one call or loop may run in all, which keeps nested ones from taking for ever."""


@dataclass(frozen=True)
class Variable:
    kind: str
    assignable: bool = False
    steps: int = 0
    """For a function value, about how many forms one call runs."""


@dataclass(frozen=True)
class Function:
    arguments: tuple[str, ...]
    """Templates for the arguments of a call. Every function gives an integer."""
    steps: int
    waits: bool = False


@dataclass(frozen=True)
class Scope:
    depth: int
    repeats: int = 1
    """About how often the code here runs, for each call of the module function that holds it."""
    variables: Mapping[str, Variable] = field(default_factory=dict)
    functions: Mapping[str, Function] = field(default_factory=dict)
    exits: tuple[str, ...] = ()
    """Templates for the jumps that are allowed here."""
    may_wait: bool = False
    is_outermost: bool = False
    """Whether this is the program's own body, which no handler or stored function can run again."""
    is_inline: bool = False
    """Whether this is inside an `inline` function, which cannot hold an anonymous class."""

    def binding(self, variables: Mapping[str, Variable]) -> "Scope":
        return replace(self, variables={**self.variables, **variables})

    def hiding(self, hidden: Sequence[str]) -> "Scope":
        return replace(self, variables={name: each for name, each in self.variables.items() if name not in hidden})

    def repeated(self, *exits: str) -> "Scope":
        return replace(self, repeats=self.repeats * PASSES, exits=(*self.exits, *exits))

    def in_function(self, *exits: str, may_wait: bool = False) -> "Scope":
        return replace(self, exits=exits, may_wait=may_wait, is_outermost=False)

    def affords(self, steps: int) -> bool:
        return self.repeats * steps <= MOST_STEPS

    def named(self, kind: str, assignable: bool = False) -> list[str]:
        return [name for name, each in self.variables.items() if each.kind == kind and each.assignable >= assignable]


Rule = str | Callable[[Scope, str], Code | None]
Rules = list[tuple[float, Rule]]


@cache
def _variables_in(template: str) -> list[tuple[str, bool]]:
    holes = (hole.partition(":") for hole in _HOLE.findall(template))
    return [(kind, use == "write") for use, _, kind in holes if kind]


class Grammar:
    leaves: Mapping[str, Sequence[str]]
    """For each kind, the templates that end the recursion."""

    def __init__(self, seed: str) -> None:
        self.random = Random(seed)
        self.rules: dict[str, Rules] = {}
        self.constants: dict[str, Code | str] = {}
        self.steps = 0

    def make(self, kind: str, scope: Scope) -> Code:
        self.steps += scope.repeats
        if scope.depth <= 0 or kind not in self.rules or (kind != "stmt" and self.chance(0.15)):
            return self._leaf(kind, scope)
        inner = replace(scope, depth=scope.depth - self.random.choice((1, 1, 2)))
        weights, rules = zip(*self.rules[kind], strict=True)
        while True:
            [rule] = self.random.choices(rules, weights)
            if not isinstance(rule, str):
                if code := rule(inner, kind):
                    return code
            elif self._fits(rule, inner):
                return self.fill(rule, inner, kind)

    def fill(self, template: str, scope: Scope, kind: str = "", **given: Code | str) -> Code:
        pieces = _HOLE.split(template)
        known = self.constants | given
        parts = (self._hole(piece, scope, kind, known) if index % 2 else piece for index, piece in enumerate(pieces))
        return Code(kind, tuple(parts))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def variable_names(self, scope: Scope, count: int) -> list[str]:
        """Distinct names, which often shadow those in scope."""
        chosen: list[str] = []
        while len(chosen) < count:
            shadowed = [name for name in scope.variables if name in names.VARIABLES]
            name = self.random.choice(shadowed if shadowed and self.chance(0.2) else names.VARIABLES)
            if name not in chosen:
                chosen.append(name)
        return chosen

    def steps_since(self, start: int, scope: Scope) -> int:
        return (self.steps - start) // scope.repeats + 1

    def early_exit(self, scope: Scope, kind: str) -> Code | None:
        """A jump out of the middle of an expression, now and then one that is always taken."""
        if not scope.exits:
            return None
        template = self.random.choice(["(if <test> {} <same>)", "(if <test> <same> {})"] * 5 + ["{}"])
        return self.fill(template.format(self.random.choice(scope.exits)), scope, kind)

    def when(self, allows: Callable[[Scope], object], template: str, steps: int = 0) -> Rule:
        """The rule that fills a template only in some scopes. `steps` is the cost of what it calls."""

        def rule(scope: Scope, kind: str) -> Code | None:
            if not (allows(scope) and scope.affords(steps) and self._fits(template, scope)):
                return None
            self.steps += scope.repeats * steps
            return self.fill(template, scope, kind)

        return rule

    def closure_call(self, template: str) -> Rule:
        """The rule that calls a variable which holds a function value, `<F>` in the template."""

        def rule(scope: Scope, kind: str) -> Code | None:
            closures = [name for name in scope.named("closure") if scope.affords(scope.variables[name].steps)]
            if not closures:
                return None
            name = self.random.choice(closures)
            self.steps += scope.repeats * scope.variables[name].steps
            return self.fill(template, scope, kind, F=name)

        return rule

    def _leaf(self, kind: str, scope: Scope) -> Code:
        if scope.named(kind) and self.chance(0.7):
            return self.fill(f"<read:{kind}>", scope, kind)
        template = self.random.choice([each for each in self.leaves[kind] if self._fits(each, scope)])
        return self.fill(template, replace(scope, depth=0), kind)

    def _fits(self, template: str, scope: Scope) -> bool:
        return all(scope.named(kind, is_assigned) for kind, is_assigned in _variables_in(template))

    def _hole(self, hole: str, scope: Scope, kind: str, known: Mapping[str, Code | str]) -> Code | str:
        use, _, wanted = hole.partition(":")
        if wanted:
            # The latest variables are the likeliest to be captured, shadowed or assigned nearby.
            candidates = scope.named(wanted, use == "write")
            return self.random.choice(candidates + candidates[-2:])
        if hole.isupper():
            return known[hole]
        if hole == "block":
            return joined(self.make("stmt", scope) for _ in range(self.random.choice((0, 1, 1, 2))))
        return self.make(kind if hole == "same" else hole, scope)
