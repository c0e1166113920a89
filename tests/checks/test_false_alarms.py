"""Working code that looks like a mistake. Each case also says what, taken away, makes it one."""

import pytest

from tests.checks.scenes import codes, main_class, scene

ALONE = scene("A Node a.gd")
WITH_LOOK = scene("A Node a.gd", "Look Sprite2D")
ANIMATED = scene(
    "A Node a.gd",
    'Moves AnimationPlayer libraries/=SubResource("l")',
    resources='[sub_resource type="AnimationLibrary" id="l"]\n_data = {\n&"idle": null\n}',
)
SUBCLASS = '(use "res://a.lisp" (A))\n(defclass B (A) main {})'

# The body of a method of `a.lisp`, the files that leave it a mistake, the files that make it right, and the code.
CASES = {
    "a subclass has the method": ("(@boom)", {}, {"b.lisp": SUBCLASS.format("(defn boom () 1)")}, "unknown-member"),
    "a hand-written subclass has it": (
        "(@boom)",
        {"other.gd": "extends Node\nfunc boom():\n\tpass\n"},
        {"b.gd": 'extends "a.gd"\nfunc boom():\n\tpass\n'},
        "unknown-member",
    ),
    "a subclass computes its fields": (
        "@boom",
        {},
        {"b.lisp": SUBCLASS.format("(defn _get (name) 1)")},
        "unknown-member",
    ),
    "a subclass takes more arguments": (
        '(((load "res://c.gd"):new):f 1)',
        {"c.gd": "func f():\n\tpass\n"},
        {"c.gd": "func f(a = 1):\n\tpass\n"},
        "wrong-count",
    ),
    "the scene's node is of a subclass": (
        "@text",
        {"a.tscn": ALONE},
        {"b.tscn": scene("A Label a.gd")},
        "unknown-member",
    ),
    "a module with an error may have it": (
        "(x:boom)",
        {"c.lisp": "(defn booms () 1)"},
        {"b.lisp": "(defn boom ("},
        "unknown-member",
    ),
    "a C# class may have it": (
        "((@get-parent):Boom)",
        {"c.lisp": "(defn Booms () 1)"},
        {"B.cs": "public partial class B : Node { public void Boom() {} }"},
        "unknown-member",
    ),
    "another scene has the node": ("$Look", {"a.tscn": ALONE}, {"b.tscn": WITH_LOOK}, "unknown-node"),
    "another scene's node has the member": (
        "($Look:play)",
        {"a.tscn": WITH_LOOK},
        {"b.tscn": scene("A Node a.gd", "Look AnimatedSprite2D")},
        "unknown-member",
    ),
    "a subclass's scene has the node": (
        "$Look",
        {"a.tscn": ALONE, "b.lisp": SUBCLASS.format("")},
        {"b.tscn": scene("B Node b.gd", "Look Node")},
        "unknown-node",
    ),
    "an inherited scene adds the node": (
        "$Look",
        {"a.tscn": ALONE},
        {"b.tscn": scene("B - a.tscn", "Look Node")},
        "unknown-node",
    ),
    "a level adds the node to the instance": (
        "$Look",
        {"a.tscn": ALONE},
        {"level.tscn": scene("Level Node", "A - a.tscn", "A/Look Node")},
        "unknown-node",
    ),
    "a level has the unique name": (
        "$%Look",
        {"a.tscn": ALONE},
        {"level.tscn": scene("Level Node", "A - a.tscn", "Look Node %")},
        "unknown-node",
    ),
    "an inherited scene gives the node a script": (
        "($Look:blink)",
        {"a.tscn": WITH_LOOK, "eye.lisp": "(defclass Eye (Sprite2D) main (defn blink () 1))"},
        {"b.tscn": scene("B - a.tscn", "Look - eye.gd")},
        "unknown-member",
    ),
    "code gives the node a script": (
        "($Look:blink)",
        {"a.tscn": WITH_LOOK, "eye.lisp": "(defclass Eye (Sprite2D) main (defn blink () 1))"},
        {"b.gd": "func f(node, script):\n\tnode.set_script(script)\n"},
        "unknown-member",
    ),
    "code names the node": ("$Look", {"a.tscn": ALONE}, {"b.lisp": '(defn f (n) (set n:name "Look"))'}, "unknown-node"),
    "code counts its nodes": (
        "$Slot2",
        {"a.tscn": ALONE},
        {"b.lisp": '(defn f (n i) (set n:name (str "Slot" i)))'},
        "unknown-node",
    ),
    "code instantiates a scene of that name": (
        "$Look",
        {"a.tscn": ALONE, "look.tscn": scene("Look Node")},
        {"b.gd": 'const LOOK = preload("look.tscn")\n'},
        "unknown-node",
    ),
    "the node is in a model": (
        "$Look/Arm",
        {"a.tscn": WITH_LOOK},
        {"a.tscn": scene("A Node a.gd", "Look - look.glb"), "look.glb": b"glTF"},
        "unknown-node",
    ),
    "a scene knows the moved script by its uid": (
        "$Look",
        {"a.tscn": ALONE, "a.gd.uid": "uid://abc\n"},
        {"b.tscn": scene("A Node old/a.gd@abc", "Look Node")},
        "unknown-node",
    ),
    "code adds the action": (
        '(Input:is-action-pressed "dash")',
        {},
        {"b.lisp": '(defn f () (InputMap:add-action "dash"))'},
        "unknown-action",
    ),
    "code adds actions from a table": (
        '(Input:is-action-pressed "dash")',
        {},
        {"b.gd": "func f(table):\n\tfor name in table:\n\t\tInputMap.add_action(name)\n"},
        "unknown-action",
    ),
    "override.cfg adds the action": (
        '(Input:is-action-pressed "dash")',
        {},
        {"override.cfg": "[input]\ndash={}\n"},
        "unknown-action",
    ),
    "code adds the signal": (
        '(@emit-signal "boom")',
        {},
        {"b.lisp": '(defn f (o) (o:add-user-signal "boom"))'},
        "unknown-signal",
    ),
    "a handler takes what a signal does not declare": (
        "(@rang:emit 1)",
        {"b.lisp": "(defn f (a) (a:rang:connect (lambda () 1)))"},
        {"b.lisp": "(defn f (a) (a:rang:connect (lambda (n) n)))"},
        "wrong-count",
    ),
    "a signal is given what it does not declare": (
        "(@rang:connect @run)",
        {},
        {"b.gd": "func f(a):\n\ta.rang.emit(1)\n"},
        "bad-handler",
    ),
    "code adds animations": (
        '($Moves:play "run")',
        {"a.tscn": ANIMATED},
        {"b.lisp": '(defn f (p l) (p:add-animation-library "" l))'},
        "unknown-animation",
    ),
    "only the import of the file is there": ('(load "res://x.png")', {}, {"x.png.import": ""}, "missing-resource"),
    "another file assigns the field": (
        "(@timer:play)",
        {},
        {"b.lisp": "(defn f (a) (set a:timer (AudioStreamPlayer:new)))"},
        "unknown-member",
    ),
    "another file calls the near miss": (
        "1) (defn _proces ()",
        {},
        {"b.gd": "func f(a):\n\ta._proces()\n"},
        "misspelled-callback",
    ),
}
QUIET = [
    '(when (@has-method "boom") (@boom))',
    '(when (member? "boom" self) @boom)',
    '(when (@has-node "Arm") $Arm/Hand)',
    '(@get-node-or-null "Arm")',
    '(when (ResourceLoader:exists "res://mod.tres") (load "res://mod.tres"))',
    '(when (InputMap:has-action "dash") (Input:action-press "dash"))',
    '(Input:is-action-pressed "ui_text_submit")',
    '$"../Sibling" $"/root/Main/Level"',
    "(@add-child (Timer:new) #t) ($Timer:start)",
    "(let ((n (@get-parent))) n:texture (n:play))",
    "(let ((n self)) (while n (set n (n:get-parent)) (n:move-and-slide)))",
    "(let ((v 1)) (set v (* v V{1 1})) (v:length))",
    "(let ((v 1)) (when x (set v x)) (v:size))",
    '(let ((v (if x 1 "one"))) (v:length) (+ v 1))',
    "(let ((v 1)) (if (instance? v String) (v:length) v))",
    '(match @count ("one" 1) ([_ (var b)] b) (1 2))',
    "(let ((d {})) d:anything (set d:other 1))",
    "(when (instance? x Node2D) (set x (x:get-children)) (x:size))",
    '((@create-tween):tween-property $Look "material:shader_parameter/glow" 1.0 1.0)',
    '(@set "metadata/level" 1)',
    "(@tree-exited:connect (@run:bind 1))",
    "(@child-entered-tree:connect ((lambda () 1):unbind 1))",
    '(format "%d%% of %*d" 1 4 2)',
    '((Engine:get-singleton "Steam"):steamInit)',
    "(for n 3 (for c (@get-children) (c:queue-free)))",
]


def _module(body):
    return main_class(body, members="(defvar timer (Timer:new)) (defvar count 0) (defsignal rang)")


@pytest.mark.parametrize("name", CASES)
def test_right_only_because(tmp_path, name):
    body, files, excuse, code = CASES[name]
    assert codes(tmp_path, {"a.lisp": _module(body), **files}) == [code]
    assert code not in codes(tmp_path, excuse)


@pytest.mark.parametrize("body", QUIET)
def test_quiet(tmp_path, body):
    assert codes(tmp_path, {"a.lisp": _module(body), "a.tscn": WITH_LOOK}) == []


@pytest.mark.parametrize(("parameters", "expected"), [("n", ["wrong-count"]), ("&opt n", [])])
def test_an_emit_may_leave_out_what_every_handler_has_a_default_for(tmp_path, parameters, expected):
    members = f"(defsignal hit (n)) (defn on-hit ({parameters}) n)"
    assert codes(tmp_path, {"a.lisp": main_class("(@hit:connect @on-hit) (@hit:emit)", members=members)}) == expected


def test_a_connection_may_bind_and_unbind(tmp_path):
    def connected(method, options):
        return {"a.tscn": scene("A Node a.gd", connections=[f". {method} {options}"])}

    module = {"a.lisp": main_class("1", members="(defn plain () 1)")}
    assert codes(tmp_path, module | connected("ready . run", "")) == ["bad-handler"]
    assert codes(tmp_path, connected("ready . run", 'binds=["a,b"]')) == []
    assert codes(tmp_path, connected("ready . run", "flags=18")) == []
    assert codes(tmp_path, connected("child_entered_tree . plain", "unbinds=1")) == []
    assert codes(tmp_path, connected("ready . queue_free", "")) == []
