"""Random uses of typed GDScript's constructs and of the Lisp tools that came after the first release."""

from dataclasses import replace

from tests.support.random_programs.classes import METHOD_STEPS
from tests.support.random_programs.code import Code
from tests.support.random_programs.game import Game
from tests.support.random_programs.grammar import Rules, Scope, Variable

TEMPLATES: dict[str, Rules] = {
    "int": [
        (1, "(1+ <int>)"),
        (1, "(1- <int>)"),
        (1, "(** <small> (bit-and <int> 3))"),
        (0.5, "(identity <int>)"),
        (1, "(as <int> Int)"),
        (1, "(as <float> Int)"),
        (1, "(-> <array> (:duplicate) (:back) note)"),
        (1, "(-> <string> (:to-upper) (:length) (+ <int>))"),
        (1, "(doto <int> note (+ <int>))"),
        (0.5, "(len (array/zip <seq> <array>))"),
        (4, "(set (elt <read:ints> <index>) <int>)"),
        (0.3, "(let (((any Any) <string>)) (set any 3))"),
        (0.3, "(let (((mode Mode) Mode:BUSY)) (set mode Mode:DONE) (+ mode 1))"),
        (0.3, '(let (((table (Dictionary String Int)) {"a" <int>})) (set (elt table "b") 2) (digest (table:values)))'),
        (0.3, "(macrolet ((square (n) (with-gensyms (v) `(let ((,v ,n)) (* ,v ,v))))) (square <int>))"),
        (0.3, "(macrolet ((less ((a b)) `(- ,a ,b))) (less (<int> <int>)))"),
    ],
    "float": [(1, "(as <small> Float)")],
    "bool": [
        (1, "(array/any? <predicate> <seq>)"),
        (1, "(array/all? <predicate> <seq>)"),
        (0.5, "(cons? <list>)"),
        (0.3, "(list? (if <test> <list> <int>))"),
        (0.3, "(symbol? (if <test> <symbol> <string>))"),
    ],
    "string": [(1, "(symbol-name <symbol>)"), (0.5, '(str (NodePath "a/b"))')],
    "array": [
        (1, "(array/sort <array>)"),
        (1, "(array/sort <array> <mapper>)"),
        (2, "(doto [<int>] (:append <int>) (:push-front <int>))"),
        (6, "<read:ints>"),
    ],
    "dict": [(1, "(dict/map (lambda (key n) (note key) (+ n 1)) <dict>)")],
    "stmt": [(6, "(set <write:ints> [<int> <int> <int>])")],
}
# A form with its body, and the kinds of the variables that the body sees. `A` and `B` stand for their names.
BINDERS = [
    ("(if-let (<A> <maybe>) <BODY> <OTHERWISE>)", ("int",)),
    ("(unpack (<A> (<B> _1)) [<int> (list <int> <int>)] <BODY>)", ("int", "int")),
    ("(unpack (<A> &rest <B>) <array> <BODY>)", ("int", "list")),
    ("(unpack (&opt <A> &arr <B>) <list> <BODY>)", ("maybe", "seq")),
    ("(unpack (<A> &opt (<B> 4)) [<int>] <BODY>)", ("int", "int")),
    ("(match <seq> ([(var <A>) &rest (var <B>)] <BODY>) (_ <OTHERWISE>))", ("int", "seq")),
    ("(match <int> ((guard (var <A>) <GUARD>) <BODY>) (_ <OTHERWISE>))", ("int",)),
]

# What the functions of a chain give. Most have no effect, so that the chain may become one loop.
STEP_RESULTS = [
    *("(+ <X> <read:int>)", "(* <X> 3)", "(mod <X> 2)", "(- <read:int> <X>)", "(if (< <X> 2) 0 <X>)", "(max <X> 2)"),
    *("(let ((twice (* 2 <X>))) (update twice (+ 1)))", "(progn (when (= <X> 2) (return 0)) <X>)"),
    *("(+ <X> (elt <read:array> 0))", "(+ <X> <read:object>:<COUNT>)", "(+ <X> <read:object>:<PROPERTY>)"),
    *("(+ <X> (len <read:seq>))", "(update <X> (+ 1))", "(update <write:int> (+ <X>))", "(note <X>)"),
]


class GameWithAdditions(Game):
    def __init__(self, seed: str, major: int, additions: bool) -> None:
        super().__init__(seed, major, additions)
        self.add(TEMPLATES)
        self.add_to_every_kind([(2.5, self.binder)])
        self.add({"maybe": [(2, self.when_let)], "stmt": [(1, self.when_let), (1, self.void_function)]})
        self.add({kind: [(3, self.chain)] for kind in ("int", "seq", "list")})

    def chain(self, scope: Scope, kind: str) -> Code:
        family = {"seq": "array", "list": "list"}.get(kind) or self.random.choice(("array", "list"))
        code = self.make("seq" if family == "array" else "list", scope)
        steps = self.random.choices(("map <F> <IN>", "filter <F> <IN>"), k=self.random.randint(1, 3))
        last = ("fold <F> <IN> <int>", "find <F> <IN> <int>") if kind == "int" else ("map <F> <IN>", "filter <F> <IN>")
        for step in [*steps, self.random.choice(last)]:
            given = {"F": self.step(scope, step.startswith("fold")), "IN": Code("", ("(fusible ", code, ")"))}
            code = self.fill(f"({family}/{step})", scope, **given)
        return Code(kind, code.parts)

    def step(self, scope: Scope, folds: bool) -> Code:
        if self.chance(0.2):
            return self.make("folder" if folds else "mapper", scope)
        total, name = self.variable_names(scope, 2)
        inner = scope.binding(dict.fromkeys((total, name) if folds else (name,), Variable("int", True)))
        result = self.random.choice([each for each in STEP_RESULTS if self._fits(each, inner)])
        template = f"(lambda ({total} <X>) (+ (* {total} 3) {result}))" if folds else f"(lambda (<X>) {result})"
        return self.fill(template, inner, "folder" if folds else "mapper", X=name)

    def binder(self, scope: Scope, kind: str) -> Code | None:
        template, kinds = self.random.choice(BINDERS)
        chosen = self.variable_names(scope, 2)
        if "_" in chosen:
            return None
        variables = {name: Variable(held, held == "int") for name, held in zip(chosen, kinds, strict=False)}
        inner = scope.binding(variables)
        given: dict[str, Code | str] = {"A": chosen[0], "B": chosen[1], "BODY": self.make(kind, inner)}
        if "<OTHERWISE>" in template:
            given["OTHERWISE"] = self.make(kind, scope.hiding(chosen))
        if "<GUARD>" in template:
            given["GUARD"] = self.make("test", inner)
        return self.fill(template, scope, kind, **given)

    def when_let(self, scope: Scope, kind: str) -> Code:
        [name] = self.variable_names(scope, 1)
        body = self.fill("<block> <int>", scope.binding({name: Variable("int", True)}))
        return self.fill(f"(when-let ({name} <maybe>) <BODY>)", scope, kind, BODY=body)

    def void_function(self, scope: Scope, kind: str) -> Code:
        body = self.fill("<block> <int>", scope.in_function("(return)"))
        call = self.random.choice(("(flet ((act () (returns Void) <BODY>)) {})", "(let ((act <F>)) {})"))
        call = call.format("(note (or (funcall act) 3))" if "<F>" in call else "(note (or (act) 3))")
        return self.fill(call, scope, kind, BODY=body, F=Code("", ("(lambda () (returns Void) ", body, ")")))

    def more_members(self, scope: Scope) -> list[Code]:
        """Each group of members comes with the rules that use it."""
        inner = scope.binding({"amount": Variable("int", True)})
        groups = [self.accessors, self.inner_types, self.optional_parameters, self.typed_members]
        groups += [self.named_accessors, *[self.static_field, self.abstract_class] * (self.major == 4)]
        members = []
        for group in self.random.sample(groups, 2):
            text, uses = group()
            outer = replace(inner.hiding(["amount"]), depth=1)
            members.append(self.fill(text, outer, "definition", BODY=self.make("int", inner)))
            self.later_rules += [(8, self.when(bool, use, METHOD_STEPS)) for use in uses]
        return members

    def classes(self, scope: Scope, is_main: bool) -> tuple[Code, Code]:
        self.later_rules: Rules = []
        made = super().classes(scope, is_main)
        self.rules["int"] += self.later_rules
        return made

    def accessors(self) -> tuple[str, list[str]]:
        store = self.random.choice(("(set @level {})", "(funcall (lambda () (set @level {})))"))
        setter = f"(setter (amount) (note @level) {store.format('<BODY>')})"
        getter = "(getter () (note (+ @level 1)))"
        parts = self.random.choice((setter, getter, f"{setter} {getter}"))
        members = f"(defvar level <int>{' (type Int)' * self.chance(0.5)} {parts})"
        members += " (defn raise (amount) (update @level (+ amount)) @level)"
        uses = ["<read:object>:level", "(set <read:object>:level <int>)", "(<read:object>:raise <int>)"]
        return members, uses

    def named_accessors(self) -> tuple[str, list[str]]:
        members = (
            f"(defvar depth <int>{' early' * self.chance(0.5)} (setter dig) (getter sound))"
            ' (defn dig (amount) "Stores \\"it\\".\\n[b]" (set @depth <BODY>))'
            " (defn sound () (note @depth))"
        )
        return members, ["<read:object>:depth", "(set <read:object>:depth <int>)"]

    def abstract_class(self) -> tuple[str, list[str]]:
        members = (
            "(defclass Shape () abstract (defn area (amount &opt (scale 2)) abstract) (defn more (n) (1+ (@area n))))"
            " (defclass Square (Shape) (defn area (amount &opt scale) (* scale <BODY>)))"
        )
        return members, ["((<BASE>:Square:new):more <int>)", "((<BASE>:Square:new):area <int> <int>)"]

    def inner_types(self) -> tuple[str, list[str]]:
        members = (
            "(defenum Phase NEW (HALF 5) FULL) (defenum () LOW HIGH) (defconst TOP (+ @HIGH 2) (type Float))"
            " (defclass Part () (defvar size <int>) (defn grown (amount) (+ @size <BODY>)))"
            " (defvar phase @Phase:HALF (type <BASE>:Phase))"
        )
        uses = ["<BASE>:Phase:FULL", "<CHILD>:HIGH", "(int (* 8 (/ <BASE>:TOP 2)))", "((<BASE>:Part:new):grown <int>)"]
        uses += ["(match <read:object>:phase (<BASE>:Phase:HALF <int>) (_ <int>))"]
        return members, [*uses, "(set <read:object>:phase <BASE>:Phase:FULL)"]

    def optional_parameters(self) -> tuple[str, list[str]]:
        rest = " &arr others" if self.major == 4 and self.chance(0.5) else ""
        body = "(+ amount step (len others))" if rest else "(+ amount step)"
        members = f"(defn shift (amount &opt ((step Int) <BODY>){rest}) {body})"
        counts = (1, 2, 4) if rest else (1, 2)
        return members, [f"(<read:object>:shift{' <int>' * count})" for count in counts]

    def typed_members(self) -> tuple[str, list[str]]:
        members = (
            '(defvar marks [1 2 3] (type (Array Int))) (defvar table {"a" 1} (type (Dictionary String Int)))'
            " (defsignal marked ((amount Int)))"
            " (defn mark ((amount Int)) (returns Void) (set @marks [amount 2 <BODY>]))"
            " (defn sum ((numbers (Array Int))) (returns (Array Int)) [(digest numbers) 1 2])"
        )
        uses = ["(or (<read:object>:mark <int>) (digest <read:object>:marks))", "(len <read:object>:table)"]
        uses += ["(digest (<read:object>:sum [<int> <int>]))", '(len (set <read:object>:table {"b" <int>}))']
        return members, [*uses, "(if (as <read:object> <CHILD>) <int> <int>)"]

    def static_field(self) -> tuple[str, list[str]]:
        members = "(defvar shared 2 static) (defn share (amount) static (progn (set @shared (+ amount @shared))))"
        return members, ["<BASE>:shared", "(set <CHILD>:shared <int>)", "(<BASE>:share <int>)", "<read:object>:shared"]
