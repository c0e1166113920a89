"""Random programs in the script dialect."""

from dataclasses import replace

from tests.support.random_programs.code import Code, joined
from tests.support.random_programs.grammar import Grammar, Rules, Scope, Variable

PRELUDE = """\
(dialect script)
(def trace-text "")
(def fuel 0)
(def note (lam [n] (= trace-text (str trace-text " " n)) n))
(def after (macro [a b] `(do ,b ,a)))"""
MAIN = """\
(use "res://support.lisp" (finish))
(use "res://HERE/script.lisp" ((main as work)))
(defn start () (finish (work)))"""
LABELS = ("top", "end", "again", "class", "foo-bar", "foo_bar")
LOOP_STEPS = 40

LEAVES = {
    "int": ["0", "1", "2", "3", "5", "-1", "-7", "(note 6)"],
    "index": ["0", "1", "2"],
    "test": ["true", "false", "null", "<int>", "(< <int> <int>)", "(< <int> <int>)"],
    "array": ["[<int> <int> <int>]"],
    "stmt": ["(note <int>)", "(= <write:int> <int>)"],
}
TEMPLATES: dict[str, Rules] = {
    "int": [
        (6, "(+ <int> <int>)"),
        (2, "(- <int> <int> <int>)"),
        (1, "(* <int> <int>)"),
        (1, "(mod <int> 7)"),
        (4, "(note <int>)"),
        (6, "(= <write:int> <int>)"),
        (3, "(if <test> <int> <int>)"),
        (1, "(and <int> <int>)"),
        (1, "(or (if <test> <int>) <int>)"),
        (1, "(elt <array> <index>)"),
        (0.5, '(elt {"a" <int> "b" <int>} "b")'),
        (0.5, '(elt (table "a" <int>) "a")'),
        (1, "(<closure> <int>)"),
        (1, "((if <test> + -) <int> <int>)"),
        (0.5, "(array/fold + <array> <int>)"),
        (0.5, "(after <int> <stmt>)"),
        (0.5, "(do (if <test> (goto over)) (def skipped (note 8)) (label over) (if (== skipped null) -1 skipped))"),
    ],
    "test": [
        (4, "(< <int> <int>)"),
        (2, "(== <int> <int>)"),
        (2, "(!= (mod <int> 2) 0)"),
        (1, "(not <test>)"),
        (1, "(and <test> <test>)"),
        (1, "(or <test> <test>)"),
    ],
    "array": [(3, "[<int> <int> <int>]"), (1, "(list <int> <int> <int>)"), (1, "(array/map <closure> <array>)")],
    "stmt": [(4, "(note <int>)"), (2, "<int>"), (5, "(= <write:int> <int>)"), (3, "(if <test> <stmt>)")],
}


class ScriptDialect(Grammar):
    leaves = LEAVES

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.rules = {kind: list(rules) for kind, rules in TEMPLATES.items()}
        self.rules["int"] += [(4, self.do), (3, self.early_exit), (6, self.closure_call("(<F> <int>)"))]
        self.rules["int"] += [(0.7, self.recursion)]
        self.rules["stmt"] += [(3, self.do), (7, self.early_exit), (3, self.loop)]

    def program(self) -> Code:
        scope = Scope(depth=3)
        body = self.body(scope, '(str <int> ":" trace-text)')
        return joined(["--- file script.lisp", PRELUDE, body, "--- file main.lisp", MAIN], "\n")

    def make(self, kind: str, scope: Scope) -> Code:
        if kind != "closure":
            return super().make(kind, scope)
        [parameter] = self.variable_names(scope, 1)
        inner = replace(scope.in_function(), depth=scope.depth - 1).binding({parameter: Variable("int", True)})
        return self.fill("(lam [<P>] <BODY>)", scope, kind, P=parameter, BODY=self.body(inner, "<int>", parameter))

    def do(self, scope: Scope, kind: str) -> Code:
        return self.fill("(do <BODY>)", scope, kind, BODY=self.body(scope, f"<{kind}>"))

    def body(self, scope: Scope, ending: str, parameter: str = "") -> Code:
        """Definitions, then statements among labels. No jump passes over a definition, so none is null."""
        count = self.random.randint(0, 3) if scope.depth > 0 else 0
        defined = [name for name in self.variable_names(scope, count) if name != parameter]
        labels = self.labels(scope)
        # A `lam` would see the new variable of these names, and a `goto` the new label, before their time.
        inner = self.without_labels(scope.hiding(defined), labels)
        definitions = []
        for name in defined:
            held, start = self.random.choice(("int", "int", "int", "array", "closure", "closure")), self.steps
            shadows = held == "int" and name in scope.named("int")
            template = "(def <N> (+ <N> <int>))" if shadows else f"(def <N> <{held}>)"
            definitions.append(self.fill(template, replace(inner, depth=min(inner.depth, 2)), "definition", N=name))
            inner = inner.binding({name: Variable(held, held == "int", self.steps_since(start, scope))})
        return joined([*definitions, self.statements(inner, labels), self.fill(ending, inner)])

    def labels(self, scope: Scope) -> list[str]:
        return self.random.sample(LABELS, self.random.choice((0, 1, 1, 2))) if scope.depth > 0 else []

    def without_labels(self, scope: Scope, labels: list[str]) -> Scope:
        exits = tuple(each for each in scope.exits if not any(f"(goto {label})" in each for label in labels))
        return replace(scope, exits=exits)

    def statements(self, scope: Scope, labels: list[str]) -> Code:
        """A jump back burns fuel, of which the whole program has only so much."""
        scope = self.without_labels(scope, labels)
        pieces: list[Code | str] = []
        for passed in range(len(labels) + 1):
            back = [f"(do (if (< (= fuel (+ fuel 1)) 6) (goto {label})) <same>)" for label in labels[:passed]]
            forward = [f"(goto {label})" for label in labels[passed:]]
            pieces.append(self.fill("<stmt> <block>", replace(scope, exits=(*scope.exits, *back, *forward))))
            pieces += [f"(label {label})" for label in labels[passed : passed + 1]]
        return joined(pieces)

    def loop(self, scope: Scope, kind: str) -> Code | None:
        if not scope.affords(LOOP_STEPS):
            return None
        [name] = self.variable_names(scope, 1)
        inner = scope.repeated().binding({name: Variable("int")})
        labels = self.labels(scope)
        template = "(do (def <N> 0) (while (and (< (= <N> (+ <N> 1)) 4) <test>) 0 <BODY>))"
        return self.fill(
            template, self.without_labels(inner, labels), kind, N=name, BODY=self.statements(inner, labels)
        )

    def recursion(self, scope: Scope, kind: str) -> Code | None:
        """Two `lam`s, of which the first uses the second before it is defined. They would leak if not parted."""
        if not scope.affords(LOOP_STEPS):
            return None
        first, second, left = self.variable_names(scope, 3)
        inner = scope.hiding([first, second]).repeated().in_function().binding({left: Variable("int")})
        template = (
            "(do (def <A> (lam [<N>] (if (<= <N> 0) <int> (+ <int> (<B> (- <N> 1))))))"
            " (def <B> (lam [<N>] <stmt> (<A> <N>))) (elt [(<A> 2) (= <B> null)] 0))"
        )
        return self.fill(template, inner, kind, A=first, B=second, N=left)
