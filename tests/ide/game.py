"""A small game, with what the features must see through: scenes, macros and a hand-written script."""

SCENE = """\
[gd_scene format=3]
[ext_resource type="Script" path="res://a.gd" id="1"]
[ext_resource type="PackedScene" path="res://foe.tscn" id="2"]
[sub_resource type="AnimationLibrary" id="L"]
_data = {
&"jump": SubResource("J"),
&"walk": SubResource("W")
}
[node name="A" type="Node2D"]
script = ExtResource("1")
[node name="Clock" type="Timer" parent="."]
[node name="Anim" type="AnimationPlayer" parent="."]
libraries = {
&"": SubResource("L")
}
[node name="Top Bar" type="Control" parent="."]
[node name="Score" type="Label" parent="Top Bar"]
unique_name_in_owner = true
[node name="Foe" parent="." instance=ExtResource("2")]
hit_points = 5
[connection signal="timeout" from="Clock" to="Foe" method="take_hit"]
[connection signal="was_hit" from="Foe" to="Clock" method="stop"]
"""
FOE_SCENE = """\
[gd_scene format=3]
[ext_resource type="Script" path="res://foe.gd" id="1"]
[node name="Foe" type="Area2D"]
script = ExtResource("1")
[node name="Look" type="Sprite2D" parent="."]
"""
FOE = """\
(defclass Foe (Area2D) main
  (defsignal was-hit ())
  (defvar hit-points 3 (export))
  ;; Loses a point.
  (defn take-hit ()
    (update @hit-points (- 1))
    (@was-hit:emit)))
"""
TOOLS = """\
;; Twice the number.
(defn double ((x Int)) (* x 2))
(defmacro doubled (form) `(double ,form))
(defmacro defgetter (name) `(defn ,name () 1))
(defenum Mood CALM ANGRY)
"""
GAME = {
    "project.godot": 'config_version=5\n[autoload]\nShop="*res://shop.gd"\n[input]\ndash={\n"events": []\n}\n',
    "a.tscn": SCENE,
    "a.lisp": "(defclass A (Node2D) main)",
    "foe.tscn": FOE_SCENE,
    "foe.lisp": FOE,
    "tools.lisp": TOOLS,
    "shop.gd": "extends Node\n## Takes the money.\nfunc buy(item: String, count := 1) -> bool:\n\treturn true\n",
}
USE_TOOLS = '(use "res://tools.lisp" open)\n'
