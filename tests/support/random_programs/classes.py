"""Random classes: a base, its child, anonymous children, and the children of scripts."""

from collections.abc import Sequence
from dataclasses import replace

from tests.support.random_programs import names
from tests.support.random_programs.code import Code, joined
from tests.support.random_programs.grammar import PASSES, Scope, Variable
from tests.support.random_programs.main_language import MainLanguage

METHOD_STEPS = 80


class Classes(MainLanguage):
    waits = False
    """Whether the program may wait."""

    def make(self, kind: str, scope: Scope) -> Code:
        if kind == "object" and scope.depth > 0 and not scope.is_inline and self.chance(0.3):
            return self.anonymous_object(replace(scope, depth=scope.depth - 1))
        return super().make(kind, scope)

    def classes(self, scope: Scope, is_main: bool) -> tuple[Code, Code]:
        """A class and its child. The second method may call the first, and the first calls only its parent's."""
        for holes, pool in (
            (("BASE", "CHILD"), names.CLASSES),
            (("COUNT", "POINT", "ITEMS", "PROPERTY", "EXTRA"), names.FIELDS),
            (("ONE", "TWO", "SLOW"), names.METHODS),
        ):
            self.constants |= dict(zip(holes, self.random.sample(pool, len(holes)), strict=True))
        self.constants["TYPED"] = self.random.choice(("", "Int"))
        scope = replace(scope, depth=1, repeats=PASSES * PASSES)
        members = self.more_members(scope)
        count, point = (f" (type {name})" if self.chance(0.3) else "" for name in ("Int", "Vector2"))
        base = self.fill(
            f"(defclass <BASE> (Reference){' main' * is_main}\n"
            f"  (defvar <COUNT>{count}) (defvar <POINT> <vector>{point}) (defvar <ITEMS> <array>)\n"
            "  (defn _init (@<COUNT>) <block>)\n"
            "  (defn (get <PROPERTY>) () (note (+ @<COUNT> 1)))\n"
            "  (defn (set <PROPERTY>) (given) (set @<COUNT> (note (- given 1))))\n"
            "  <FIRST>\n  <SECOND>\n  <OTHERS>)",
            scope,
            "definition",
            FIRST=Code("definition", (self.method(scope, "<ONE>", []),)),
            SECOND=Code("definition", (self.method(scope, "<TWO>", ["(@<ONE> <int>)"]),)),
            OTHERS=joined([*members, *[self.slow_method(scope, "(@<ONE> <int>)")] * self.waits]),
        )
        child = self.fill("(defclass <CHILD> (<BASE>)\n  <BODY>)", scope, "definition", BODY=self.overrides(scope))
        self.variable_kinds += ["object"] * 12
        self.rules["int"] += [(12, self.method_call)]
        if self.waits:
            call = "(await (<read:object>:<SLOW> <int>))"
            self.rules["int"] += [(15, self.when(lambda scope: scope.may_wait, call, METHOD_STEPS))]
        if self.major == 4:
            self.rules["int"] += [(2, self.when(bool, "(twice <read:object>:<ONE> <int>)", 2 * METHOD_STEPS))]
        return base, child

    def more_members(self, scope: Scope) -> list[Code]:
        """Of the base class."""
        return []

    def method(self, scope: Scope, name: str, calls: Sequence[str]) -> Code:
        [parameter] = self.variable_names(scope, 1)
        inner = scope.binding({parameter: Variable("int", True), "self": Variable("self")})
        call = self.random.choice(calls) if calls else "@<COUNT>"
        if self.chance(0.3):
            call = f"(funcall (lambda () {call}))"
        head = "((<P> Int)) (returns Int)" if self.constants["TYPED"] else "(<P>)"
        # As the first form of a method, a parameter named `static` would be the modifier.
        template = f"(defn {name} {head} (progn <block>) (+ <int> {call}))"
        return self.fill(template, replace(inner.in_function("(return <int>)"), depth=2), P=parameter)

    def slow_method(self, scope: Scope, call: str) -> Code:
        """It may wait, whether or not the method that it overrides does."""
        inner = scope.binding({"amount": Variable("int", True), "self": Variable("self")})
        inner = inner.in_function("(return <int>)", may_wait=True)
        return self.fill(f"(defn <SLOW> (amount) (note {call}) {self.ending(True)})", inner)

    def overrides(self, scope: Scope) -> Code:
        """The members of a class that extends the base."""
        # A field's value may not jump or use `self`. Across modules, the order of `super`'s effects is left open.
        scope = scope.in_function().hiding(["self"])
        [parameter] = self.variable_names(scope, 1)
        inner = scope.binding({parameter: Variable("int", True)})
        members = [
            self.fill("(defvar <EXTRA> <int>)", scope),
            self.fill("(defn _init (<P>) (super (+ <P> 1)) (note @<EXTRA>) <block>)", inner, P=parameter),
            Code("definition", (self.method(scope, "<ONE>", ["(super:<ONE> <int>)", "@<EXTRA>"]),)),
        ]
        if self.chance(0.3):
            members.append(Code("definition", (self.method(scope, "<TWO>", ["(super:<TWO> <int>)", "(@<ONE> 1)"]),)))
        if self.waits and self.chance(0.6):
            members.append(Code("definition", (self.slow_method(scope, "(await (super:<SLOW> <int>))"),)))
        return joined(members)

    def anonymous_object(self, scope: Scope) -> Code:
        members = self.overrides(replace(scope.repeated(), depth=min(scope.depth, 1)))
        return self.fill("(new (<BASE> <int>) <MEMBERS>)", scope, "object", MEMBERS=members)

    def method_call(self, scope: Scope, kind: str) -> Code | None:
        if not scope.affords(METHOD_STEPS):
            return None
        self.steps += scope.repeats * METHOD_STEPS
        receiver = "<read:object>" if scope.named("object") and self.chance(0.8) else "(progn <object>)"
        return self.fill(f"({receiver}:{self.random.choice(('<ONE>', '<TWO>'))} <int>)", scope, kind)
