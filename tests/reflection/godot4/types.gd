extends Node

signal plain
signal hit(amount: int, by: Node, range)
signal changed(modes: Array[Mode], rank: Stats.Rank, table: Dictionary[String, Stats])

enum Mode { IDLE, RUN }

var count: int
var anything: Variant = 1
var ids: Array[int] = [1, 2]
var nodes: Dictionary[String, Node] = {}
var loose: Dictionary[Variant, int]
var mode: Mode = Mode.RUN
var rank: Stats.Rank = Stats.Rank.LOW
var curve: Tween.TransitionType = Tween.TRANS_SINE
var key: Key = KEY_A
var bonus: Stats.Bonus
var bonuses: Array[Stats.Bonus] = []
var stats: Stats
var untyped = 1

func poke() -> void:
	count += 1

func pick(among: Array[Mode], _name: StringName) -> Mode:
	return among[0]

func wrap(value: Variant) -> Variant:
	return value

static func table() -> Dictionary[int, Vector2]:
	return {1: Vector2.ONE}
