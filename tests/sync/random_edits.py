"""A small project whose modules lean on each other in every way that the build tracks, and random changes to it.

A module is a set of parts. Those of its body vary by a number. The others use a second module, or a file.
"""

from string import Template

from tests.checks.scenes import scene

_MODULES = 6
_BODY = [
    "(defconst K$i $n)",
    "(defenum E$i A (B $n))",
    "(defn plain$i (x $optional) (+ x $n))",
    "(defn helper$i (x) (* x K$i $n))",
    "(defmacro macro$i (x) `(+ ,x ,(helper$i $n)))",
    "(defmacro faulty$i (x) (if (= x 0) `(no-such-function) (/ $n (- x 1))))",
    '(defmacro embed$i () (str $n (read-resource "res://data/text.txt")))',
    '(defmacro bring$i () `(use "res://extras.lisp" as Brought))',
    "(defn waits$i (node) $wait)",
    "(defn typed$i ((x $type)) (returns $type) x)",
    "(defclass Inner$i () (defn poke () $n) (defn prod$n () 0))",
    "(defconst TABLE$i [$n])",
    "(defmacro count$i () (TABLE$i:append 0) (let ((name (gensym))) `(let ((,name ,(len TABLE$i))) ,name)))",
    "(deflazy lazy$i [$n 'name$n])",
    "(defobject Shared$i (Reference) (defvar total $n) (defn bump () (set @total (+ @total 1))))",
    "(define-symbol-macro SYMBOL$i $n)",
    "(defclass Base$i (Node) (defconst LEVEL $n) (defvar field$n 0) (defsignal done$n) (defn act (node) $wait))",
    "(defn hidden$i () $visibility $n)",
    "$comments",
]
_USES = [
    "(defn $f () ($m/plain$j 1))",
    "(defconst $F (+ $m/K$j 1))",
    "(defn $f () ($m/macro$j 2))",
    "(defmacro $f-macro () ($m/helper$j 3))\n(defn $f () ($f-macro))",
    "(defn $f () ($m/embed$j))",
    "($m/bring$j)",
    "(defn $f (node) (await ($m/waits$j node)))",
    '(defn $f (x) (match x ($m/E$j:B "b") ([(var y) #xFF] (format "%s" y)) (_ (bit-and x #b11))))',
    "(defn $f () ($m/typed$j 1))",
    "(defclass $F ($m/Inner$j) (defn other () (@poke)))",
    "(defn $f () Global$j)",
    "(defn $f () (Score:get-name))",
    "(defn $f () (Handmade:new))",
    '(use "res://data/scene.tscn" as $F)',
    '(use "res://script.lisp" as $F)\n(defn $f () ($F/main))',
    "(defn $f () [($m/count$j) ($m/count$j)])",
    "(defmacro $f-macro () ($m/lazy$j:append 1) (+ (len $m/lazy$j) ($m/Shared$j:bump)))\n(defn $f () ($f-macro))",
    "(defmacro $f-macro () (($m/Inner$j:new):poke))\n(defn $f () [($f-macro) $m/SYMBOL$j $m/lazy$j])",
    "(defclass $F ($m/Base$j) (defvar own $m/Base$j:LEVEL) (defn other (node) (await (@act node))))",
    "(defclass $F (Global$j) (defn other () (array/map #'$m/typed$j [1 2])))",
    "(defclass $F (Handmade))",
    "(defn $f () (array/map (lambda (x) ($m/helper$j x)) [$m/K$j]))",
    '(defn $f () (preload "res://data/scene.tscn"))',
    '(defmacro $f-macro () (print "noted") 1)\n(defn $f () ($f-macro))',
    '(defn $f () (((load "res://level.tscn"):instantiate):get-node "Hero/Look"):texture)',
    '(defn $f () (Stage:get-node "%Look") (Stage:begin 1) (Input:is-action-pressed "jump"))',
    '(defn $f (x) (x:prod2) (load "res://data/text.txt") ((Global$j:new):prod3))',
    '(defn $f (x) (set x:name "Look") (InputMap:add-action "jump"))',
]
_RELAY = "(defmacro relay$i (x) ($m/helper$j x))"
_FAULTS = [
    "(defn $f (",
    "(defn $f () (plain$j 1))",
    "(defn $f () ($m/plain$j 1 2))",
    "(defn $f () ($m/hidden$j))",
    "(defclass $F ($m/Base$j) (defvar field1 0) (defsignal done2) (defconst LEVEL 0))",
    '(use "res://DATA/scene.tscn" as $F)',
    "(defn $f () ($m/faulty$j 0))",
    "(defn $f () ($m/faulty$j 1))",
    '(defmacro $f () `(use "res://$later" as Late))\n($f)',
    '(use "res://$later" as Cycle)',
    "(defclass Handmade (Node) main global)",
]
_OTHER_FILES = {
    "data/text.txt": ["one", "two"],
    "data/scene.tscn": ["[gd_scene format=3]\n", "[gd_scene format=3]\n\n"],
    "handmade.gd": ["class_name Handmade\n", "class_name Handmade\nfunc _init(a = 1):\n\tpass\n"],
    "hero.lisp": [
        f"(defclass Hero (Node2D) main (defsignal hit ({signal})) (defn {method} (a) ($Look:play) (@hit:emit 1)))\n"
        for signal, method in (("n", "begin"), ("", "begin"), ("n", "start"))
    ],
    "hero.gd.uid": ["uid://hero\n", "uid://other\n"],
    "hero.tscn": [
        scene("Hero Node2D hero.gd", "Look AnimatedSprite2D %", uid="stage"),
        scene("Hero Node2D hero.gd", "Look AnimatedSprite2D % position=Vector2(1,2)", uid="stage"),
        scene("Hero Node2D old/hero.gd@hero", "Look Sprite2D", connections=[". hit . begin"], uid="stage"),
        scene("Hero Node2D score.gd", "Body Sprite2D"),
        scene("Hero Node2D hero.gd", uid="stage")[:-12],
    ],
    "level.tscn": [
        scene("Level Node", "Hero - hero.tscn", connections=["Hero hit Hero begin"]),
        scene("Level Node", "Hero - hero.tscn", "Hero/Look Label", connections=["Hero ready Hero start"]),
        scene("Level - hero.tscn", "Look - handmade.gd", uid="stage"),
    ],
    "override.cfg": [f'[autoload]\nStage="*{place}"\n' for place in ("uid://stage", "res://hero.tscn", "uid://hero")],
    "score.gd": ["extends Node\n", "extends Node2D\n"],
    "extras.lisp": ["(defn extra () 1)\n", "(defn extra () 2)\n(defn abs (x) x)\n", "(defmacro extra () 3)\n"],
    "script.lisp": [
        "(dialect script)\n(def x 1)\nx\n",
        '(dialect script)\n(use "res://extras.lisp" open)\n(def x (extra))\n(print x)\n',
        '(dialect script)\n(def text (macro [] (read-resource "res://data/text.txt")))\n(goto on)\n(label on)\n(text)',
    ],
    "project.godot": [f'config_version={version}\n[autoload]\nScore="*res://score.gd"\n' for version in (5, 5, 5, 4)],
    "gdlisp.toml": [
        "",
        '[warnings]\nunknown-node = "error"\n',
        "macro_budget = 100_000\n",
        'runtime = "res://lib/rt.gd"\n',
    ],
}
_SPOILED_FILES = [
    ("project.godot", "config_version=5\n"),
    ("handmade.gd", "extends Node\n"),
    ("extras.lisp", ""),
    ("hero.lisp", "(defclass Hero (Node2D) main (defn begin ("),
    ("project.godot", 'config_version=5\n[autoload]\nScore="*res://score.gd"\n[input]\njump={}\n'),
    ("gdlisp.toml", 'exclude = ["extras.lisp", "lib/"]\n'),
    *((name, None) for name in _OTHER_FILES if name != "project.godot"),
]


class RandomProject:
    """`files` gives the project after any series of `change`s. Faults pile up, until a repair clears some."""

    def __init__(self, chance):
        self._chance = chance
        self._paths = [self._any_path(i) for i in range(_MODULES)]
        self._imported_paths = list(self._paths)
        self._bodies = [[self._body_part(i, part) for part in _BODY] for i in range(_MODULES)]
        self._uses = [[self._use(i, _USES) for _ in range(3)] if i else [] for i in range(_MODULES)]
        self._others = {name: texts[0] for name, texts in _OTHER_FILES.items()}
        self._faults = {}
        self._spoiled = {}

    def change(self):
        changes = {self._edit_body: 8, self._edit_use: 3, self._edit_other: 10, self._move: 1, self._repair: 6}
        changes |= {self._break_module: 2, self._delete_module: 1, self._spoil_other: 1}
        (change,) = self._chance.choices(list(changes), list(changes.values()))
        change(self._chance.randrange(_MODULES))

    def files(self):
        files = {path: self._text(i) for i, path in enumerate(self._paths)} | self._others | self._spoiled
        return {name: text for name, text in files.items() if text is not None}

    def _edit_body(self, i):
        part = self._chance.randrange(len(_BODY))
        self._bodies[i][part] = self._body_part(i, _BODY[part])

    def _edit_use(self, i):
        if i:
            self._uses[i][self._chance.randrange(3)] = self._use(i, _USES)

    def _edit_other(self, _):
        name = self._chance.choice(list(_OTHER_FILES))
        self._others[name] = self._chance.choice(_OTHER_FILES[name])

    def _move(self, i):
        self._paths[i] = self._any_path(i)

    def _break_module(self, i):
        self._faults[i] = self._use(max(i, 1), _FAULTS)

    def _delete_module(self, i):
        self._spoiled[self._paths[i]] = None

    def _spoil_other(self, _):
        self._spoiled.update([self._chance.choice(_SPOILED_FILES)])

    def _repair(self, _):
        self._imported_paths = list(self._paths)
        for faults in (self._faults, self._spoiled):
            for key in list(faults):
                if self._chance.random() < 0.7:
                    del faults[key]

    def _any_path(self, i):
        return f"{self._chance.choice(['', 'lib/', 'lib/deep/', 'ui/'])}{self._chance.choice('mM')}{i}.lisp"

    def _body_part(self, i, template):
        n = self._chance.randrange(1, 5)
        return Template(template).substitute(
            i=i,
            n=n,
            optional="&opt y" * (n % 2),
            wait="(await node:ready)" if n % 2 else "node",
            type="Int" if n % 2 else "Float",
            visibility="private" if n % 2 else "public",
            comments=";; A comment.\n" * n,
        )

    def _use(self, i, templates):
        """Modules import those with lower numbers, so that only a fault makes a cycle."""
        return self._chance.choice(templates), self._chance.randrange(i)

    def _text(self, i):
        *body, comments = self._bodies[i]
        lines = [comments, '(use "res://extras.lisp" open)', *body, f"(defn last{i} (x) (abs (extra)))"]
        uses = [*self._uses[i], *([self._faults[i]] if i in self._faults else [])]
        # A macro that runs a function of a module which its user does not import.
        uses += [(_RELAY, i - 1)] * (i > 0) + [("(defn $f () ($m/relay$j 2))", i - 1)] * (i > 1 and i % 2)
        later = self._imported_paths[min(i + 1, _MODULES - 1)]
        for slot, (template, j) in enumerate(uses):
            if "$m/" in template:
                lines.append(f'(use "res://{self._imported_paths[j]}" as M{slot})')
            names = {"f": f"user{slot}", "F": f"User{slot}", "m": f"M{slot}"}
            lines.append(Template(template).substitute(names, i=i, j=j, later=later))
        if "Handmade (Node)" not in "".join(lines):
            lines.append(f"(defclass Global{i} (Node) main global)")
        return "\n".join(lines) + "\n"
