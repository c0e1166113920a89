"""One mistake gives one error, which says how to fix it. Independent mistakes all show at once."""

import pytest

from tests.errors.marked import reported

FILES = {
    "lib/util.lisp": "(defn mix (a &opt b) a)\n(defconst SIZE 1)\n",
    "other.lisp": "(defn elsewhere () 1)\n",
}
USE = '(use "res://lib/util.lisp") '


def in_function(code):
    return f"(defn f (x) {code})"


def in_class(members):
    return f"(defclass Player (Node2D) main {members})"


HINTS = [
    (in_function('(print «&"a"»)'), '`(StringName "a")`'),
    (in_function('(print «^"a/b"»)'), '`(NodePath "a/b")`'),
    ('(defconst A «&"a"»)', "`(StringName"),
    (in_class('(defvar a «^"a"» (export))'), "`(NodePath"),
    (in_function('(match x («&"a"» 1))'), "`(StringName"),
    (in_function('(if x «&"a"» 2)'), "`(StringName"),
    (in_function("(match x («1_000» 1))"), "write `1000`"),
    (in_function("(match x («true» 1))"), "`#t`"),
    (in_function("(match x («:a» 1))"), "no keywords"),
    (in_function("(match x ((var y) «when» (> y 1) y))"), "`((guard (var y) test)"),
    (in_function("(match x ([1 «.».] 1))"), "`&rest _`"),
    (in_function("(let ((y 1)) «:a»)"), "no keywords"),
    (in_function("(let (y «:=» 1) y)"), "a value follows its name"),
    ("(defconst A «:=» 1)", "a value follows its name"),
    ("(defn f (x = «1») x)", "`&opt (name default)`"),
    ("(defn f (x) «-> void» x)", "`(returns Void)`"),
    ("(defn f ((x «Array[int]»)) x)", "`(Array Int)`"),
    (in_class("(defvar d (type «Dictionary[String, int]»))"), "`(Dictionary String Int)`"),
    (in_class("(defn f () («%Sprite»:hide))"), "`$%Sprite`"),
    (in_class("«@export» (defvar a 1)"), "`(defvar name value (export))`"),
    (in_class("«(@export_range 0 1)» (defvar a 1)"), "`(annotate export-range"),
    (in_class("«static» (defvar a 1)"), "or a field's value"),
    (in_class("(defvar a static «1»)"), "before its modifiers"),
    (in_class("(defvar a Int «1»)"), "`(defvar a 1 (type Int))`"),
    (in_class("(defvar a «(Array Int)»)"), "`(type (Array Int))`"),
    (in_class("(defvar a 1 «(set (v) v)»)"), "`(setter (value)"),
    (in_class("(defvar a 1 (setter (v) (returns «Int») 1))"), "`Void`"),
    (in_class("(defn f () (returns Int) «(returns Float)» 1)"), "remove one"),
    (in_class("(defn static «f» () 1)"), "(parameter...) static"),
    (in_class("(defconst A «(type Float)» 1)"), "value (type Type)"),
    ("(defconst «(A Float)» 1)", "value (type Type)"),
    ("(defclass A «abstract» ())", "`abstract` comes after"),
    ("(defobject A () «abstract»)", "only a `defclass`"),
    (in_function("(as Int «x»)"), "`(as value Type)`"),
    (in_function("(let ((«(a b)» x)) a)"), "`(unpack (a b)"),
    (in_function("(unpack «{a b}» x a)"), "`match` a dictionary"),
    (in_function("(print «(macroexpand x)»)"), "in a macro or the REPL"),
    (in_function("«1_000»"), "write `1000`"),
    (in_function("«0xFF_FF»"), "write `#xFFFF`"),
    (in_function("(let ((y «:=» 1)) y)"), "a value follows its name"),
    (in_function("(y «:=» 1)"), "a value follows its name"),
    (in_function("(«x :=» 1)"), "a value follows its name"),
    (in_class("(defvar y «:=» 1)"), "a value follows its name"),
    (in_class("(defvar «y: int» 1)"), "(type Int)"),
    (in_class("(defvar «(y Int)» 1)"), "`(defvar y value (type Int))`"),
    ("(defn f («x: int») x)", "`(x Int)`"),
    (in_function("(print «:a»)"), "no keywords"),
    (in_function("(print «x :a» 1)"), "no keywords"),
    (in_function("{«:»a 1}"), "no keywords"),
    (in_function("«(:size)»"), "`(object:size ...)`"),
    (in_function("(update x «(:normalized)»)"), "`(object:normalized ...)`"),
    (in_function("(print 1) («returns» Int)"), "after a function's parameter list"),
    (in_function("(«setter» (v) v)"), "in a `defvar`"),
    (in_class("«(setter (v) v)»"), "in a `defvar`"),
    (in_function("(«guard» x 1)"), "`match`"),
    ('«(annotate icon "res://a.svg")»', "belongs in a class"),
    (in_class("(defn f () «inline» 1)"), "a module's function"),
    (in_class("(defvar x) «abstract»"), "right after its parent"),
    (in_function("(print 1) «abstract»"), "in place of a method's body"),
    (in_function("(when-let «((a 1) (b 2))» a)"), "one name"),
    (in_function("(when-let «((a 1))» a)"), "one name"),
    (in_function("(match x ([1 «&rest»] 1))"), "`[pattern... &rest pattern]`"),
    (in_function("(let (((y (Array «Number»)) [])) y)"), "`Any`"),
    ("(defn f (&opt (x «Int»)) x)", "`((x Int) default)`"),
    ("(defn f (&opt «(x Int 1)») x)", "`((name Type) default)`"),
    ("(defn f ((x «1»)) x)", "after `&opt`"),
    ("(defn f ((x Tween:«TransitonType»)) x)", "did you mean `TransitionType`?"),
    ("(defclass A («SteamLobby»))", "`gdlisp engine`"),
    (in_class("(defenum Mode IDLE) (defn f () «Mode»:IDLE)"), "write `@Mode`"),
    (in_class("(defenum () LOW) (defn f () «LOW»)"), "write `@LOW`"),
    (in_class("(defconst A 1) (defconst B «A»)"), "write `@A`"),
    (in_class("(defenum Mode IDLE) (defn f () «IDLE»)"), "write `@Mode:IDLE`"),
    (in_class("(defvar n 0 static) (defn f () static «n»)"), "write `@n`"),
    (in_class("(defconst A 1) (defclass B () (defn f () «A»))"), "write `Player:A`"),
    (in_function("(«prnit» x)"), "did you mean `print`?"),
    ("(defn jump () 1) (defn f () («jmup»))", "did you mean `jump`?"),
    ("(defn f (max-speed) «max_speed»)", "did you mean `max-speed`?"),
    ("(defenum State IDLE) (defn f () State:«idle»)", "did you mean `IDLE`?"),
    ("(defenum State IDLE) (defn f () «IDLE»)", "`State:IDLE`"),
    (in_function("(«elsewhere»)"), '(use "res://other.lisp" (elsewhere))'),
    (in_function("(«util/mix» 1)"), '(use "res://lib/util.lisp")'),
    (in_function("«U/SIZE»"), '(use "res://lib/util.lisp" as U)'),
    (USE + in_function("(«mix» 1)"), "write `util/mix`"),
    (USE + in_function("(«util»:mix 1)"), "with a slash"),
    (USE + in_function("«(util/mix)»"), "`(mix a &opt b)`"),
    ('(use «"lib/util"») (defn f () (util/mix 1))', "did you mean `res://lib/util.lisp`?"),
    ('(use "res://lib/util.lisp" («mxi»)) (defn f () (mxi 1))', "did you mean `mix`?"),
    (in_function("(array/map «f» x)"), "`#'f`"),
    (in_function("(array/map '«f» x)"), "`#'f`"),
    (in_function("(«x» 1)"), "`(funcall x ...)`"),
    (in_function("(«Timer»)"), "`(Timer:new)`"),
    (in_function("«(Vector2:new 1 2)»"), "`(Vector2 ...)`"),
    (in_function("(«rand-range» 1 2)"), "`randf-range`"),
    (in_function("«PoolIntArray»"), "`PackedInt32Array`"),
    (in_function("(«x» + 1)"), "`(+ x 1)`"),
    (in_function("(«1» == x)"), "`(= 1 x)`"),
    (in_function("«print»(x)"), "`(print ...)`"),
    (in_function("(«x.queue-free»)"), "`(x:queue-free ...)`"),
    (in_function("x:«position.y»"), "`position:y`"),
    (in_function("«true»"), "`#t`"),
    (in_function("«0xFF»"), "`#xFF`"),
    (in_function("«-x»"), "`(- x)`"),
    (in_function("(«(print 1)» (print 2))"), "`progn`"),
    (in_function("«(if x 1 else 2)»"), "`(if test then [else])`"),
    (in_function("(cond «(> x 0)» 1 (< x 0) 2)"), "its own parentheses"),
    (in_function("(let ((a 1) (b «a»)) b)"), "`let*`"),
    (in_function("(let (a «1») (print a))"), "its own parentheses"),
    (in_function("(flet ((g () («g»))) (g))"), "`labels`"),
    (in_function("(for i «in» x (print i) (break))"), "`(for name sequence body...)`"),
    (in_function("(for «(i x)» (print i))"), "`(for name sequence body...)`"),
    (in_function("(set «total» 1) (print total)"), "`(let ((total value)) ...)`"),
    (in_function("(«var» total 1) (print total)"), "`let`"),
    (in_function("(match x («else» 1))"), "`_`"),
    (in_function("(print 'hello«'»)"), "double quotes"),
    ("(defn f (a«, b») (print a b)) (defn g () (f 1 2))", "remove the comma"),
    ("(defn f «[»a] a)", "parentheses"),
    ("(defn f (a «&optional» b) (print b))", "`&opt`"),
    ("«(defun f (x) x)» (defn g () (f 1))", "`defn`"),
    ("«//» a comment\n(defn f () 1)", "`;`"),
    ("«#» a comment (\n(defn f () 1)", "`;`"),
    ('«extends» Node\nfunc _ready():\n\tprint("hi")', "GDScript"),
    (in_class("(defvar speed) (defn f () «speed»)"), "`@speed`"),
    (in_class("(defn f () («queue-free»))"), "`(@queue-free ...)`"),
    (in_class("(defconst TOP 1) (defn f () static «TOP»)"), "`@TOP`"),
    (in_class("(defn f () «NOTIFICATION_READY»)"), "`@NOTIFICATION_READY`"),
    (in_class("(defn f () (returns «void») 1)"), "`(returns Void)`"),
    (in_class("(defvar «static» count 0)"), "`(defvar name value static)`"),
    (in_class("(defvar items (type (Array «(Array Int)»)))"), "write `Array`"),
    (in_class("(defn hit (amount source) «(@hit 1)»)"), "`(hit amount source)`"),
    (in_class("(defn f () «(@look-at)»)"), "`(look-at Vector2)`"),
    (in_class("(defn f () «(@get-child)»)"), "`(get-child Int &opt Bool)`"),
    (in_class('(defn f () «(@connect "ready" self "f")»)'), '`(object:connect "signal" @method)`'),
    (in_function('«(x:connect "ready" x "f")»'), '`(object:connect "signal" @method)`'),
    (in_class("(defn f ((scene PackedScene)) (@add-child «scene»))"), "`(scene:instantiate)`"),
    (in_function("«(mod 1.5 2)»"), "`fmod`"),
    ("(defclass A () (defn _init (n))) (defn f () «(A:new)»)", "`(A:new n)`"),
    ("(defclass A () (defn _init (n))) (defn f () «(new A)»)", "`(new (Parent n) ...)`"),
    ("(defclass A () (defn _init (n))) (defclass B (A) «(defn _init ())»)", "`(super n)`"),
    (in_class("(defn f («self») 1)"), "remove it"),
    (in_class("(defvar «onready» sprite $Sprite)"), "`(defvar name value onready)`"),
    (in_class("«(deflazy state 1)» (defn f () state)"), "top level"),
    (in_class('(defn f () (annotate rpc «"any-peer"») 1)'), '`"any_peer"`'),
    (in_class("(defvar x (export «Sprite»))"), "`Sprite2D`"),
    ("(defclass P («Node2d») (defvar x 1 onready) (defn f () (super:hide)))", "`Node2D`"),
    ("(defclass P (Node) «mian» (defvar x 1 (export)) (defvar y 1 (export)))", "`main`"),
    ("(defclass P (Node) (defvar x 1 «(export)») (defvar y 1 (export)))", "add `main`"),
    ("(defclass P () (defsignal s («&opt» a)))", "optional"),
]


@pytest.mark.parametrize(("source", "hint"), HINTS, ids=[source for source, _ in HINTS])
def test_one_error_with_its_fix(source, hint):
    (found,) = reported(source, FILES)
    assert hint in found.hint


def test_a_name_of_godot_4_gets_that_of_godot_3():
    (found,) = reported("(defclass P («CharacterBody2D»))", major=3)
    assert "`KinematicBody2D`" in found.hint


def test_a_type_in_place_of_a_local_value_is_only_a_warning():
    (found,) = reported(in_function("(let ((y «Float» 1)) y)"))
    assert (found.severity, found.code) == ("warning", "misplaced-type")
    assert "`((y Float) value)`" in found.hint


def test_what_godot_3_cannot_do_says_so():
    (found,) = reported(in_class("(defvar n 0 «static»)"), major=3)
    assert (found.code, found.message) == ("godot4-only", "Godot 3 has no static fields")


@pytest.mark.parametrize("name", ["it", "zebra", "IDLE"])
def test_a_name_that_resembles_none_gets_no_guess(name):
    assert reported(in_function(f"«{name}»"))[0].hint is None


@pytest.mark.parametrize(
    "source",
    [
        "(defn f () («prnt» «a» «b»)) (defn g () «(f 1)» «(break)»)",
        '(defn f () «a» "«\\q»" «#xZ» «(+ 1 "a")»)',
        "«(»defn f ()\n  (print 1)\n\n(defn g ()\n  (f) «a»)\n\n(defn h ()\n  (print «“»b”))",
        "(defn f ()\n  (print 1))«)»\n(defn g () 1)«)»\n(defn h () (f) (g) «a»)",
        "(defn f (a «a») (print a «b»))",
        "(defn f () 1) (defn «f» () (print «a»))",
        "(defn f (x) «(if x (print «a») 2 3)»)",
        "(defn f () (let (a «1») (print a «b»)))",
        "(defclass C («Nothin») (defn f () «a») (defn g («&more» b) (print b «c»)))",
        "(defn f () (set «a» 1) a) (defn g () «a»)",
    ],
)
def test_independent_errors_come_at_once(source):
    assert len(reported(source)) > 1


@pytest.mark.parametrize(
    "source",
    [
        '(use «"res://gone.lisp"» open) (defn f () (anything at-all))',
        '«(»use "res://lib/util.lisp" as U\n(defn f () (U/mix 1))',
        "«(»defmacro defpair (name)\n  `(defn ,name () 1)\n(defpair left)\n(defn f () (left))",
        "(defmacro defrecord (name) «oops»)\n(defrecord Hit)\n(defn f () (make-hit) Hit)",
        '«(sue "res://lib/util.lisp" as U)» (defn f () (U/mix 1))',
        '(use "res://lib/util.lisp" «opn») (defn f () (mix 1))',
        "(defn f (x) (match x ([(«vra» y)] y)))",
        in_class("(defsignal died) (defn f () «(set @died 1)»)"),
        "(defn helper () «oops») (defmacro m () (helper)) (defn f () (m) (m))",
        "(defconst K «oops») (defconst J (+ K 1)) (defenum E (A J)) (defn f () (+ J E:A))",
        "(defmacro thrice (x) `(progn ,x ,x ,x)) (defn f () (thrice «oops»))",
        "«(»defclass C ()\n(defvar x)\n(defn f () @x)",
        "(dialect script)\n(def x «“»a”)\n(print x)",
        '(defn f ()\n  (print «"»a)\n  (print "b: c"))\n(defn g () (f))',
    ],
)
def test_one_mistake_causes_no_other_error(source):
    assert len(reported(source, FILES)) == 1
