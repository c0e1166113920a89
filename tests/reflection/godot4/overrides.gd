extends "res://parameters.gd"

var level = 3

func heal(amount: int = 5, scale: float = 2.0, tags = [], source = null) -> int:
	return super(amount, scale, tags, source)

func box(w, h = w * 2, corner = Vector2.ZERO):
	return [w, h, corner]

func _to_string() -> String:
	return "overrides"

func _get(property) -> Variant:
	return 1 if property == "one" else null

func _notification(what) -> void:
	level = what
