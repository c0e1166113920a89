"""Random programs in the main language: the forms that bind names."""

from dataclasses import replace

from tests.support.random_programs import names, templates
from tests.support.random_programs.code import Code, joined
from tests.support.random_programs.grammar import PASSES, Function, Grammar, Rules, Scope, Variable

# A closure, an object or a growing sequence is never assigned, so that nothing can recurse or grow without end.
ASSIGNABLE = ("int", "bool", "maybe", "string", "symbol", "array", "dict", "vector")
VARIABLE_KINDS = (*["int"] * 9, *ASSIGNABLE, "array", "vector", "vectors", "seq", "list", "closure", "closure")
ASSIGNABLE_IF_TYPED = (*ASSIGNABLE, "float", "ints")
LOOP_EXITS = ("(break)", "(continue)")
LOOP_STEPS = 40


class MainLanguage(Grammar):
    leaves = templates.LEAVES

    def __init__(self, seed: str, major: int, additions: bool) -> None:
        """Without `additions`, it keeps to the forms of the first release."""
        super().__init__(seed)
        self.major = major
        self.additions = additions
        self.variable_kinds = list(VARIABLE_KINDS)
        binders: Rules = [
            (5, self.let),
            (3, self.early_exit),
            (1, self.flet),
            (1.5, self.typed_parameters),
            (0.7, self.labels),
            (0.7, self.match_with_variables),
            (0.2, self.local_macro),
        ]
        self.rules = {kind: list(rules) for kind, rules in templates.BY_KIND.items()}
        self.add_to_every_kind([*templates.ANY_KIND, *binders])
        self.rules["stmt"] += [(5, self.early_exit), (9, self.loop)]
        self.rules["maybe"] += [(2, self.loop)]
        self.rules["int"] += [
            (4, self.let),
            (9, self.function_call),
            (8, self.closure_call("(funcall <F> <int>)")),
            (1, self.closures_of_passes),
            (0.7, self.function_identity),
        ]

    def add_to_every_kind(self, rules: Rules) -> None:
        for kind in {*templates.OBSERVERS, "stmt"} & self.rules.keys():
            self.rules[kind] += rules

    def add(self, rules: dict[str, Rules]) -> None:
        for kind, more in rules.items():
            self.rules[kind] += more

    def make(self, kind: str, scope: Scope) -> Code:
        if kind == "closure":
            return self.function_value(scope, kind, 1, "int")
        if kind in ("mapper", "predicate", "folder"):
            returns = "test" if kind == "predicate" else "int"
            return self.function_value(scope.repeated(), kind, 2 if kind == "folder" else 1, returns)
        return super().make(kind, scope)

    # Variables

    def let(self, scope: Scope, kind: str, at_least: int = 1) -> Code:
        word = self.random.choice(("let", "let*"))
        clauses = []
        variables: dict[str, Variable] = {}
        chosen = self.variable_names(scope, self.random.randint(at_least, at_least + 1))
        for name in chosen:
            held, start = self.random.choice(self.variable_kinds), self.steps
            seen = replace(scope.binding(variables) if word == "let*" else scope, depth=min(scope.depth, 2))
            target, value = name, held
            if self.additions and self.chance(0.3):
                held = self.typed_kind(scope, chosen, ("ints",))
                target, value = f"({name} {templates.TYPES[held]})", "number" if held == "float" else held
            clauses.append(self.fill(f"({target} <{value}>)", seen))
            variables[name] = Variable(held, held in ASSIGNABLE_IF_TYPED, self.steps_since(start, scope))
        inner = scope.binding(variables)
        statements = joined(self.make("stmt", inner) for _ in range(self.random.randint(at_least - 1, at_least)))
        shown = (self.observe(name, inner) for name in variables if self.chance(0.6))
        template = f"({word} (<CLAUSES>) <FIRST> <SHOWN> <same>)"
        return self.fill(template, inner, kind, CLAUSES=joined(clauses), FIRST=statements, SHOWN=joined(shown))

    def typed_kind(self, scope: Scope, beside: list[str], more: tuple[str, ...] = ()) -> str:
        """A kind that has a type, whose name no variable hides."""
        hidden = {*scope.variables, *beside}
        kinds = [*self.variable_kinds, *("float", *more) * 3]
        return self.random.choice(
            [kind for kind in kinds if kind in templates.TYPES and not self.is_hidden(kind, hidden)]
        )

    def is_hidden(self, kind: str, hidden: set[str]) -> bool:
        name = templates.TYPES[kind]
        return self.constants.get(name.strip("<>"), name) in hidden

    def typed_parameters(self, scope: Scope, kind: str) -> Code:
        """A function that is called where it stands."""
        chosen = self.variable_names(scope, self.random.randint(1, 2))
        kinds = {name: self.typed_kind(scope, chosen) for name in chosen}
        inner = scope.binding({name: Variable(held, held in ASSIGNABLE_IF_TYPED) for name, held in kinds.items()})
        inner = inner.in_function()
        parameters = " ".join(f"({name} {templates.TYPES[held]})" for name, held in kinds.items())
        has_result = kind in templates.TYPES and not self.is_hidden(kind, set(inner.variables))
        result = f" (returns {templates.TYPES[kind]})" if self.additions and has_result and self.chance(0.5) else ""
        template = f"({parameters}){result} <FIRST> <SHOWN> <{kind}>"
        shown = joined(self.observe(name, inner) for name in chosen)
        function = self.fill(template, inner, FIRST=self.make("stmt", inner), SHOWN=shown)
        arguments = " ".join("<number>" if held == "float" else f"<{held}>" for held in kinds.values())
        call = self.random.choice(("(funcall (lambda <F>) {})", "(flet ((typed <F>)) (typed {}))"))
        return self.fill(call.format(arguments), scope, kind, F=function)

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
        is_typed = self.additions and word == "for" and element == "int" and self.chance(0.3)
        return self.fill(
            f"({word} <N> {source} <BODY>)", scope, kind, N=f"({name} Int)" if is_typed else name, BODY=body
        )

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

    def function(self, scope: Scope, hinted: bool = False, waits: bool = False) -> tuple[Code, Function]:
        """A parameter list and a body."""
        *required, optional, rest = self.variable_names(scope, self.random.randint(2, 4))
        variables = dict.fromkeys(required, Variable("int", True))
        parameters = [f"({name} Int)" if self.chance(0.25) else name for name in required]
        arguments = [" ".join(["<int>"] * len(required))]
        start, default = self.steps, Code("", ())
        if self.chance(0.3):
            has_default = self.additions and self.chance(0.6)
            if has_default:
                earlier = scope.hiding([optional, rest]).binding(variables).in_function()
                default = self.make("int", replace(earlier, depth=1))
            target = f"({optional} Int)" if self.chance(0.3) else optional
            parameters += ["&opt", f"({target} <DEFAULT>)" if has_default else optional]
            variables[optional] = Variable("int" if has_default else "maybe", True)
            arguments.append(f"{arguments[-1]} <int>")
        if self.chance(0.3):
            word, held = self.random.choice((("&rest", "list"), ("&arr", "seq")))
            parameters += [word, rest]
            variables[rest] = Variable(held)
            arguments += [f"{arguments[-1]} <int>", f"{arguments[-1]} <int> <int>"]
        hint = " (returns Int)" if (hinted or self.additions) and self.chance(0.25) else ""
        hint += " inline" * (hinted and scope.is_inline)
        inner = scope.binding(variables).in_function("(return <int>)", may_wait=waits)
        code = self.fill(f"({' '.join(parameters)}){hint} <block> {self.ending(waits)}", inner, DEFAULT=default)
        return code, Function(tuple(arguments), self.steps_since(start, scope), waits)

    def ending(self, waits: bool) -> str:
        """A last call is awaited without being told to."""
        endings = ("(pause <int>)", "(if <test> (pause <int>) <int>)", "(funcall #'pause <int>)", "<int>", "<int>")
        return self.random.choice(endings) if waits else "<int>"

    def callable_function(self, scope: Scope, arguments: str | None = None) -> tuple[str, str] | None:
        """The name of a function in scope, and arguments that it takes."""
        choices = [
            (name, each)
            for name, function in scope.functions.items()
            for each in function.arguments
            if scope.affords(function.steps)
            and arguments in (None, each.strip())
            and (not function.waits or (scope.may_wait and arguments is None))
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
        if scope.may_wait and (scope.functions[found[0]].waits or self.chance(0.1)):
            template = f"(await {template})"
        return self.fill(template.format(found[1]), scope, kind, F=found[0])

    def function_identity(self, scope: Scope, kind: str) -> Code | None:
        if not scope.functions:
            return None
        first, second = self.random.choices(list(scope.functions), k=2)
        template = self.random.choice(
            ("(if (= #'<F> #'<G>) 1 0)", "(let ((hooks [#'<F> #'note])) (hooks:erase #'<G>) (len hooks))")
        )
        return self.fill(template, scope, kind, F=first, G=second)

    def function_value(self, scope: Scope, kind: str, count: int, returns: str) -> Code:
        if self.chance(0.3) and (found := self.callable_function(scope, " ".join(["<int>"] * count))):
            return Code(kind, (f"#'{found[0]}",))
        if self.chance(0.15):
            return Code(kind, (self.random.choice(("#'note", "#'-") if count == 1 else ("#'+", "#'-", "#'max")),))
        parameters = self.variable_names(scope, count)
        inner = scope.binding(dict.fromkeys(parameters, Variable("int", True))).in_function(f"(return <{returns}>)")
        return self.fill(f"(lambda ({' '.join(parameters)}) <block> <{returns}>)", inner, kind)

    def flet(self, scope: Scope, kind: str) -> Code:
        made = {
            name: self.function(scope, waits=scope.may_wait and self.chance(0.4))
            for name in self.random.sample(names.LOCAL_FUNCTIONS, self.random.randint(1, 2))
        }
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
