"""Random programs in the main language: the forms that bind names, and the module around them."""

from collections.abc import Sequence
from dataclasses import replace

from tests.support.random_programs import names, templates
from tests.support.random_programs.code import Code, joined
from tests.support.random_programs.grammar import PASSES, Function, Grammar, Rules, Scope, Variable

# A closure, an object or a growing sequence is never assigned, so that nothing can recurse or grow without end.
ASSIGNABLE = ("int", "bool", "maybe", "string", "symbol", "array", "dict", "vector")
VARIABLE_KINDS = (*["int"] * 9, *ASSIGNABLE, "array", "vector", "vectors", "seq", "list", "closure", "closure")
LOOP_EXITS = ("(break)", "(continue)")
LOOP_STEPS = 40
METHOD_STEPS = 80


class MainLanguage(Grammar):
    leaves = templates.LEAVES

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.has_classes = False
        binders: Rules = [
            (5, self.let),
            (3, self.early_exit),
            (1, self.flet),
            (0.7, self.labels),
            (0.7, self.match_with_variables),
            (0.2, self.local_macro),
        ]
        self.rules = {kind: list(rules) for kind, rules in templates.BY_KIND.items()}
        for kind in templates.OBSERVERS.keys() & self.rules.keys():
            self.rules[kind] += [*templates.ANY_KIND, *binders]
        self.rules["stmt"] += [*templates.ANY_KIND, *binders, (5, self.early_exit), (9, self.loop)]
        self.rules["maybe"] += [(2, self.loop)]
        self.rules["int"] += [
            (4, self.let),
            (9, self.function_call),
            (8, self.closure_call("(funcall <F> <int>)")),
            (8, self.method_call),
            (1, self.closures_of_passes),
        ]

    def program(self) -> Code:
        """A module whose function `program` gives the result."""
        functions = names.Pool(self.random, names.MODULE_FUNCTIONS)
        constant = self.random.choice(names.CONSTANTS)
        scope = Scope(depth=3, variables={constant: Variable("int")})
        definitions = [Code("", (templates.PRELUDE,)), Code("definition", (f"(defconst {constant} (+ 2 (* 3 4)))",))]
        for _ in range(self.random.randint(0, 3)):
            if not self.has_classes and self.chance(0.4):
                definitions += self.classes(scope)
            name = functions.take()
            code, function = self.function(scope, hinted=True)
            definitions.append(self.fill("(defn <NAME> <CODE>)", scope, "definition", NAME=name, CODE=code))
            scope = replace(scope, functions={**scope.functions, name: function})
        body = self.let(replace(scope, depth=4).in_function("(return <int>)"), "int", at_least=3)
        definitions.append(self.fill("(defn work ()\n  <BODY>)", scope, BODY=body))
        report = '(defn program () (let ((text (str (work) ":"))) (for n trace-log (set text (str text " " n))) text))'
        return joined([*definitions, report], "\n")

    def make(self, kind: str, scope: Scope) -> Code:
        if kind == "closure":
            return self.function_value(scope, kind, 1, "int")
        if kind in ("mapper", "predicate", "folder"):
            returns = "test" if kind == "predicate" else "int"
            return self.function_value(scope.repeated(), kind, 2 if kind == "folder" else 1, returns)
        if kind == "object" and scope.depth > 0 and self.chance(0.5):
            return self.anonymous_object(replace(scope, depth=scope.depth - 1))
        return super().make(kind, scope)

    # Variables

    def let(self, scope: Scope, kind: str, at_least: int = 1) -> Code:
        word = self.random.choice(("let", "let*"))
        kinds = VARIABLE_KINDS + ("object",) * 5 * self.has_classes
        clauses = []
        variables: dict[str, Variable] = {}
        for name in self.variable_names(scope, self.random.randint(at_least, at_least + 1)):
            held, start = self.random.choice(kinds), self.steps
            seen = replace(scope.binding(variables) if word == "let*" else scope, depth=min(scope.depth, 2))
            clauses.append(self.fill(f"(<NAME> <{held}>)", seen, NAME=name))
            variables[name] = Variable(held, held in ASSIGNABLE, self.steps_since(start, scope))
        inner = scope.binding(variables)
        statements = joined(self.make("stmt", inner) for _ in range(self.random.randint(at_least - 1, at_least)))
        shown = (self.observe(name, inner) for name in variables if self.chance(0.6))
        template = f"({word} (<CLAUSES>) <FIRST> <SHOWN> <same>)"
        return self.fill(template, inner, kind, CLAUSES=joined(clauses), FIRST=statements, SHOWN=joined(shown))

    def observe(self, name: str, scope: Scope) -> Code:
        return self.fill(templates.OBSERVERS[scope.variables[name].kind].format(name), scope, "stmt")

    def match_with_variables(self, scope: Scope, kind: str) -> Code:
        first, second = self.variable_names(scope, 2)
        if "_" in (first, second):
            return self.make(kind, scope)
        subject, pattern = self.random.choice(
            (
                ("<seq>", "[(var {}) _ (var {})]"),
                ("[<int> [<int> <int>]]", "[(var {}) [(or 0 1 2) (var {})]]"),
                ("<dict>", '{{"b" (var {}) "a" (var {})}}'),
            )
        )
        inner = scope.binding(dict.fromkeys((first, second), Variable("int", True)))
        template = f"(match {subject} ({pattern.format(first, second)} <BODY>) (_ <same>))"
        return self.fill(template, scope, kind, BODY=self.make(kind, inner))

    def local_macro(self, scope: Scope, kind: str) -> Code:
        if self.chance(0.5):
            return self.fill("(macrolet ((after (a b) `(progn ,b ,a))) (after <same> <stmt>))", scope, kind)
        inner = scope.binding({"noted-nine": Variable("int")})
        return self.fill("(symbol-macrolet ((noted-nine '(note 9))) <block> <same>)", inner, kind)

    # Loops

    def loop(self, scope: Scope, kind: str) -> Code | None:
        if not scope.affords(LOOP_STEPS):
            return None
        [name] = self.variable_names(scope, 1)
        inner = scope.repeated(*LOOP_EXITS)
        if self.chance(0.4):
            template = self.random.choice(
                (
                    "(while (< <N> 3) (update <N> (+ 1)) <stmt> <block>)",
                    "(while (and (< (set <N> (+ <N> 1)) 4) <test>) <stmt> <block>)",
                    "(while (progn (when (> (update <N> (+ 1)) 3) (break)) <stmt> <test>) <block>)",
                    "(while #t (if (> (update <N> (+ 1)) 3) (break)) <stmt>)",
                )
            )
            return self.fill(f"(let ((<N> 0)) {template})", inner.binding({name: Variable("int")}), kind, N=name)
        word, source, element = self.random.choice(
            (
                ("for", "<seq>", "int"),
                ("for", "<array>", "int"),
                ("for", "(range 3)", "int"),
                ("for", "(range <index> 4 2)", "int"),
                ("for", "(mod <int> 5)", "int"),
                ("for", "<dict>", "string"),
                ("for", "((str <string>):substr 0 3)", "string"),
                ("for", "<vectors>", "vector"),
                ("list/for", "<list>", "int"),
            )
        )
        body = self.fill("<stmt> <block>", inner.binding({name: Variable(element, True)}))
        return self.fill(f"({word} <N> {source} <BODY>)", scope, kind, N=name, BODY=body)

    def closures_of_passes(self, scope: Scope, kind: str) -> Code | None:
        """Closures that outlive the pass that made them, each called twice."""
        if not scope.affords(LOOP_STEPS * PASSES):
            return None
        counter, local = self.variable_names(scope, 2)
        inner = scope.repeated(*LOOP_EXITS).binding({counter: Variable("int", True)})
        template = "(let ((<L> <FIRST>)) (made:append <closure>) <block>)"
        both = inner.binding({local: Variable("int", True)})
        body = self.fill(template, both, L=local, FIRST=self.make("int", inner))
        head = self.random.choice(("for <N> [1 2 3]", "for <N> 3", "list/for <N> '(1 2 3)"))
        template = f"(let ((made [])) ({head} <BODY>) (digest (array/map (lambda (f) (twice f 1)) made)))"
        return self.fill(template, scope, kind, N=counter, BODY=body)

    # Functions

    def function(self, scope: Scope, hinted: bool = False) -> tuple[Code, Function]:
        """A parameter list and a body."""
        *required, optional, rest = self.variable_names(scope, self.random.randint(2, 4))
        variables = dict.fromkeys(required, Variable("int", True))
        parameters = [f"({name} Int)" if self.chance(0.25) else name for name in required]
        arguments = [" ".join(["<int>"] * len(required))]
        if self.chance(0.3):
            parameters += ["&opt", optional]
            variables[optional] = Variable("maybe", True)
            arguments.append(f"{arguments[-1]} <int>")
        if self.chance(0.3):
            word, held = self.random.choice((("&rest", "list"), ("&arr", "seq")))
            parameters += [word, rest]
            variables[rest] = Variable(held)
            arguments += [f"{arguments[-1]} <int>", f"{arguments[-1]} <int> <int>"]
        start = self.steps
        hint = " (returns Int)" if hinted and self.chance(0.25) else ""
        inner = scope.binding(variables).in_function("(return <int>)")
        code = self.fill(f"({' '.join(parameters)}){hint} <block> <int>", inner)
        return code, Function(tuple(arguments), self.steps_since(start, scope))

    def callable_function(self, scope: Scope, arguments: str | None = None) -> tuple[str, str] | None:
        """The name of a function in scope, and arguments that it takes."""
        choices = [
            (name, each)
            for name, function in scope.functions.items()
            for each in function.arguments
            if scope.affords(function.steps) and arguments in (None, each.strip())
        ]
        if not choices:
            return None
        name, chosen = self.random.choice(choices + choices[-2:])
        self.steps += scope.repeats * scope.functions[name].steps
        return name, chosen

    def function_call(self, scope: Scope, kind: str) -> Code | None:
        if not (found := self.callable_function(scope)):
            return None
        template = self.random.choice(["(<F> {})"] * 5 + ["(funcall #'<F> {})", "(apply #'<F> (list {}))"])
        return self.fill(template.format(found[1]), scope, kind, F=found[0])

    def function_value(self, scope: Scope, kind: str, count: int, returns: str) -> Code:
        if self.chance(0.3) and (found := self.callable_function(scope, " ".join(["<int>"] * count))):
            return Code(kind, (f"#'{found[0]}",))
        if self.chance(0.15):
            return Code(kind, (self.random.choice(("#'note", "#'-") if count == 1 else ("#'+", "#'-", "#'max")),))
        parameters = self.variable_names(scope, count)
        inner = scope.binding(dict.fromkeys(parameters, Variable("int", True))).in_function(f"(return <{returns}>)")
        return self.fill(f"(lambda ({' '.join(parameters)}) <block> <{returns}>)", inner, kind)

    def flet(self, scope: Scope, kind: str) -> Code:
        made = {name: self.function(scope) for name in self.random.sample(names.LOCAL_FUNCTIONS, 2)}
        clauses = joined(Code("", (f"({name} ", code, ")")) for name, (code, _) in made.items())
        inner = replace(scope, functions={**scope.functions, **{name: each for name, (_, each) in made.items()}})
        return self.fill("(flet (<CLAUSES>) <CALL> <same>)", inner, kind, CLAUSES=clauses, CALL=self.some_call(inner))

    def labels(self, scope: Scope, kind: str) -> Code | None:
        """Functions that call one another in a ring, until their first argument runs out."""
        if not scope.affords(LOOP_STEPS):
            return None
        ring = self.random.sample(names.LOCAL_FUNCTIONS, self.random.randint(1, 2))
        outer = replace(scope, functions={name: each for name, each in scope.functions.items() if name not in ring})
        start = self.steps
        clauses = joined(self.ring_member(outer, name, ring[index - 1]) for index, name in enumerate(ring))
        function = Function(("(mod <int> 4) <int>", "2 <int>"), self.steps_since(start, scope))
        inner = replace(scope, functions={**outer.functions, **dict.fromkeys(ring, function)})
        return self.fill("(labels (<CLAUSES>) <CALL> <same>)", inner, kind, CLAUSES=clauses, CALL=self.some_call(inner))

    def ring_member(self, scope: Scope, name: str, following: str) -> Code:
        left, value = self.variable_names(scope, 2)
        inner = scope.repeated().binding({left: Variable("int"), value: Variable("int", True)})
        step = self.random.choice(
            (
                "(<NEXT> (- <N> 1) <int>)",
                "(+ <int> (<NEXT> (- <N> 1) <int>))",
                "(funcall (lambda () (<NEXT> (- <N> 1) <int>)))",
                "(funcall #'<NEXT> (- <N> 1) <int>)",
                "(digest (array/map (lambda (each) (<NEXT> (- <N> 1) each)) [<int>]))",
            )
        )
        template = f"(<F> (<N> <V>) (if (<= <N> 0) <int> {step}))"
        return self.fill(template, inner.in_function("(return <int>)"), F=name, NEXT=following, N=left, V=value)

    def some_call(self, scope: Scope) -> Code:
        call = self.function_call(scope, "int")
        return Code("stmt", ("(note ", call, ")") if call else ())

    # Classes

    def classes(self, scope: Scope) -> list[Code]:
        """A class and its child. The second method may call the first, and the first calls only its parent's."""
        for holes, pool in (
            (("BASE", "CHILD"), names.CLASSES),
            (("COUNT", "POINT", "ITEMS", "PROPERTY", "EXTRA"), names.FIELDS),
            (("ONE", "TWO"), names.METHODS),
        ):
            self.constants |= dict(zip(holes, self.random.sample(pool, len(holes)), strict=True))
        scope = replace(scope, depth=2, repeats=PASSES * PASSES)
        base = self.fill(
            "(defclass <BASE> (Reference)\n"
            "  (defvar <COUNT>) (defvar <POINT> <vector>) (defvar <ITEMS> <array>)\n"
            "  (defn _init (@<COUNT>) <block>)\n"
            "  (defn (get <PROPERTY>) () (note (+ @<COUNT> 1)))\n"
            "  (defn (set <PROPERTY>) (given) (set @<COUNT> (note (- given 1))))\n"
            "  <FIRST>\n  <SECOND>)",
            scope,
            "definition",
            FIRST=self.method(scope, "<ONE>", []),
            SECOND=self.method(scope, "<TWO>", ["(@<ONE> <int>)"]),
        )
        child = self.fill("(defclass <CHILD> (<BASE>)\n  <BODY>)", scope, "definition", BODY=self.overrides(scope))
        self.has_classes = True
        return [base, child]

    def method(self, scope: Scope, name: str, calls: Sequence[str]) -> Code:
        [parameter] = self.variable_names(scope, 1)
        inner = scope.binding({parameter: Variable("int", True), "self": Variable("self")})
        call = self.random.choice(calls) if calls else "@<COUNT>"
        if self.chance(0.3):
            call = f"(funcall (lambda () {call}))"
        # As the first form of a method, a parameter named `static` would be the modifier.
        template = f"(defn {name} (<P>) (progn <block>) (+ <int> {call}))"
        return self.fill(template, inner.in_function("(return <int>)"), P=parameter)

    def overrides(self, scope: Scope) -> Code:
        """The members of a class that extends the base."""
        # Neither a field's value nor the arguments of `super` may jump or use `self`.
        scope = scope.in_function().hiding(["self"])
        [parameter] = self.variable_names(scope, 1)
        inner = scope.binding({parameter: Variable("int", True)})
        members = [
            self.fill("(defvar <EXTRA> <int>)", scope),
            self.fill("(defn _init (<P>) (super <int>) (note @<EXTRA>) <block>)", inner, P=parameter),
            Code("definition", (self.method(scope, "<ONE>", ["(super:<ONE> <int>)", "@<EXTRA>"]),)),
        ]
        if self.chance(0.5):
            members.append(Code("definition", (self.method(scope, "<TWO>", ["(super:<TWO> <int>)", "(@<ONE> 1)"]),)))
        return joined(members)

    def anonymous_object(self, scope: Scope) -> Code:
        members = self.overrides(replace(scope.repeated(), depth=min(scope.depth, 2)))
        return self.fill("(new (<BASE> <int>) <MEMBERS>)", scope, "object", MEMBERS=members)

    def method_call(self, scope: Scope, kind: str) -> Code | None:
        if not self.has_classes or not scope.affords(METHOD_STEPS):
            return None
        self.steps += scope.repeats * METHOD_STEPS
        receiver = "<read:object>" if scope.named("object") and self.chance(0.8) else "(progn <object>)"
        return self.fill(f"({receiver}:{self.random.choice(('<ONE>', '<TWO>'))} <int>)", scope, kind)
