@tool
extends Node

enum Mode { IDLE, RUN = 4 }

@export_category("All")
@export var loose = 5
@export var anything: Variant
@export var mode: Mode = Mode.RUN
@export var rank: Stats.Rank
@export var curve: Tween.TransitionType
@export var key: Key = KEY_A
@export_group("Collections", "all_")
@export var all_ids: Array[int] = []
@export var all_modes: Array[Mode]
@export var all_stats: Array[Stats] = []
@export var all_prices: Dictionary[String, int] = {}
@export_range(0, 9) var all_digits: Array[int] = []
@export_file("*.txt") var all_files: PackedStringArray
@export_subgroup("Objects")
@export var stats: Stats
@export var target: Node2D
@export var scene: PackedScene
@export_node_path("Timer") var timer: NodePath
@export_flags("a", "b:4") var bits := 0
@export_enum("x", "y") var letter := "x"
@export_storage var hidden = 1
@export_custom(PROPERTY_HINT_NONE, "suffix:m") var height := 2.0
@export_tool_button("Poke") var button: Callable = poke
@warning_ignore("onready_with_export")
@export @onready var late = 1
@export_group("")

@rpc("any_peer", "call_local", "unreliable", 2)
func poke() -> void:
	pass

class Item extends Resource:
	@export var price := 3
