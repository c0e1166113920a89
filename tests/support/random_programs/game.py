"""Whole random programs: several modules, with waiting, signals, lazy values and the scripts of `project/`."""

from dataclasses import replace

from tests.support.random_programs import names
from tests.support.random_programs.classes import METHOD_STEPS, Classes
from tests.support.random_programs.code import Code, joined
from tests.support.random_programs.grammar import PASSES, Rules, Scope, Variable

SUPPORT = '(use "res://support.lisp" open)'
START = "(defn start () (finish (await (work))))"

WAITING = [
    (10, "(await (pause <int>))"),
    (6, "(await clock:tick)"),
    (1, '(yield clock "tick")'),
    (1, "(await (note <int>))"),
    (2, "(await (funcall #'pause <int>))"),
    (1, "(await (apply #'pause [<int>]))"),
]
SCRIPTS: Rules = [
    (4, "<read:script>:count"),
    (4, "(set <read:script>:count <int>)"),
    (2, "(update <read:script>:count (+ <int>))"),
    (2, "(progn (set <read:script>:ratio <number>) 0)"),
    (2, "(int (* 8 (/ <read:script>:ratio 2)))"),
    (2, "(set <read:script>:spot:x <small>)"),
    (1, "(int <read:script>:spot:x)"),
    (2, "(<SCRIPT>:double <int>)"),
    (3, "(or (<read:script>:poke <int>) <int>)"),
    (1, "(if (instance? <read:script> <HEIR>) <int> <int>)"),
]
HAND_WRITTEN: Rules = [
    (3, "(<read:script>:total [<int> <int>])"),
    (3, "(digest (set <read:script>:levels [<int> <int> <int>]))"),
    (2, "(elt <read:script>:levels <index>)"),
    (2, "(set (elt <read:script>:levels <index>) <int>)"),
    (2, "(<read:script>:call-back <closure> <int>)"),
    (2, "(<read:script>:scaled <int> <int>)"),
    (2, "(<read:script>:scaled-as-usual <int>)"),
]
SCRIPT_IMPORTS = (
    ("Typed", '(use "res://typed.gd" as Typed)'),
    ("Typed", '(use "res://typed.gd" as Typed)'),
    ("Gate", '(use "res://gate.lisp" (Gate))'),
    ("Gate", ""),
)


class Game(Classes):
    def program(self) -> Code:
        """Its files, each after a line `--- file NAME`. The last is the main module."""
        self.header = SUPPORT
        self.modules: list[list[Code]] = [[]]
        self.waits = self.chance(0.35)
        values = names.Pool(self.random, names.CONSTANTS)
        constant = values.take()
        scope = Scope(depth=2, variables={constant: Variable("int")})
        self.define(Code("definition", (f"(defconst {constant} (+ 2 (* 3 4)))",)))
        if self.waits:
            self.allow_waiting()
        if self.chance(0.25):
            self.allow_signals()
        if self.chance(0.25):
            self.use_a_script(scope)
        if self.chance(0.15):
            scope = self.lazy_value(scope, values.take())
        functions = names.Pool(self.random, names.MODULE_FUNCTIONS)
        for _ in range(self.random.choice((0, 0, 1, 1, 2))):
            if "BASE" not in self.constants and self.chance(0.3):
                self.define_classes(scope)
            name = functions.take()
            waits = self.waits and self.chance(0.6)
            is_inline = self.additions and not waits and self.chance(0.5)
            self.rules["int"] += [(20, self.function_call)] * is_inline
            code, function = self.function(replace(scope, is_inline=is_inline), hinted=True, waits=waits)
            self.define(self.fill("(defn <NAME> <CODE>)", scope, "definition", NAME=name, CODE=code))
            scope = replace(scope, functions={**scope.functions, name: function})
        if self.chance(0.1):
            self.define_events()
        scope = replace(scope.in_function("(return <int>)", may_wait=self.waits), depth=3, is_outermost=True)
        self.define(self.fill("(defn work ()\n  <BODY>)", scope, BODY=self.let(scope, "int", at_least=2)))
        return self.files()

    # Modules

    def define(self, definition: Code, is_alone: bool = False) -> None:
        if is_alone:
            self.modules += [[definition], []]
        elif self.chance(0.2):
            self.modules.append([definition])
        else:
            self.modules[-1].append(definition)

    def files(self) -> Code:
        """Each module imports all that came before it."""
        modules = [module for module in self.modules if module]
        pieces: list[Code | str] = []
        for index, definitions in enumerate(modules):
            imports = [f'(use "res://HERE/part{earlier}.lisp" open)' for earlier in range(index)]
            name = "main" if definitions is modules[-1] else f"part{index}"
            pieces += [f"--- file {name}.lisp", " ".join([self.header, *imports]), *definitions]
        return joined([*pieces, START], "\n")

    def define_classes(self, scope: Scope) -> None:
        is_main = self.chance(0.3)
        base, child = self.classes(scope, is_main)
        self.define(base, is_main)
        self.define(child)

    def lazy_value(self, scope: Scope, name: str) -> Scope:
        kind, start = self.random.choice(("int", "closure", "array", "list")), self.steps
        self.define(self.fill(f"(deflazy {name} <{kind}>)", scope, "definition"))
        return scope.binding({name: Variable(kind, steps=self.steps_since(start, scope))})

    # Waiting

    def allow_waiting(self) -> None:
        self.rules["int"] += [(2 * weight, self.when(lambda scope: scope.may_wait, each)) for weight, each in WAITING]
        self.rules["int"] += [(5, self.waiting_lambda), (1, "(progn (later <int>) <int>)")]
        self.rules["stmt"] += [(5, self.when(lambda scope: scope.may_wait, "(await clock:tick)"))]

    def waiting_lambda(self, scope: Scope, kind: str) -> Code | None:
        if not scope.may_wait:
            return None
        [name] = self.variable_names(scope, 1)
        inner = scope.binding({name: Variable("int", True)}).in_function("(return <int>)", may_wait=True)
        function = self.fill(f"(lambda ({name}) <block> {self.ending(True)})", inner)
        return self.fill("(await (funcall <F> <int>))", scope, kind, F=function)

    # Signals

    def allow_signals(self) -> None:
        self.rules["stmt"] += [(12, self.signals)]
        self.rules["int"] += [(8, self.signals)]

    def signals(self, scope: Scope, kind: str) -> Code | None:
        """No handler can reach the bus, so none emits again."""
        if not scope.affords(METHOD_STEPS):
            return None
        connections = ['(connect>> bus "rang" <mapper>)', '(connect1>> bus "rang" <mapper>)']
        connections += ['(disconnect>> bus "rang" (connect>> bus "rang" <mapper>))']
        emissions = ['(bus:emit-signal "rang" <int>)']
        if self.major == 4:
            connections += ["(bus:rang:connect (lambda (heard) (note heard)))"]
            emissions += ["(bus:rang:emit <int>)"]
        steps = [self.random.choice(each) for each in (connections, connections + emissions, emissions, emissions)]
        body = joined(self.fill(step, scope, "stmt") for step in steps)
        return self.fill("(let ((bus (Bus:new))) <BODY> <same>)", scope, kind, BODY=body)

    def define_events(self) -> None:
        """An object that still holds functions and connections when the game ends."""
        self.define(Code("definition", ("(defobject Events () (defsignal rang (n)) (defvar held #'note))",)))
        templates = (
            '(progn (connect>> Events "rang" <mapper>) (Events:emit-signal "rang" <int>) <int>)',
            "(progn (set Events:held <mapper>) <int>)",
            "(funcall Events:held <int>)",
        )
        rules: Rules = [(20, self.when(lambda scope: scope.is_outermost, each, 400)) for each in templates]
        self.add({"int": rules, "stmt": rules})

    # Hand-written scripts and global classes

    def use_a_script(self, scope: Scope) -> None:
        name, line = self.random.choice(SCRIPT_IMPORTS)
        self.header += f" {line}"
        self.constants |= {"SCRIPT": name, "HEIR": "Heir"}
        self.define(self.heir(scope, name == "Typed"))
        self.variable_kinds += ["script"] * 15
        self.rules["int"] += [(2 * weight, each) for weight, each in SCRIPTS + HAND_WRITTEN * (name == "Typed")]
        self.rules["int"] += [(10, self.when(bool, "(<read:script>:run <int>)", METHOD_STEPS))]
        self.rules["int"] += [(15, self.when(lambda scope: scope.may_wait, "(await (<read:script>:slow <int>))"))]
        self.rules["stmt"] += [(8, "(<read:script>:poke <int>)")]

    def heir(self, scope: Scope, is_hand_written: bool) -> Code:
        inner = replace(scope, repeats=PASSES * PASSES).binding({"amount": Variable("int", True)})
        inner = inner.in_function("(return <int>)")
        head = self.random.choice(("(amount)", "((amount Int)) (returns Int)"))
        members = [
            f"(defn hook {head} <block> (+ <int> (super:hook amount)))",
            "(defn poke ((amount Int)) (super:poke (+ amount 1)))",
            "(defn _init () (set @levels [4 5 6]))" if is_hand_written else "(defn _init () (set @count 4))",
        ]
        if is_hand_written:
            members += ["(defn total (numbers) (+ (len numbers) @count))"]
        chosen = joined(self.fill(member, inner, "definition") for member in members if self.chance(0.6))
        return self.fill("(defclass Heir (<SCRIPT>) <MEMBERS>)", scope, "definition", MEMBERS=chosen)
